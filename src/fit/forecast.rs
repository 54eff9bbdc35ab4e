//! Predicts the held-out rows of every run from the last training state, and compares them with the file.

use std::sync::Arc;

use super::predictor::acceleration;
use super::smoothing::{Sample, Track};
use super::symmetries::Symmetries;
use super::{Law, Measurements, Predictor};
use crate::integrate::{Path, Stepping, Stop};
use crate::mechanics::{Ledger, Scale, State};
use crate::model::Coverage;
use crate::numeric::{Precision, distance};
use crate::recording::Observation;
use crate::statistics::rms;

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
    predictor: Predictor,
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
    coverage: Option<Coverage>,
    /// When the first run left the range of the training data.
    pub t_outside: Option<f64>,
    /// The wall time so far.
    pub seconds: f64,
    clock: fn() -> f64,
    over: bool,
}

impl Forecast {
    /// The longest step is in the recording's units.
    pub fn start(data: Arc<Measurements>, predictor: Predictor, stepping: Stepping, clock: fn() -> f64) -> Self {
        let architecture = predictor.network().map(|model| &model.architecture);
        let symmetry = architecture.map_or(&[][..], |architecture| &architecture.symmetry);
        let ledger = Ledger::of(predictor.dynamics(&data, 0, Precision::F64), &data.space, symmetry);
        Self {
            rows: (0, data.held_out.iter().map(|run| run.t.len() as u64).sum()),
            stepping,
            predictions: Vec::new(),
            path: None,
            drifts: vec![0.0; ledger.symbols().len()],
            ledger,
            coverage: architecture.map(Coverage::new),
            t_outside: None,
            seconds: 0.0,
            clock,
            over: false,
            data,
            predictor,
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
    pub fn predictor(&self) -> &Predictor {
        &self.predictor
    }

    /// One slice; true after the last.
    pub fn advance(&mut self) -> bool {
        let started = (self.clock)();
        for _ in 0..SLICE {
            match self.path.take() {
                Some((path, t)) => self.path = self.step(path, t),
                None => {
                    let run = self.predictions.len();
                    if run == self.data.motion.splits.len() {
                        self.over = true;
                        return true;
                    }
                    self.predictions.push(Prediction::empty(&self.data));
                    let path = |start: (f64, State)| {
                        (self.predictor.path(&self.data, run, start.clone(), self.stepping), start.0)
                    };
                    self.path = self.predictor.start(&self.data, run).map(path);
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
            let coverage = self.coverage.as_mut().filter(|_| self.t_outside.is_none());
            if coverage.is_some_and(|coverage| !coverage.contains(q, v)) {
                self.t_outside = Some(stamp);
            }
        }
        prediction.push(self.predictor.observations(&self.data), stamp, path.state());
        self.rows.0 += 1;
        Some((path, target))
    }

    /// The time and the distance from the measurement of each of a run's predicted rows, wild points aside.
    pub fn errors(&self, run: usize) -> impl Iterator<Item = (f64, f64)> {
        let (predicted, held_out) = (&self.predictions[run].track, &self.data.held_out[run]);
        (0..predicted.t.len()).filter_map(|row| Some((predicted.t[row], held_out.miss(|i| predicted.q[i][row], row)?)))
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
        (0..self.data.motion.splits.len()).filter(|&run| self.predictor.start(&self.data, run).is_none()).count()
    }

    /// The mean squared error of the acceleration on the held-out states.
    pub fn test_mse(&self) -> f64 {
        let mut errors = Vec::new();
        self.predictor.at_samples(&self.data, self.data.motion.held_out.iter(), |sample, dynamics| {
            errors.push(distance(&acceleration(dynamics, sample), &sample.a));
        });
        rms(errors).powi(2) / self.data.space.dof() as f64
    }

    /// The force law of the model.
    pub fn law(&self) -> Law {
        if let Predictor::Network(model) = &self.predictor {
            return Law::of(model, &self.data.motion);
        }
        let samples = self.data.motion.training.iter().filter(|sample| sample.run == 0 || self.is_shared());
        let (samples, mut dynamics): (Vec<&Sample>, _) =
            (samples.collect(), self.predictor.dynamics(&self.data, 0, Precision::F64));
        Law::of_dynamics(&mut dynamics, &samples, &self.data.motion.bodies)
    }

    /// Those of the model, if a fit chose it.
    pub fn symmetries(&self) -> Option<Symmetries> {
        self.predictor.symmetries(&self.data)
    }

    /// Whether all runs have the same constants.
    pub(super) fn is_shared(&self) -> bool {
        self.predictor.discovered().is_none_or(|fit| fit.law.runs.is_empty())
    }
}

impl Prediction {
    pub(super) fn empty(data: &Measurements) -> Self {
        let columns = vec![Vec::new(); data.recording.coordinates.len()];
        Self { track: Track { t: Vec::new(), q: columns.clone(), v: columns }, stop: None }
    }

    /// Adds what the file's columns read in a state.
    pub(super) fn push(&mut self, observations: &[Observation], stamp: f64, State { q, v }: &State) {
        self.track.t.push(stamp);
        for (i, observation) in observations.iter().enumerate() {
            let (value, rate) = observation.of(q, v);
            self.track.q[i].push(value);
            self.track.v[i].push(rate);
        }
    }
}
