//! A stretch of the measured path, and how far a model's path misses it.

use super::smoothing::Sample;
use crate::integrate::{Path, Stepping};
use crate::mechanics::State;
use crate::model::Model;
use crate::numeric::{Precision, dot, norm};
use crate::statistics::rms;

/// Times, and the positions that a path from `start` is to have at them.
pub struct Stretch {
    start: State,
    times: Vec<f64>,
    dt: f64,
    /// `[time][coordinate]` after the start, plus RK4's own error at this step, so that the fit does not learn that.
    targets: Vec<f64>,
    /// An orthonormal basis of the changes in the path that an error in the start would explain.
    slack: Vec<Vec<f64>>,
    /// The RMS distance of the first model's path from the measured one.
    pub error: f64,
}

impl Stretch {
    /// About `steps` steps of `dt` around the sample `middle`, within its run; none if the model's path breaks down.
    pub fn around(model: &Model, samples: &[Sample], middle: usize, steps: usize, dt: f64) -> Option<Self> {
        let run = samples.chunk_by(|a, b| a.run == b.run).find(|run| run[0].run == samples[middle].run)?;
        let span = steps as f64 * dt;
        let from = (samples[middle].t - 0.5 * span).min(run[run.len() - 1].t - span).max(run[0].t);
        let mut chosen: Vec<&Sample> = run.iter().filter(|sample| (from..=from + span).contains(&sample.t)).collect();
        chosen.dedup_by(|later, earlier| later.t < earlier.t + 2.0 * dt);
        let (first, rest) = chosen.split_first().filter(|(_, rest)| rest.len() > 4)?;
        let (start, times) = (State { q: first.q.clone(), v: first.v.clone() }, chosen.iter().map(|s| s.t).collect());
        let mut this = Self { start, times, dt, targets: Vec::new(), slack: Vec::new(), error: 0.0 };

        let (coarse, fine) = (this.positions(model, &this.start, dt)?, this.positions(model, &this.start, 0.3 * dt)?);
        let misses: Vec<f64> = fine.iter().zip(rest.iter().flat_map(|sample| &sample.q)).map(|(a, b)| a - b).collect();
        this.targets = coarse.iter().zip(&misses).map(|(position, miss)| position - miss).collect();
        this.error = rms(misses);
        for i in 0..2 * first.q.len() {
            let mut moved = [&first.q[..], &first.v].concat();
            moved[i] += 1e-6;
            let moved = this.positions(model, &State::from_flat(&moved), dt)?;
            let change = this.without_slack(moved.iter().zip(&coarse).map(|(a, b)| a - b).collect());
            let length = norm(&change);
            this.slack.extend((length > 1e-10).then(|| change.iter().map(|x| x / length).collect::<Vec<_>>()));
        }
        Some(this)
    }

    fn positions(&self, model: &Model, start: &State, dt: f64) -> Option<Vec<f64>> {
        let mut path = Path::of(model.dynamics(Precision::F64), start.clone(), Stepping::reference(dt));
        let mut positions: Vec<f64> = Vec::new();
        for [from, to] in self.times.array_windows() {
            let steps = ((to - from) / dt).round().max(1.0);
            (0..steps as usize).try_for_each(|_| path.step_by((to - from) / steps).map(drop)).ok()?;
            positions.extend(&path.state().q);
        }
        Some(positions)
    }

    fn without_slack(&self, mut misses: Vec<f64>) -> Vec<f64> {
        for direction in &self.slack {
            let along = dot(direction, &misses);
            misses.iter_mut().zip(direction).for_each(|(miss, x)| *miss -= along * x);
        }
        misses
    }

    /// What the model's path misses by, after the best small correction of the start (variable projection).
    pub fn misses(&self, model: &Model) -> Option<Vec<f64>> {
        let positions = self.positions(model, &self.start, self.dt)?;
        Some(self.without_slack(positions.iter().zip(&self.targets).map(|(a, b)| a - b).collect()))
    }
}
