//! A page that a user publishes: their words, and results with the figures that they chose.
//!
//! It holds only what has a format of its own: reports, model files, results files and tables. Figures are drawn from those.

mod agreement;
mod archive;
mod checks;
mod document;
mod edition;
mod outline;

pub use agreement::{Agreement, Outcome};
pub use archive::{LONGEST_LINK, MAX_BYTES};
pub use document::{ChosenFigure, Document, FigureKind, Files, Part, Publication, Slider, StoredRun, StoredSweep};
pub use outline::Outline;
