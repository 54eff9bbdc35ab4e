//! From a recording to a formula with error bars.

mod discovery;
mod estimate;
mod first_guess;
mod law;
mod measures;
mod remarks;

pub use discovery::{Discovered, discover, reopen};
pub use law::{Alternative, FittedLaw, LawSystem, Quantity, Snapped, Values};
pub use measures::raised;
