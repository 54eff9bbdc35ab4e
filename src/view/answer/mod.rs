//! What a fit of a file answers, for the page and the command alike: the law, its constants and the verdict.

mod charts;
mod content;
mod copies;
mod equation;
mod html;
mod numbers;
mod sky;
mod summary;
mod symmetries;

pub use charts::{Charts, sheet, sheet_svg};
pub use content::{Answer, Discoveries};
pub use copies::{law_in_latex, law_in_text};
pub use equation::{Equation, equations};
pub use symmetries::SymmetryList;
