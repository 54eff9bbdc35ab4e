//! Requests that read or make a model file.

use serde::{Deserialize, Serialize};

use super::message::{Bytes, Document, Json, OfExperiment};
use super::trace::Loss;
use crate::error::Result;
use crate::experiment::sweep::digest;
use crate::experiment::{Checkpoint, Experiment, SavedLaw, SavedModel};
use crate::model::Design;
use crate::numeric::random::Purpose;
use crate::train::LossHistory;

/// An untrained network is this much stronger than one that is about to be trained, so that it bends the path.
const UNTRAINED_GAIN: f64 = 5.0;

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct ModelFile {
    model: Bytes,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct ReadModel {
    experiment: Json<Experiment>,
    loss: Option<Loss>,
    /// Stands for the file's bytes.
    digest: String,
}

pub(super) fn read(ModelFile { model }: ModelFile) -> Result<ReadModel> {
    let bytes = model.to_vec("model")?;
    let (experiment, loss) = match SavedLaw::experiment_in(&bytes)? {
        Some(experiment) => (experiment, None),
        None => SavedModel::from_bytes(&bytes).map(|saved| (saved.experiment, Loss::of(&saved.history)))?,
    };
    Ok(ReadModel { experiment: Json(experiment), loss, digest: digest(&bytes) })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct CheckpointFile {
    checkpoint: Document,
}

/// A training as it stands in its checkpoint.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct ReadCheckpoint {
    model: Bytes,
    loss: Option<Loss>,
    step: u32,
}

pub(super) fn read_checkpoint(file: CheckpointFile) -> Result<ReadCheckpoint> {
    let Checkpoint { experiment, state, .. } = Checkpoint::from_json(&file.checkpoint.text())?;
    let saved = SavedModel { model: state.model(), experiment, history: state.history.clone() };
    Ok(ReadCheckpoint { model: Bytes::of_model(&saved)?, loss: Loss::of(&saved.history), step: state.step() })
}

/// The two files of a network by the paper's author.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Published {
    config: Document,
    weights: Document,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct MadeModel {
    model: Bytes,
}

pub(super) fn read_published(Published { config, weights }: Published) -> Result<MadeModel> {
    Ok(MadeModel { model: Bytes::of_model(&SavedModel::from_published(&config.text(), &weights.text())?)? })
}

/// A plain kinetic energy plus a random network on the experiment's invariants.
pub(super) fn untrained(request: OfExperiment) -> Result<MadeModel> {
    let experiment = request.experiment.experiment()?;
    let states = experiment.sampler(Purpose::Starts).finish()?.calibration_states();
    let design = Design { bare: false, ..experiment.design() };
    let mut model = design.build(&experiment.system.space(), &states, experiment.training.seed)?;
    for term in &mut model.architecture.terms {
        term.scale *= UNTRAINED_GAIN;
        // It has seen no data, so it cannot leave them.
        term.covered.clear();
    }
    Ok(MadeModel { model: Bytes::of_model(&SavedModel { model, experiment, history: LossHistory::default() })? })
}
