//! What a run leaves behind: a trained model, or a checkpoint in mid-training.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::definition::Open;
use super::{Experiment, ModelSettings, RolloutSettings, read_published};
use crate::error::{Error, Result};
use crate::json::{parse_at, parse_text};
use crate::model::{Model, damaged};
use crate::train::{LossHistory, TrainingState};

const CHECKPOINT_VERSION: u32 = 1;

/// A model with the experiment that made it.
#[derive(Clone, Debug, PartialEq)]
pub struct SavedModel {
    /// The model.
    pub model: Model,
    /// What it was trained by.
    pub experiment: Experiment,
    /// Its loss in training.
    pub history: LossHistory,
}

#[derive(Deserialize)]
struct Origin {
    experiment: Experiment,
    loss: LossHistory,
}

impl SavedModel {
    /// The model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        // By way of text each loss keeps the few digits of an f32; a `Value` would give it those of an f64.
        let loss = parse_text("loss history", &serde_json::to_string(&self.history).unwrap_or_default())?;
        self.model.to_bytes(json!({"experiment": self.experiment, "loss": loss}))
    }

    /// Reads a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (model, origin) = Model::from_bytes(bytes)?;
        let Origin { experiment, loss } = Origin::deserialize(&origin).map_err(damaged)?;
        Ok(Self { model, experiment, history: loss })
    }

    /// Reads the texts of a `config.json` and a `weights.json` in the format of the paper's author.
    pub fn from_published(config: &str, weights: &str) -> Result<Self> {
        let (model, system) = read_published(config, weights)?;
        let settings = json!({"symmetry": model.architecture.symmetry, "width": model.architecture.terms[0].width});
        let experiment = json!({"system": system, "model": settings, "training": {"method": "paper"}});
        Ok(Self { model, experiment: Experiment::from_value(experiment)?, history: LossHistory::default() })
    }

    /// Checks that the model belongs to the experiment's system, and makes the experiment describe the model.
    pub fn adopt(&self, experiment: &mut Experiment) -> Result<Model> {
        let (own, wanted) = (self.experiment.system.name(), experiment.system.name());
        if own != wanted {
            return Err(Error::File(format!(
                "the model is of another system: it was trained on {own} and the experiment is of {wanted}; \
                 set system.name to {own}, or train a new model"
            )));
        }
        let model = self.model.on(&experiment.system.space())?;
        let architecture = &model.architecture;
        let (symmetry, width) = (architecture.symmetry.clone(), architecture.terms[0].width);
        let (form, drag) = (architecture.form, architecture.drag);
        experiment.model =
            ModelSettings { symmetry, form, goal: None, formula: None, width, drag, open: Open::default() };
        let trained = &self.experiment.training;
        let training = &mut experiment.training;
        (training.method, training.steps) = (trained.method, trained.steps);
        (training.learning_rate, training.samples) = (trained.learning_rate, trained.samples);
        Ok(model)
    }

    /// The same with `experiment`'s rollout, with which it then opens. A rollout of another system may not fit it.
    pub(super) fn integrated_as(mut self, experiment: &Experiment) -> Self {
        if json!(self.experiment.system) == json!(experiment.system) {
            let backend = Some(experiment.rollout_backend()).filter(|&own| own != self.experiment.backend);
            self.experiment.rollout = RolloutSettings { backend, ..experiment.rollout.clone() };
        }
        self
    }

    /// Names the fields in which `experiment`'s system, seed or noise is not what the model was trained on.
    pub(super) fn differences(&self, experiment: &Experiment) -> Option<String> {
        let (own, wanted) = (json!(self.experiment), json!(experiment));
        let parameters = own["system"].as_object().into_iter().flat_map(|fields| fields.keys());
        let fields =
            parameters.map(|key| ("system", key.as_str())).chain([("training", "seed"), ("training", "noise")]);
        let differing = fields.filter(|&(section, key)| own[section][key] != wanted[section][key]);
        let named: Vec<String> =
            differing.map(|(section, key)| format!("{section}.{key} = {}", own[section][key])).collect();
        (!named.is_empty()).then(|| format!("the model was trained with {}, unlike this experiment", named.join(", ")))
    }
}

/// A training that can go on elsewhere or later. On the CPU it then ends with the same bits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    version: u32,
    /// What is being run.
    pub experiment: Experiment,
    /// How far it got.
    pub state: TrainingState,
    /// The wall time so far.
    pub seconds: f64,
}

impl Checkpoint {
    pub(super) fn new(experiment: Experiment, state: TrainingState, seconds: f64) -> Self {
        Self { version: CHECKPOINT_VERSION, experiment, state, seconds }
    }

    /// Its text.
    pub fn to_json(&self) -> Result<String> {
        serde_json::to_string(self).map_err(|error| Error::File(format!("the checkpoint cannot be written: {error}")))
    }

    /// Reads that text.
    pub fn from_json(text: &str) -> Result<Self> {
        let damaged = |cause: String| Error::File(format!("the checkpoint cannot be used ({cause}); train afresh"));
        let value: Value = parse_text("checkpoint", text).map_err(|error| damaged(error.to_string()))?;
        if value["version"] != CHECKPOINT_VERSION {
            return Err(damaged(format!(
                "it has version {} and this release reads {CHECKPOINT_VERSION}",
                value["version"]
            )));
        }
        let checkpoint: Self = parse_at("", value).map_err(|error| damaged(error.to_string()))?;
        let same_space = || checkpoint.state.model().architecture.space == checkpoint.experiment.system.space();
        // A file's coordinates are known only once it is read; `Run::resume` compares those.
        if checkpoint.state.is_consistent() && (checkpoint.experiment.data_file().is_some() || same_space()) {
            Ok(checkpoint)
        } else {
            Err(damaged("its sizes disagree".into()))
        }
    }
}
