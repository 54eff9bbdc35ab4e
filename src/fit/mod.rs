//! The parts of a fit: first estimates of the states, the fit of paths, the search for a formula, the trimming of a
//! network, the forecast and its verdict.

mod edits;
mod evidence;
mod findings;
mod forecast;
pub mod formula;
mod held_out;
mod hindcast;
pub mod inspection;
mod law;
mod lines;
mod measurements;
mod paths;
mod period;
mod portrait;
mod predictor;
mod preview;
mod search;
mod shooting;
mod slices;
pub mod smoothing;
mod statement;
mod stretch;
mod terms;
mod units;
mod unordered;
mod verdict;

pub use edits::Edits;
pub use evidence::VALID_SHARE;
pub use findings::{Findings, RunFindings};
pub use forecast::{Forecast, Prediction};
pub use hindcast::hindcast;
pub use law::{Drift, ForceCurve, Law, PowerLaw, drifts};
pub use measurements::Measurements;
pub use portrait::{Course, Profile};
pub use predictor::Predictor;
pub use preview::{CoordinateParts, Points, Preview, Problem, RUNS, Reading};
pub use shooting::Shooting;
pub use slices::{Sliced, Slices};
pub use statement::Statement;
pub use verdict::{Judgement, Verdict};
