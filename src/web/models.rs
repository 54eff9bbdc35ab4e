//! Requests that read or make a model file.

use super::message::{Reply, Request};
use super::trace;
use crate::error::Result;
use crate::experiment::{Checkpoint, SavedModel};
use crate::model::Design;
use crate::numeric::random::Purpose;
use crate::train::LossHistory;

/// An untrained network is this much stronger than one that is about to be trained, so that it bends the path.
const UNTRAINED_GAIN: f64 = 5.0;

/// `{ model }` → its `experiment` and its `loss`.
pub fn read(request: &Request) -> Result<Reply> {
    let saved = request.required_model()?;
    Ok(Reply::default().json("experiment", &saved.experiment).with("loss", trace::of_loss(Some(&saved.history))))
}

/// `{ checkpoint }` → the `model` and the `loss` as they stand there.
pub fn read_checkpoint(request: &Request) -> Result<Reply> {
    let Checkpoint { experiment, state, .. } = Checkpoint::from_json(&request.text("checkpoint"))?;
    let saved = SavedModel { model: state.model(), experiment, history: state.history.clone() };
    Ok(file_of(&saved)?.with("loss", trace::of_loss(Some(&saved.history))).with("step", state.step()))
}

/// `{ config, weights }`, the texts of the paper's author's two files → a `model` and its `experiment`.
pub fn read_published(request: &Request) -> Result<Reply> {
    file_of(&SavedModel::from_published(&request.text("config"), &request.text("weights"))?)
}

/// `{ experiment }` → a `model` that is a plain kinetic energy plus a random network on the experiment's invariants.
pub fn untrained(request: &Request) -> Result<Reply> {
    let experiment = request.experiment()?;
    let states = experiment.sampler(Purpose::Starts).finish()?.calibration_states();
    let design = Design { bare: false, ..experiment.design() };
    let mut model = design.build(&experiment.system.system().space(), &states, experiment.training.seed)?;
    for term in &mut model.architecture.terms {
        term.scale *= UNTRAINED_GAIN;
        // It has seen no data, so it cannot leave them.
        term.covered.clear();
    }
    file_of(&SavedModel { model, experiment, history: LossHistory::default() })
}

fn file_of(saved: &SavedModel) -> Result<Reply> {
    Ok(Reply::default().bytes("model", &saved.to_bytes()?).json("experiment", &saved.experiment))
}
