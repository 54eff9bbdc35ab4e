//! The period of a model's motion.

use super::forecast::{Forecast, Prediction};
use crate::integrate::Stepping;
use crate::mechanics::State;
use crate::numeric::Precision;
use crate::statistics::{median, quantile, range, spread};

/// A path that is run for its period has at most so many steps, of this many time scales.
const STEPS: (usize, f64) = (12_000, 0.05);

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
    /// The coordinate that moves most. One that drifts away, as an azimuth does, has no period.
    fn main(&self) -> Option<usize> {
        let (q, v) = (&self.track.q, &self.track.v);
        let turns_back = |&i: &usize| v[i].iter().any(|&v| v > 0.0) && v[i].iter().any(|&v| v < 0.0);
        (0..q.len()).filter(turns_back).max_by(|&a, &b| spread(&q[a]).total_cmp(&spread(&q[b])))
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
        let v = &self.track.v[self.main()?];
        let opposite: Vec<f64> = v.iter().map(|v| -v).collect();
        regular_interval(&[v, &opposite].map(|v| rises(&self.track.t, v, 0.0)))
    }
}

impl Forecast {
    /// That of the first run's prediction, in the file's time. Where the held-out rows are too few for it, the model
    /// runs on beyond them; where it has come to rest by then, it runs from the first row.
    pub fn period(&self) -> Option<f64> {
        let (data, predictor) = (&*self.data, self.predictor());
        let is_damped = predictor.dynamics(data, 0, Precision::F64).has_forces();
        let of = |prediction: &Prediction| if is_damped { prediction.damped_period() } else { prediction.period() };
        let dt = STEPS.1 * data.time_scale();
        let from = |(t, state): (f64, State)| {
            let (mut path, mut own) =
                (predictor.path(data, 0, (t, state), Stepping::reference(dt)), Prediction::empty(data));
            for step in 1..=STEPS.0 {
                own.push(data, step as f64 * dt / data.recording.clock, path.advance(1).ok()?);
                if let Some(period) = Some(&own).filter(|_| step % 200 == 0).and_then(of) {
                    // Several periods must show that they are regular.
                    if 4.0 * period * data.recording.clock < step as f64 * dt {
                        return Some(period);
                    }
                }
            }
            of(&own)
        };
        // The rows cannot vouch for a period that is far longer than they are.
        let span = data.recording.runs[0].t.last()? - data.recording.runs[0].t[0];
        let is_driven = predictor.discovered().is_some_and(|fit| !fit.law.formula().inputs.is_empty());
        let first = data.motion.training.first().filter(|first| first.run == 0 && is_damped);
        let starts = predictor
            .start(data, 0)
            .into_iter()
            .chain(first.map(|own| (own.t, State { q: own.q.clone(), v: own.v.clone() })));
        // One interval or two cannot show that they are regular.
        let own = self.predictions.first()?;
        let length = own.track.t.last().zip(own.track.t.first()).map_or(0.0, |(last, first)| last - first);
        of(own)
            .filter(|period| 3.0 * period < length)
            .or_else(|| starts.filter(|_| !is_driven).find_map(from).filter(|&period| period < 3.0 * span))
    }
}
