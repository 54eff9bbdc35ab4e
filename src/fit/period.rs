//! The period of a model's motion.

use super::Measurements;
use super::forecast::{Forecast, Prediction};
use crate::integrate::Stepping;
use crate::mechanics::State;
use crate::numeric::Precision;
use crate::statistics::{median, quantile, spread};

/// A path that is run for its period has at most so many steps, of this many time scales.
const STEPS: (usize, f64) = (12_000, 0.05);

/// The periods that show a motion to be regular, and to be irregular.
const ENOUGH: [usize; 2] = [3, 8];

/// The times at which `y` rises through `level`.
fn rises(t: &[f64], y: &[f64], level: f64) -> Vec<f64> {
    let crossing = |i: usize| t[i - 1] + (t[i] - t[i - 1]) * (level - y[i - 1]) / (y[i] - y[i - 1]);
    (1..y.len()).filter(|&i| y[i - 1] < level && y[i] >= level).map(crossing).collect()
}

/// The times from each event to the next of its kind.
fn intervals(kinds: &[Vec<f64>]) -> Vec<f64> {
    kinds.iter().flat_map(|times| times.windows(2)).map(|pair| pair[1] - pair[0]).collect()
}

/// Their median, if they are regular.
fn regular(intervals: &[f64]) -> Option<f64> {
    let typical = median(intervals.iter().copied());
    (quantile(intervals.iter().map(|interval| (interval / typical - 1.0).abs()), 0.75) < 0.1).then_some(typical)
}

impl Prediction {
    /// The coordinate that moves most. One that drifts away, as an azimuth does, has no period.
    fn main(&self, data: &Measurements) -> Option<usize> {
        let (q, v) = (&self.track.q, &self.track.v);
        let turns_back = |&i: &usize| v[i].iter().any(|&v| v > 0.0) && v[i].iter().any(|&v| v < 0.0);
        let size = |i: usize| spread(&q[i]) * data.recording.factor(i);
        (0..q.len()).filter(turns_back).max_by(|&a, &b| size(a).total_cmp(&size(b)))
    }

    /// Between that coordinate's upward crossings of its mean. A swing that dies down crosses any level but its rest at a
    /// changing phase, so it is timed by its turning points.
    fn intervals(&self, data: &Measurements, is_damped: bool) -> Vec<f64> {
        let Some(main) = self.main(data) else { return Vec::new() };
        let (t, y, v) = (&self.track.t, &self.track.q[main], &self.track.v[main]);
        match is_damped {
            true => intervals(&[v, &v.iter().map(|v| -v).collect()].map(|v| rises(t, v, 0.0))),
            false => intervals(&[rises(t, y, y.iter().sum::<f64>() / y.len() as f64)]),
        }
    }
}

impl Forecast {
    /// That of the first run's prediction, in the file's time. Where the held-out rows are too few for it, the model
    /// runs on beyond them; where it has come to rest by then, it runs from the first row.
    pub fn period(&self) -> Option<f64> {
        let (data, predictor) = (&*self.data, self.predictor());
        let is_damped = predictor.dynamics(data, 0, Precision::F64).has_forces();
        // Several periods must show that they are regular, or that they are not.
        let decided = |own: &Prediction| {
            let all = own.intervals(data, is_damped);
            let count = all.len() / (1 + usize::from(is_damped));
            Some(regular(&all)).filter(|period| count >= if period.is_some() { ENOUGH[0] } else { ENOUGH[1] })
        };
        let dt = STEPS.1 * data.time_scale();
        let from = |(t, state): (f64, State)| {
            let (mut path, mut own) =
                (predictor.path(data, 0, (t, state), Stepping::reference(dt)), Prediction::empty(data));
            for step in 1..=STEPS.0 {
                own.push(predictor.observations(data), step as f64 * dt / data.recording.clock, path.advance(1).ok()?);
                if let Some(period) = Some(&own).filter(|_| step % 200 == 0).and_then(decided) {
                    return period;
                }
            }
            regular(&own.intervals(data, is_damped))
        };
        // The rows cannot vouch for a period that is far longer than they are.
        let span = data.recording.runs[0].t.last()? - data.recording.runs[0].t[0];
        let is_driven = predictor.discovered().is_some_and(|fit| !fit.law.formula().inputs.is_empty());
        let first = data.motion.training.first().filter(|first| first.run == 0 && is_damped);
        let starts = predictor
            .start(data, 0)
            .into_iter()
            .chain(first.map(|own| (own.t, State { q: own.q.clone(), v: own.v.clone() })));
        let run_on = || starts.filter(|_| !is_driven).find_map(from).filter(|&period| period < 3.0 * span);
        decided(self.predictions.first()?).unwrap_or_else(run_on)
    }
}
