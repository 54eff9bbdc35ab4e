//! The crate's documented face: whole jobs in one call, on the CPU.

mod arrays;
mod charges;
mod dataset;
mod evaluate;
mod finished;
mod jobs;
mod link;
mod model;
mod options;
mod simulate;
mod sweep;

pub use arrays::Arrays;
pub use charges::Charge;
pub use dataset::{Cells, Dataset};
pub use evaluate::{Observable, States};
pub use finished::{Explanation, Finished, Trajectory};
pub use jobs::{fit, run, simulate};
pub use model::Model;
pub use options::FitOptions;
pub use simulate::{Course, Simulated};
pub use sweep::{SweepOptions, Swept, sweep};
