//! The experiment, and its pipelines: `simulate.rs` for a network of a true system, `select.rs` for a true system's
//! best model, `fit.rs` for a network of a recording, and `choose.rs` for a recording's best model.

mod assessment;
mod checks;
mod choose;
mod definition;
mod file;
mod fit;
mod forecast;
mod goal;
#[cfg(not(target_arch = "wasm32"))]
mod helpers;
mod host;
mod learned_system;
mod learner;
#[cfg(feature = "gpu")]
pub mod measure;
mod pipeline;
pub mod probes;
mod published;
mod report;
mod resolve;
mod reuse;
mod rollout;
mod run;
mod sampled_law;
mod saved;
mod saved_law;
mod score;
mod select;
mod simulate;
mod source;
mod star;
pub mod study;
pub mod sweep;
mod synthetic;
mod timed;
#[cfg(feature = "gpu")]
mod together;
mod trace;
mod training;
mod wishes;

pub use assessment::Assessment;
pub use definition::{BackendChoice, Experiment, ModelSettings, RolloutSettings, TrainingSettings};
pub use goal::{FormName, Goal};
#[cfg(not(target_arch = "wasm32"))]
pub use helpers::Helpers;
pub use host::{Host, Placement};
pub use learned_system::LearnedSystem;
pub use pipeline::{Phase, Progress};
pub use published::read_published;
pub use report::{Outcome, Report};
pub use resolve::FILE_FORMS;
pub use reuse::TestScore;
pub use rollout::{Rollout, nearby_start};
pub use run::Run;
pub use saved::{Checkpoint, SavedModel};
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use saved_law::units;
pub use saved_law::{Saved, SavedLaw};
#[cfg(feature = "web")]
pub(crate) use source::IS_WHOLE;
pub use source::{Source, SystemSpec};
pub use star::simulated_star;
pub use synthetic::{Family, Sampler};
pub use timed::{Timed, TimedJob, timed_jobs};
#[cfg(feature = "gpu")]
pub use together::Together;
pub use trace::{Balance, Curve, Trace};

pub use crate::compat::experiment::*;
