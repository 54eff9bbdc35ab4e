//! Predicts the held-out rows of every run from the last training state, and compares them with the file.

use std::sync::Arc;

use super::smoothing::Track;
use super::{Law, Measurements};
use crate::integrate::{Path, Stepping, Stop};
use crate::mechanics::{Ledger, Scale, State};
use crate::model::{Coverage, Model};
use crate::numeric::{Precision, distance};
use crate::statistics::{median, quantile, range, rms, spread};

/// Steps in one slice.
const SLICE: usize = 256;

/// One run's predicted rows, in the file's columns and units.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// At the held-out times, as far as the path got.
    pub track: Track,
    /// Why it ended early.
    pub stop: Option<Stop>,
}

/// The prediction under way.
pub struct Forecast {
    pub(super) data: Arc<Measurements>,
    model: Model,
    stepping: Stepping,
    /// One for each run that has been begun.
    pub predictions: Vec<Prediction>,
    /// The last run's path, and its time since that run's start.
    path: Option<(Path, f64)>,
    /// Rows predicted, and rows held out. They are counted on the way, because every slice asks for them.
    rows: (u64, u64),
    /// These follow the first run.
    ledger: Ledger,
    drifts: Vec<f64>,
    coverage: Coverage,
    /// When the first run left the range of the training data.
    pub t_outside: Option<f64>,
    /// The wall time so far.
    pub seconds: f64,
    clock: fn() -> f64,
    over: bool,
}

impl Forecast {
    /// `model` and the longest step are in the recording's units.
    pub fn start(data: Arc<Measurements>, model: Model, stepping: Stepping, clock: fn() -> f64) -> Self {
        let ledger = Ledger::of(model.dynamics(Precision::F64), &data.space, &model.architecture.symmetry);
        Self {
            rows: (0, data.held_out.iter().map(|run| run.t.len() as u64).sum()),
            stepping,
            predictions: Vec::new(),
            path: None,
            drifts: vec![0.0; ledger.symbols().len()],
            ledger,
            coverage: Coverage::new(&model.architecture),
            t_outside: None,
            seconds: 0.0,
            clock,
            over: false,
            data,
            model,
        }
    }

    /// Rows predicted, and rows held out.
    pub fn progress(&self) -> (u64, u64) {
        self.rows
    }

    /// Whether the last slice is done.
    pub fn is_over(&self) -> bool {
        self.over
    }

    /// What it predicts with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// One slice; true after the last.
    pub fn advance(&mut self) -> bool {
        let started = (self.clock)();
        for _ in 0..SLICE {
            match self.path.take() {
                Some((path, t)) => self.path = self.step(path, t),
                None => {
                    let Some(split) = self.data.motion.splits.get(self.predictions.len()) else {
                        self.over = true;
                        return true;
                    };
                    let columns = vec![Vec::new(); self.data.recording.coordinates.len()];
                    self.predictions
                        .push(Prediction { track: Track { t: vec![], q: columns.clone(), v: columns }, stop: None });
                    self.path = split.start.as_ref().map(|start| {
                        let state = State { q: start.q.clone(), v: start.v.clone() };
                        (Path::of(self.model.dynamics(self.stepping.precision), state, self.stepping), start.t)
                    });
                }
            }
        }
        self.seconds += (self.clock)() - started;
        false
    }

    /// One of the equal steps to the next held-out row. Gives the path back unless its run has ended.
    fn step(&mut self, mut path: Path, t: f64) -> Option<(Path, f64)> {
        let index = self.predictions.len() - 1;
        let (Measurements { recording, motion, held_out, .. }, prediction) =
            (&*self.data, &mut self.predictions[index]);
        let split = &motion.splits[index];
        let stamp = *held_out[index].t.get(prediction.track.t.len())?;
        let target = (stamp - split.epoch) * recording.clock;
        let steps = ((target - t) / self.stepping.dt).ceil().max(1.0);
        let State { q, v } =
            path.step_by((target - t) / steps).inspect_err(|&stop| prediction.stop = Some(stop)).ok()?;
        if steps > 1.0 {
            return Some((path, t + (target - t) / steps));
        }
        if index == 0 {
            self.drifts
                .iter_mut()
                .zip(self.ledger.enter(target, q, v))
                .for_each(|(peak, &drift)| *peak = peak.max(drift));
            self.t_outside = self.t_outside.or_else(|| (!self.coverage.contains(q, v)).then_some(stamp));
        }
        let track = &mut prediction.track;
        track.t.push(stamp);
        self.rows.0 += 1;
        for (i, observation) in motion.observations.iter().enumerate() {
            let (value, rate) = observation.of(q, v);
            track.q[i].push(value);
            track.v[i].push(rate);
        }
        Some((path, target))
    }

