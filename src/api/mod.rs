//! The crate's documented face: whole jobs in one call, on the CPU.

mod finished;
mod jobs;
mod model;
mod options;

pub use finished::{Finished, Trajectory};
pub use jobs::{fit, run, simulate};
pub use model::Model;
pub use options::FitOptions;
