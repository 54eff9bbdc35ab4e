//! Noether's theorem backwards: the symmetries that measurements suggest, and those that a Lagrangian has.

mod balance;
mod basis;
mod charge;
mod found;
mod invariance;
mod kept;
mod probes;
mod proposal;
mod propose;
mod words;

pub use basis::SymmetryKind;
pub use charge::Charge;
pub use found::{FoundSymmetry, RejectedSymmetry, Subject, Symmetries};
pub use kept::KeptSymmetry;
pub use probes::{Probes, bodies};
pub use proposal::{Proposal, Rigid, around};
pub use propose::propose;
