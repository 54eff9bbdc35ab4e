//! One value that is the share link, the saved file, the command's input and a sweep's point.

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::json;

use super::{Family, FormName, Goal, Sampler, Source, SystemSpec};
use crate::error::Result;
use crate::fit::{Measurements, Statement};
use crate::integrate::{Integrator, Stepping};
use crate::mechanics::State;
use crate::model::Design;
use crate::numeric::Precision;
use crate::numeric::random::Purpose;
use crate::recording::table::DataFile;
use crate::symmetry::Symmetry;
use crate::systems::Form;
use crate::train::{Method, Schedule};

/// Where work is to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum BackendChoice {
    /// Wherever it is faster.
    Auto,
    /// On the CPU.
    Cpu,
    /// On WebGPU, or not at all.
    WebGpu,
}

/// What is learned.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct ModelSettings {
    /// What the model respects by construction.
    pub symmetry: Vec<Symmetry>,
    /// What else is assumed.
    #[cfg_attr(feature = "types", ts(as = "FormName"))]
    pub form: Form,
    /// Set where a fit of a file chooses its own model. It is written as the form.
    #[cfg_attr(feature = "types", ts(skip))]
    pub goal: Option<Goal>,
    /// The visitor's own formula, whose fields are written beside the others.
    #[cfg_attr(feature = "types", ts(skip))]
    pub formula: Option<Statement>,
    /// Units in each hidden layer.
    pub width: usize,
    /// Whether a linear drag is learned too.
    pub drag: bool,
    /// The fields whose default waits for a data file. Until then they are written as null.
    #[cfg_attr(feature = "types", ts(skip))]
    pub(super) open: Open,
}

/// Which of a model's settings are still to be decided.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Open {
    pub symmetry: bool,
    pub drag: bool,
}

impl Serialize for ModelSettings {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (symmetry, drag) =
            ((!self.open.symmetry).then_some(&self.symmetry), (!self.open.drag).then_some(self.drag));
        let form = FormName::of(self.form, self.goal);
        let mut fields = json!({"symmetry": symmetry, "form": form, "width": self.width, "drag": drag});
        if let Some(Statement { lagrangian, forces, guess }) = &self.formula {
            (fields["lagrangian"], fields["forces"], fields["guess"]) =
                (json!(lagrangian), json!(forces), json!(guess));
        }
        fields.serialize(serializer)
    }
}

/// How it is learned.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct TrainingSettings {
    /// The method.
    pub method: Method,
    /// The seed of the weights, the samples and the twin.
    pub seed: u32,
    /// σ, on q, v and a.
    pub noise: f64,
    /// Steps of Adam, or iterations of the fast method.
    pub steps: u32,
    /// Adam's first learning rate.
    pub learning_rate: f64,
    /// The size of a fixed set, or none for fresh samples without end.
    pub samples: Option<u32>,
    /// The number of true paths that samples come from.
    pub starts: u32,
    /// How far the starts of several paths lie from the system's own.
    pub spread: f64,
}

/// How it is then integrated. Nothing here affects training.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct RolloutSettings {
    /// The method.
    pub integrator: Integrator,
    /// The step. For a file it is written as a share of the motion's time scale; see `Experiment::forecast_stepping`.
    pub dt: f64,
    /// The end.
    pub t_end: f64,
    /// The arithmetic.
    pub precision: Precision,
    /// The start's position, or none for the system's own.
    pub q: Option<Vec<f64>>,
    /// The start's velocity, or none for the system's own.
    pub v: Option<Vec<f64>>,
    /// The number of bodies or sites, or none for as many as in training.
    pub size: Option<usize>,
    /// Where the rollout runs, or none for the experiment's `backend`.
    pub backend: Option<BackendChoice>,
}

/// A checked experiment with every default filled in. It is read from JSON, whose fields `docs/experiment.md` lists.
///
/// ```
/// let experiment = noether_lab::Experiment::from_json(r#"{"system": {"name": "kepler"}}"#)?;
/// assert_eq!(experiment.rollout.t_end, 128.0);
/// # Ok::<(), noether_lab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(try_from = "serde_json::Value")]
pub struct Experiment {
    /// Of the format.
    pub version: u32,
    /// The true system, or the file.
    pub system: SystemSpec,
    /// What is learned.
    pub model: ModelSettings,
    /// How it is learned.
    pub training: TrainingSettings,
    /// How it is integrated.
    pub rollout: RolloutSettings,
    /// Where it runs.
    pub backend: BackendChoice,
    /// What its data file holds, once that is read.
    #[serde(skip)]
    pub measurements: Option<Arc<Measurements>>,
}

impl Experiment {
    /// The file that it needs, if it needs one.
    pub fn data_file(&self) -> Option<&DataFile> {
        if let Source::File(file) = self.system.source() { Some(file) } else { None }
    }

    /// The choices behind its model.
    pub fn design(&self) -> Design {
        let ModelSettings { symmetry, form, width, drag, .. } = self.model.clone();
        let explicit = drag || symmetry.contains(&Symmetry::Galilean);
        let bare = self.training.method == Method::Paper && form == Form::General && !explicit;
        Design { symmetry, form, width, drag, bare }
    }

    /// The number of steps, with Adam's learning rates.
    pub fn schedule(&self) -> Schedule {
        Schedule { learning_rate: self.training.learning_rate, steps: self.training.steps }
    }

    /// The starts that it trains on (`Purpose::Starts`) or is scored on (`Purpose::UnseenStarts`).
    pub fn family(&self, purpose: Purpose) -> Family {
        Family { starts: self.training.starts, spread: self.training.spread, purpose }
    }

    /// Makes the exact samples of that family.
    pub fn sampler(&self, purpose: Purpose) -> Sampler {
        Sampler::new(&self.system, self.family(purpose), self.training.seed, self.training.noise)
    }

    /// The system at the rollout's size.
    pub fn rollout_system(&self) -> Result<SystemSpec> {
        self.rollout.size.map_or_else(|| Ok(self.system.clone()), |size| self.system.resized(size))
    }

    /// Where the rollout starts. A file has no start of its own, and gives zeros.
    pub fn rollout_start(&self) -> Result<State> {
        let own = match self.rollout_system()?.source() {
            Source::System(system) => system.start(),
            Source::File(file) => State::from_flat(&vec![0.0; 2 * file.space.dof()]),
        };
        Ok(State { q: self.rollout.q.clone().unwrap_or(own.q), v: self.rollout.v.clone().unwrap_or(own.v) })
    }

    /// Whether a crew can share its training or its search.
    pub fn shares_work(&self) -> bool {
        let is_on_gpu = [self.backend, self.rollout_backend()].contains(&BackendChoice::WebGpu);
        self.training.method == Method::Fast && self.model.form != Form::Exact && !is_on_gpu
    }

    /// Where the rollout is to run.
    pub fn rollout_backend(&self) -> BackendChoice {
        self.rollout.backend.unwrap_or(self.backend)
    }
}

impl RolloutSettings {
    /// How a path advances.
    pub fn stepping(&self) -> Stepping {
        Stepping { integrator: self.integrator, precision: self.precision, dt: self.dt }
    }

    /// The fewest steps that reach `t_end`.
    pub fn steps(&self) -> u64 {
        (self.t_end / self.dt * (1.0 - 1e-12)).ceil() as u64
    }
}
