//! What a fit of a file answers, for the page and the command alike: the law, its constants and the verdict.

mod charts;
mod content;
mod copies;
mod equation;
mod numbers;
mod sky;
mod summary;
mod symmetries;

pub use charts::{Charts, sheet};
pub use content::{Answer, Discoveries};
pub use equation::{Equation, equations};
pub use symmetries::SymmetryList;
