//! Finds a formula by adding and dropping terms.

mod arena;
mod candidate;
mod proposals;
mod seeds;
mod stages;
mod subset;
mod writing;

pub use stages::{Found, Rival, search};
pub use writing::offers;
