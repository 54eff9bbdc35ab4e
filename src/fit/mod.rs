//! The parts of a fit: first estimates of the states, the trimming of a model on paths, its forecast and its law.

mod findings;
mod forecast;
mod held_out;
pub mod inspection;
mod law;
mod measurements;
mod preview;
mod shooting;
pub mod smoothing;
mod stretch;
mod units;

pub use findings::{Findings, RunFindings};
pub use forecast::{Forecast, Prediction};
pub use law::{Drift, ForceCurve, Law, PowerLaw, drifts};
pub use measurements::Measurements;
pub use preview::{CoordinateParts, Points, Preview, Problem, Reading};
pub use shooting::Shooting;
