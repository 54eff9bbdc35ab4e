//! A fitted orbit beside all its measurements, thinned for drawing.

use super::forecast::Forecast;
use super::preview::{POINTS, Points};
use crate::integrate::Stepping;
use crate::recording::Series;
use crate::statistics::probes;

/// The most steps of the path, and their length in time scales.
const STEPS: (u64, f64) = (200_000, 0.02);

/// One measured quantity in one run.
pub struct Beside {
    pub measured: Points,
    /// The stated ones, or else empty.
    pub deviations: Vec<f64>,
    pub fitted: Points,
}

impl Forecast {
    /// The two places and perhaps the radial velocity, over the whole of a run on the sky.
    pub fn on_sky(&self, run: usize) -> Option<Vec<Beside>> {
        let (data, fit) = (&*self.data, self.predictor().discovered().filter(|_| self.data.motion.depth.is_some())?);
        let (series, epoch) = (data.recording.on_sky(&data.original, run), data.motion.splits[run].epoch);
        let end = series.iter().filter_map(|own| own.t().last()).fold(epoch, |latest, &t| t.max(latest));
        let dt = STEPS.1 * data.time_scale();
        let steps = (((end - epoch) * data.recording.clock / dt).ceil() as u64).min(STEPS.0);
        let (mut path, stride) = (
            self.predictor().path(data, run, (0.0, fit.runs[run].first.clone()?), Stepping::reference(dt)),
            steps.div_ceil(4 * POINTS as u64).max(1),
        );
        let beside = |own: &Series| {
            let rows = || probes(0..own.t().len(), POINTS);
            let deviations = own.deviations().map_or(Vec::new(), |all| rows().map(|row| all[row]).collect());
            Beside { measured: Points::of(own.t(), own.values(), rows()), deviations, fitted: Points::default() }
        };
        let mut all: Vec<Beside> = series.iter().take(fit.observations.len()).map(beside).collect();
        for step in (0..steps + stride).step_by(stride as usize) {
            for (Beside { fitted, .. }, observation) in all.iter_mut().zip(&fit.observations) {
                fitted.t.push(epoch + step as f64 * dt / data.recording.clock);
                fitted.y.push(observation.of(&path.state().q, &path.state().v).0);
            }
            if path.advance(stride).is_err() {
                break;
            }
        }
        Some(all)
    }
}
