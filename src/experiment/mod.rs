//! The experiment, and the one run that serves the page and the command line.

mod definition;
mod host;
pub mod measured;
pub mod probes;
mod report;
mod resolve;
mod rollout;
mod run;
mod saved;
mod score;
pub mod study;
pub mod sweep;
mod trace;
mod training;

pub use definition::{BackendChoice, Experiment, ModelSettings, RolloutSettings, TrainingSettings};
pub use host::{Host, Placement};
pub use report::{Outcome, Report};
pub use rollout::{Rollout, nearby_start};
pub use run::{Phase, Progress, Run};
pub use saved::{Checkpoint, SavedModel};
pub use trace::{Balance, Curve, Trace};
