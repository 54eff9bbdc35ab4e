//! Predicts the held-out rows of every run from the last training state, and compares them with the file.

use std::sync::Arc;

use super::{Law, Measurements};
use crate::data::recording::Track;
use crate::data::robust::{median, quantile, range, rms, spread};
use crate::experiment::{Curve, Experiment, Outcome, Report, Trace};
use crate::integrate::{Path, Stepping, Stop};
use crate::mechanics::{Ledger, Scale, State};
use crate::model::{Coverage, Model, Precision};
use crate::numeric::distance;
use crate::train::BackendName;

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
    data: Arc<Measurements>,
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
    t_outside: Option<f64>,
    seconds: f64,
    clock: fn() -> f64,
}

impl Forecast {
    /// `model` is in the file's units.
    pub fn new(experiment: &Experiment, data: Arc<Measurements>, model: Model, clock: fn() -> f64) -> Self {
        let ledger = Ledger::new(model.lagrangian(Precision::F64), &data.space, &model.architecture.symmetry);
        let held_out = data.recording.runs.iter().zip(&data.motion.splits).map(|(run, split)| run.t.len() - split.cut);
        Self {
            rows: (0, held_out.sum::<usize>() as u64),
            stepping: Stepping { dt: experiment.rollout.dt * data.units(&[]).time, ..experiment.rollout.stepping() },
            predictions: Vec::new(),
            path: None,
            drifts: vec![0.0; ledger.symbols().len()],
            ledger,
            coverage: Coverage::new(&model.architecture),
            t_outside: None,
            seconds: 0.0,
            clock,
            data,
            model,
        }
    }

    /// Rows predicted, and rows held out.
    pub fn progress(&self) -> (u64, u64) {
        self.rows
    }

