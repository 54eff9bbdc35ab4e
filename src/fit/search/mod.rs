//! Finds a formula by adding and dropping terms.

mod arena;
mod candidate;
mod found;
mod proposals;
mod seeds;
mod stages;
mod subset;
mod writing;

pub use arena::ROUGH;
pub use candidate::Candidate;
pub use found::{Found, Rival, TIE};
pub use proposals::Scoring;
pub use stages::search;
pub use subset::Subset;
pub use writing::{append, offers};
