//! Drives either method on any backend, a slice at a time.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::fast::FastState;
use super::{AdamDevice, AdamJob, AdamState, Backend, LossHistory, Objective, ObjectiveJob, Samples, Schedule};
use crate::error::Result;
use crate::model::{Architecture, Model};

/// A way to train.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// A second-order fit of a small network.
    Fast,
    /// Adam, as in the paper.
    Paper,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Optimiser {
    Fast(FastState),
    Paper(AdamState),
}

/// All that a training needs to go on, on any backend, as if it had never stopped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrainingState {
    architecture: Architecture,
    optimiser: Optimiser,
    /// The loss so far.
    pub history: LossHistory,
}

impl TrainingState {
    /// Before the first step.
    pub fn new(model: Model, method: Method) -> Self {
        let optimiser = match method {
            Method::Fast => Optimiser::Fast(FastState::new(&model)),
            Method::Paper => Optimiser::Paper(AdamState::new(model.weights)),
        };
        Self { architecture: model.architecture, optimiser, history: LossHistory::default() }
    }

    /// Steps taken.
    pub fn step(&self) -> u32 {
        match &self.optimiser {
            Optimiser::Fast(state) => state.step,
            Optimiser::Paper(state) => state.step,
        }
    }

    /// The state of the paper's method, for a device that advances several at once.
    pub fn adam_mut(&mut self) -> Option<&mut AdamState> {
        match &mut self.optimiser {
            Optimiser::Fast(_) => None,
            Optimiser::Paper(state) => Some(state),
        }
    }

    /// The model as it stands.
    pub fn model(&self) -> Model {
        let weights = match &self.optimiser {
            Optimiser::Fast(state) => &state.weights,
            Optimiser::Paper(state) => &state.weights,
        };
        Model { architecture: self.architecture.clone(), weights: weights.clone() }
    }

    /// Whether every size is in order, as it may not be in a file.
    pub fn is_consistent(&self) -> bool {
        let lengths = match &self.optimiser {
            Optimiser::Fast(state) => vec![state.weights.len()],
            Optimiser::Paper(state) => [&state.weights, &state.first_moment, &state.second_moment].map(Vec::len).into(),
        };
        self.architecture.is_consistent() && lengths.iter().all(|&len| len == self.architecture.weight_count())
    }
}

enum Device {
    Fast(Box<dyn Objective>),
    Paper(Box<dyn AdamDevice>),
}

/// A training under way on one backend. It holds nothing that [`TrainingState`] could not rebuild.
pub struct Trainer {
    samples: Rc<Samples>,
    steps: u32,
    device: Device,
}

impl Trainer {
    /// Makes ready to go on from `state`.
    pub async fn new(
        backend: &dyn Backend,
        state: &TrainingState,
        samples: &Rc<Samples>,
        schedule: Schedule,
    ) -> Result<Self> {
        let architecture = &state.architecture;
        let device = match &state.optimiser {
            Optimiser::Fast(_) => Device::Fast(backend.objective(ObjectiveJob { architecture, samples }).await?),
            Optimiser::Paper(state) => {
                Device::Paper(backend.adam(AdamJob { architecture, samples, schedule, state }).await?)
            }
        };
        Ok(Self { samples: samples.clone(), steps: schedule.steps, device })
    }

    /// Takes up to `limit` steps, and gives their number. If it fails, `state` is as it was.
    pub async fn advance(&mut self, state: &mut TrainingState, limit: u32) -> Result<u32> {
        let first = state.step();
        let losses = match (&mut self.device, &mut state.optimiser) {
            (Device::Paper(device), Optimiser::Paper(adam)) => {
                device.advance(adam, limit.min(self.steps - first)).await?
            }
            (Device::Fast(objective), Optimiser::Fast(fast)) => {
                vec![fast.advance(objective.as_mut(), &state.architecture, &self.samples, self.steps).await?]
            }
            _ => unreachable!("the device was made for this state's method"),
        };
        (first..).zip(&losses).for_each(|(step, &loss)| state.history.push(step, self.steps, loss));
        Ok(losses.len() as u32)
    }
}
