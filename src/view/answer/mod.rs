//! What a fit of a file answers, for the page and the command alike: the law, its constants and the verdict.

mod charts;
mod content;
mod copies;
mod numbers;
mod summary;

pub use charts::{Charts, sheet};
pub use content::{Answer, Equation, equations};
