//! What a finished experiment leaves.

use super::Model;
use crate::experiment::{Experiment, Report, Run, Trace};
use crate::fit::smoothing::Track;

/// The result of a simulation or a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finished {
    /// Its figures. A path that broke down is an outcome here, not an error.
    pub report: Report,
    /// None for the `exact` form, and where training failed.
    pub model: Option<Model>,
    /// Of a simulation, the model's path, thinned to about 16,000 times. Of a fit, the prediction of each run that
    /// was trained on, at its held-out times and in the recording's coordinates and units.
    pub trajectories: Vec<Trajectory>,
    /// Of a fit, its model as a system for [`simulate`](crate::simulate). `rollout.q` and `rollout.v` start it anywhere.
    pub system: Option<Experiment>,
}

/// States along a path, as far as it got.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The number of coordinates.
    pub dof: usize,
    /// The times.
    pub t: Vec<f64>,
    /// The positions, in rows of `dof`.
    pub q: Vec<f64>,
    /// The velocities, likewise.
    pub v: Vec<f64>,
}

impl Finished {
    pub(super) fn of(run: &Run) -> Self {
        let rolled = run.rollout().map(|rollout| Trajectory::of_trace(rollout.trace()));
        let predictions = run.forecast().into_iter().flat_map(|forecast| &forecast.predictions);
        let trajectories = rolled.into_iter().chain(predictions.map(|one| Trajectory::of_track(&one.track))).collect();
        Self { report: run.report(), model: run.saved().map(Model), trajectories, system: run.as_system().ok() }
    }
}

impl Trajectory {
    fn of_trace(Trace { dof, mut t, q, v, .. }: Trace) -> Self {
        t.truncate(q.len() / dof);
        Self { dof, t, q, v }
    }

    fn of_track(Track { t, q, v }: &Track) -> Self {
        let rows = |columns: &[Vec<f64>]| (0..t.len()).flat_map(|row| columns.iter().map(move |x| x[row])).collect();
        Self { dof: q.len(), t: t.clone(), q: rows(q), v: rows(v) }
    }
}
