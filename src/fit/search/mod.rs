//! Finds a formula by adding and dropping terms.

mod arena;
mod candidate;
mod found;
mod proposals;
mod seeds;
mod stages;
mod subset;
mod writing;

pub use found::{Found, Rival, TIE};
pub use stages::search;
pub use writing::offers;