    /// The time and the distance from the measurement of each of a run's predicted rows, wild points aside.
    pub fn errors(&self, run: usize) -> impl Iterator<Item = (f64, f64)> {
        let (predicted, held_out) = (&self.predictions[run].track, &self.data.held_out[run]);
        (0..predicted.t.len()).filter_map(|row| Some((predicted.t[row], held_out.miss(&predicted.q, row)?)))
    }

    /// The RMS of those distances over all runs. A row that lacks coordinates counts in proportion to those it has.
    pub fn rms_error(&self) -> f64 {
        let errors = (0..self.predictions.len()).flat_map(|run| self.errors(run));
        let rows = self.predictions.iter().zip(&self.data.held_out).map(|(one, run)| run.weight(one.track.t.len()));
        f64::sqrt(errors.map(|(_, error)| error * error).sum::<f64>() / rows.sum::<f64>())
    }

    /// The RMS distance of the held-out rows from their own run's mean.
    pub fn signal(&self) -> f64 {
        let runs = || self.data.held_out.iter();
        let rows: f64 = runs().map(|run| run.weight(run.t.len())).sum();
        f64::sqrt(runs().flat_map(|run| run.squares()).sum::<f64>() / rows)
    }

    /// Each charge's symbol, its largest change along the first run's prediction, and what that is relative to.
    pub fn drifts(&self) -> impl Iterator<Item = (&'static str, f64, Scale)> {
        let all = self.ledger.symbols().into_iter().zip(&self.drifts).zip(self.ledger.scales());
        all.map(|((symbol, &peak), scale)| (symbol, peak, scale))
    }

    /// Runs whose training rows give no state to start from.
    pub fn unstarted_runs(&self) -> usize {
        self.data.motion.splits.iter().filter(|split| split.start.is_none()).count()
    }

    /// The mean squared error of the acceleration on the held-out states.
    pub fn test_mse(&self) -> f64 {
        let (mut dynamics, mut acceleration) = (self.model.dynamics(Precision::F64), vec![0.0; self.data.space.dof()]);
        let errors = self.data.motion.held_out.iter().map(|sample| {
            dynamics.accelerate(0.0, &sample.q, &sample.v, &mut acceleration);
            distance(&acceleration, &sample.a)
        });
        rms(errors).powi(2) / self.data.space.dof() as f64
    }

    /// The force law of the model.
    pub fn law(&self) -> Law {
        Law::of(&self.model, &self.data.motion)
    }
}

/// The times at which `y` rises through `level`.
fn rises(t: &[f64], y: &[f64], level: f64) -> Vec<f64> {
    let crossing = |i: usize| t[i - 1] + (t[i] - t[i - 1]) * (level - y[i - 1]) / (y[i] - y[i - 1]);
    (1..y.len()).filter(|&i| y[i - 1] < level && y[i] >= level).map(crossing).collect()
}

/// The median time from one event to the next of its kind, if they are regular.
fn regular_interval(kinds: &[Vec<f64>]) -> Option<f64> {
    let intervals = || kinds.iter().flat_map(|times| times.windows(2)).map(|pair| pair[1] - pair[0]);
    let typical = median(intervals());
    (quantile(intervals().map(|interval| (interval / typical - 1.0).abs()), 0.75) < 0.1).then_some(typical)
}

impl Prediction {
    /// The coordinate that moves most.
    fn main(&self) -> Option<usize> {
        let q = &self.track.q;
        (0..q.len()).max_by(|&a, &b| spread(&q[a]).total_cmp(&spread(&q[b])))
    }

    /// From that coordinate's upward crossings of its mean.
    pub fn period(&self) -> Option<f64> {
        let y = &self.track.q[self.main()?];
        let (low, high) = range(y);
        let middle = if high > low { y.iter().sum::<f64>() / y.len() as f64 } else { return None };
        regular_interval(&[rises(&self.track.t, y, middle)])
    }

    /// From its turning points. A swing that dies down crosses any level but its rest at a changing phase.
    pub fn damped_period(&self) -> Option<f64> {
        let v = self.track.v.get(self.main()?)?;
        let opposite: Vec<f64> = v.iter().map(|v| -v).collect();
        regular_interval(&[v, &opposite].map(|v| rises(&self.track.t, v, 0.0)))
    }
}
