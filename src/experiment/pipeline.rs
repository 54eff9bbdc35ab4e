//! Work that advances in slices, short enough to pause between.

use serde::Serialize;

use super::learner::Learner;
use super::{Experiment, Report};
use crate::integrate::Pending;
use crate::model::Model;

/// What a run is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    /// Making the samples.
    Sampling,
    /// Training.
    Training,
    /// Measuring the error on fresh samples.
    Scoring,
    /// Integrating.
    Rollout,
    /// The report is ready.
    Done,
}

/// How far a run is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// Steps of training or of the rollout that are done; zero in the other phases.
    pub done: u64,
    /// Steps in all.
    pub total: u64,
    /// The latest batch's loss.
    pub loss: Option<f32>,
    /// Wall time of sampling and training so far, pauses excluded.
    pub train_seconds: f64,
}

/// From an experiment to its report.
pub(super) trait Pipeline {
    /// Does one slice.
    fn advance(&mut self) -> Pending<'_, ()>;

    /// What it is doing, with the steps of that which are done and the steps in all.
    fn position(&self) -> (Phase, (u64, u64));

    /// What is being run.
    fn experiment(&self) -> &Experiment;

    /// Where its model comes from.
    fn learner(&self) -> &Learner;

    /// The model as it stands, in the source's units.
    fn model(&self) -> Option<Model>;

    /// The figures so far.
    fn report(&self) -> Report;
}