    /// One slice; true after the last.
    pub fn advance(&mut self) -> bool {
        let started = (self.clock)();
        for _ in 0..SLICE {
            match self.path.take() {
                Some((path, t)) => self.path = self.step(path, t),
                None => {
                    let Some(split) = self.data.motion.splits.get(self.predictions.len()) else { return true };
                    let columns = vec![Vec::new(); self.data.recording.coordinates.len()];
                    self.predictions
                        .push(Prediction { track: Track { t: vec![], q: columns.clone(), v: columns }, stop: None });
                    self.path = split.start.as_ref().map(|start| {
                        let state = State { q: start.q.clone(), v: start.v.clone() };
                        (Path::new(self.model.lagrangian(self.stepping.precision), state, self.stepping), start.t)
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
        let (Measurements { recording, motion, .. }, prediction) = (&*self.data, &mut self.predictions[index]);
        let split = &motion.splits[index];
        let stamp = *recording.runs[index].t.get(split.cut + prediction.track.t.len())?;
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
        let (q, v) = motion.to_file(recording, q, v);
        let track = &mut prediction.track;
        track.t.push(stamp);
        self.rows.0 += 1;
        track.q.iter_mut().chain(&mut track.v).zip(q.into_iter().chain(v)).for_each(|(column, x)| column.push(x));
        Some((path, target))
    }

    /// The time and the distance from the measurement of each of a run's predicted rows, wild points aside.
    pub fn errors(&self, run: usize) -> impl Iterator<Item = (f64, f64)> {
        let Measurements { recording, motion, .. } = &*self.data;
        let (predicted, split) = (&self.predictions[run].track, &motion.splits[run]);
        let error = move |k: usize| {
            let along = |i: usize| {
                let apart = predicted.q[i][k] - recording.runs[run].q[i][split.cut + k];
                recording.coordinates[i].turn.map_or(apart, |turn| apart - turn * (apart / turn).round())
            };
            (predicted.t[k], (0..predicted.q.len()).map(|i| along(i).powi(2)).sum::<f64>().sqrt())
        };
        (0..predicted.t.len()).filter(|k| split.wild.binary_search(&(split.cut + k)).is_err()).map(error)
    }

    /// The RMS distance of the held-out rows from their own run's mean. An angle that winds counts as one spread evenly.
    fn signal(&self) -> f64 {
        let Measurements { recording, motion, .. } = &*self.data;
        let (mut squares, mut rows) = (0.0, 0.0);
        for (run, split) in recording.runs.iter().zip(&motion.splits) {
            let kept: Vec<usize> =
                (split.cut..run.t.len()).filter(|row| split.wild.binary_search(row).is_err()).collect();
            for (values, coordinate) in run.q.iter().zip(&recording.coordinates) {
                let mean = kept.iter().map(|&row| values[row]).sum::<f64>() / kept.len() as f64;
                let most = coordinate.turn.map_or(f64::MAX, |turn| kept.len() as f64 * turn * turn / 12.0);
                squares += kept.iter().map(|&row| (values[row] - mean).powi(2)).sum::<f64>().min(most);
            }
            rows += kept.len() as f64;
        }
        f64::sqrt(squares / rows)
    }

    /// The mean squared error of the acceleration on the held-out states.
    fn test_mse(&self) -> f64 {
        let (mut lagrangian, mut acceleration) =
            (self.model.lagrangian(Precision::F64), vec![0.0; self.data.space.dof()]);
        let errors = self.data.motion.held_out.iter().map(|sample| {
            lagrangian.accelerate(&sample.q, &sample.v, &mut acceleration);
            distance(&acceleration, &sample.a)
        });
        rms(errors).powi(2) / self.data.space.dof() as f64
    }

    /// The force law of the model.
    pub fn law(&self) -> Law {
        Law::of(&self.model, &self.data.motion)
    }

    /// Writes the finished prediction's figures into `report`.
    pub fn fill(&self, report: &mut Report) {
        let finite = |x: f64| x.is_finite().then_some(x);
        let errors = || (0..self.predictions.len()).flat_map(|run| self.errors(run)).map(|(_, error)| error);
        let signal = self.signal();
        (report.rollout_backend, report.rollout_seconds) = (Some(BackendName::Cpu), Some(self.seconds));
        let relative = |((symbol, peak), scale): ((&str, &f64), Scale)| Curve {
            name: format!("d{symbol}_nn"),
            values: vec![peak / scale.divisor],
            stands_in: scale.stands_in,
        };
        let first = &self.predictions[0].track;
        let drifts = self.ledger.symbols().into_iter().zip(&self.drifts).zip(self.ledger.scales());
        report.take_peaks(&Trace {
            curves: drifts.filter(|_| !first.t.is_empty()).map(relative).collect(),
            ..Trace::default()
        });
        report.max_position_error = errors().reduce(f64::max);
        report.holdout_rms = finite(rms(errors()));
        report.holdout_error = finite(rms(errors()) / signal);
        report.test_mse = finite(self.test_mse());
        report.t_reached = first.t.last().copied();
        report.t_valid = self.errors(0).take_while(|&(_, error)| error <= 0.2 * signal).last().map(|(t, _)| t);
        report.t_outside = self.t_outside;
        let last = |columns: &[Vec<f64>]| columns.iter().map(|column| column.last().copied()).collect();
        (report.final_q, report.final_v) = (last(&first.q), last(&first.v));
        report.period = period(first);
        let law = self.law();
        report.drag = law.drag;
        if let Some(power) = law.power_law {
            (report.exponent, report.strength, report.gm) =
                (Some(power.exponent), finite(power.strength), Some(power.gm));
        }
        let stopped =
            self.predictions.iter().enumerate().find_map(|(run, one)| Some((run, one.track.t.len(), one.stop?)));
        if let Some((run, rows, stop)) = stopped {
            report.outcome = Outcome::from(stop);
            report.message =
                Some(format!("the prediction of run {} ends after {rows} rows: {}", run + 1, stop.explanation()));
        }
        let unpredicted = self.data.motion.splits.iter().filter(|split| split.start.is_none()).count();
        if unpredicted > 0 {
            report
                .warnings
                .push(format!("Runs whose training rows are too few to start a prediction from: {unpredicted}."));
        }
    }
}

/// The median time between upward crossings of the middle by the coordinate that moves most, if they are regular.
fn period(track: &Track) -> Option<f64> {
    let y = track.q.iter().max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
    let (low, high) = range(y);
    let middle = if high > low { y.iter().sum::<f64>() / y.len() as f64 } else { return None };
    let crossing = |i: usize| track.t[i - 1] + (track.t[i] - track.t[i - 1]) * (middle - y[i - 1]) / (y[i] - y[i - 1]);
    let crossings: Vec<f64> = (1..y.len()).filter(|&i| y[i - 1] < middle && y[i] >= middle).map(crossing).collect();
    let intervals = || crossings.windows(2).map(|pair| pair[1] - pair[0]);
    let typical = median(intervals());
    (quantile(intervals().map(|interval| (interval / typical - 1.0).abs()), 0.75) < 0.1).then_some(typical)
}
