//! From a recording to a formula with error bars.

mod beside;
mod camera;
mod discovery;
mod estimate;
mod first_guess;
mod law;
mod measures;
mod quantity;
mod refinement;
mod remarks;
mod seen;
mod star;
mod through;

pub use beside::FittedNetwork;
pub use discovery::{Discovered, discover, of_network, reopen};
pub use law::{Alternative, FittedLaw, LawSystem, Snapped, Values};
pub use measures::raised;
pub use quantity::Quantity;
pub use refinement::refine;
pub use seen::Seen;
