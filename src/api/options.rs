//! The choices of a fit.

use serde_json::json;

use crate::error::{Result, check_range};
use crate::experiment::{Experiment, FormName, Goal};
use crate::fit::Statement;
use crate::recording::Recording;
use crate::recording::table::ViewKind;
use crate::symmetry::Symmetry;
use crate::systems::Form;

/// The common choices of a fit. What is `None` takes its default, or is decided from the recording.
///
/// For every other field of an experiment, read one on `data` from JSON and call [`Experiment::with_recording`].
///
/// ```
/// let mut options = noether_lab::FitOptions::default();
/// options.goal = Some(noether_lab::Goal::Auto);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The last share of each run, which training never sees: 0 to 0.9, and by default 0.3.
    pub holdout: Option<f64>,
    /// Whether each body's x and y are learned as an angle about a pivot.
    pub pivot: Option<bool>,
    /// The projection that the motion is seen through.
    pub view: Option<ViewKind>,
    /// What the fit is to choose. Without that and without a formula, it trains a network of `form`.
    pub goal: Option<Goal>,
    /// The formula whose constants are fitted.
    pub formula: Option<Statement>,
    /// What a network respects by construction.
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
        let mut system = json!({"name": "data", "file": "recording", "pivot": self.pivot, "view": self.view});
        if let Some(holdout) = self.holdout {
            // JSON would turn NaN into null.
            check_range("system.holdout", holdout, 0.0, 0.9)?;
            system["holdout"] = holdout.into();
        }
        let chosen = self.goal.map(|goal| FormName::of(Form::Mechanical, Some(goal)));
        let form = chosen.or(self.form.map(|form| FormName::of(form, None)));
        let mut model = json!(self.formula);
        (model["symmetry"], model["form"], model["drag"]) = (json!(self.symmetry), json!(form), json!(self.drag));
        for (name, &value) in self.formula.iter().flat_map(|formula| &formula.guess) {
            check_range(&format!("model.guess.{name:.40}"), value, -1e300, 1e300)?;
        }
        let experiment =
            json!({"system": system, "model": model, "training": {"seed": self.seed, "steps": self.steps}});
        Experiment::from_value(experiment)?.with_recording(recording)
    }
}
