//! The choices of a fit.

use serde_json::json;

use crate::error::{Result, check_range};
use crate::experiment::Experiment;
use crate::recording::Recording;
use crate::symmetry::Symmetry;
use crate::systems::Form;

/// The common choices of a fit. What is `None` takes its default, or is decided from the recording.
///
/// For every other field of an experiment, read one on `data` from JSON and call [`Experiment::with_recording`].
///
/// ```
/// let mut options = noether_lab::FitOptions::default();
/// options.drag = Some(true);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The last share of each run, which training never sees: 0 to 0.9, and by default 0.3.
    pub holdout: Option<f64>,
    /// Whether each body's x and y are learned as an angle about a pivot.
    pub pivot: Option<bool>,
    /// What the model respects by construction.
    pub symmetry: Option<Vec<Symmetry>>,
    /// What else is assumed; by default the mechanical form.
    pub form: Option<Form>,
    /// Whether a linear drag is learned.
    pub drag: Option<bool>,
    /// Of the first weights and the batches.
    pub seed: Option<u32>,
    /// Iterations of training.
    pub steps: Option<u32>,
}

impl FitOptions {
    /// The experiment that fits `recording` with these choices, for [`run`](crate::run).
    pub fn experiment(&self, recording: Recording) -> Result<Experiment> {
        let mut system = json!({"name": "data", "file": "recording", "pivot": self.pivot});
        if let Some(holdout) = self.holdout {
            // JSON would turn NaN into null.
            check_range("system.holdout", holdout, 0.0, 0.9)?;
            system["holdout"] = holdout.into();
        }
        let model = json!({"symmetry": self.symmetry, "form": self.form, "drag": self.drag});
        let experiment =
            json!({"system": system, "model": model, "training": {"seed": self.seed, "steps": self.steps}});
        Experiment::from_value(experiment)?.with_recording(recording)
    }
}
