//! The experiment, and its two pipelines: `simulate.rs` for a true system and `fit.rs` for a recording.

mod definition;
mod file;
mod fit;
mod host;
mod learner;
mod pipeline;
pub mod probes;
mod published;
mod report;
mod resolve;
mod rollout;
mod run;
mod saved;
mod score;
mod simulate;
mod source;
pub mod study;
pub mod sweep;
mod synthetic;
mod trace;
mod training;

pub use definition::{BackendChoice, Experiment, ModelSettings, RolloutSettings, TrainingSettings};
pub use host::{Host, Placement};
pub use pipeline::{Phase, Progress};
pub use published::read_published;
pub use report::{Outcome, Report};
pub use resolve::FILE_FORMS;
pub use rollout::{Rollout, nearby_start};
pub use run::Run;
pub use saved::{Checkpoint, SavedModel};
pub use source::{Source, SystemSpec};
pub use synthetic::{Family, Sampler};
pub use trace::{Balance, Curve, Trace};

pub use crate::compat::experiment::*;
