//! From a recording to a formula with error bars.

mod beside;
mod camera;
mod discovered;
mod discovery;
mod estimate;
mod first_guess;
mod law;
mod measures;
mod quantity;
mod refinement;
mod remarks;
mod reopening;
mod seen;
mod star;
mod through;
mod written;

pub use beside::FittedNetwork;
pub use discovered::Discovered;
pub use discovery::{discover, of_network};
pub use law::{Alternative, FittedLaw, LawSystem, Snapped, Values};
pub use measures::raised;
pub use quantity::Quantity;
pub use refinement::refine;
pub use reopening::reopen;
pub use seen::Seen;
