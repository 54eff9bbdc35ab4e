//! How a model is judged where the rows are samples in no order: by their accelerations, since they have no path.

use super::forecast::Forecast;
use super::measurements::Measurements;
use super::predictor::{Predictor, acceleration};
use super::preview::{COORDINATES, POINTS, Points};
use super::smoothing::Sample;
use super::verdict::{ERRORS, Verdict, percent};
use crate::statistics::{probes, rms};

/// The fewest held-out samples that can show a model to be good.
const FEWEST: usize = 12;

/// For each coordinate, the given accelerations as `t` and the model's as `y`.
fn pairs(predictor: &Predictor, data: &Measurements, samples: &[Sample], most: usize) -> Vec<Points> {
    let mut all = vec![Points::default(); data.space.dof()];
    predictor.at_samples(data, probes(0..samples.len(), most).map(|i| &samples[i]), |sample, dynamics| {
        for ((points, &given), own) in all.iter_mut().zip(&sample.a).zip(acceleration(dynamics, sample)) {
            points.t.push(given);
            points.y.push(own);
        }
    });
    all
}

/// The RMS error of the model's accelerations as a share of their own RMS. Each body, and each other coordinate,
/// counts alike.
pub fn error(predictor: &Predictor, data: &Measurements, samples: &[Sample]) -> f64 {
    let all = pairs(predictor, data, samples, 4096);
    let share = |part: Vec<usize>| {
        let both = || part.iter().flat_map(|&i| all[i].t.iter().zip(&all[i].y));
        let size = rms(both().map(|pair| *pair.0));
        (size != 0.0).then(|| rms(both().map(|(given, own)| given - own)) / size)
    };
    rms(data.space.bodies.iter().cloned().chain(data.space.scalars().into_iter().map(|i| vec![i])).filter_map(share))
}

impl Forecast {
    /// Of the first coordinates: the held-out accelerations as `t`, and the model's as `y`.
    pub fn accelerations(&self) -> Vec<Points> {
        pairs(self.predictor(), &self.data, &self.data.motion.held_out, POINTS).into_iter().take(COORDINATES).collect()
    }

    /// The error on the held-out samples, the verdict, its reason and its advice.
    pub fn judge_samples(&self) -> (f64, Verdict, String, Option<&'static str>) {
        let held_out = &self.data.motion.held_out;
        let error = error(self.predictor(), &self.data, held_out);
        let within =
            format!("It gives the accelerations of {} held-out samples within {}", held_out.len(), percent(error));
        let advice =
            Some("Give more samples, try the quadratic or the general form, and check the columns' roles and units.");
        let (verdict, reason, advice) = match error {
            _ if held_out.is_empty() => {
                (Verdict::Rough, "No samples were held out, so nothing has tested it.".into(), Some("Hold some out."))
            }
            _ if error <= ERRORS[0] && held_out.len() >= FEWEST => {
                (Verdict::Good, format!("{within}; no path has tested it."), None)
            }
            _ if error <= ERRORS[1] => (Verdict::Rough, within + ".", advice),
            _ if error.is_finite() => {
                (Verdict::Poor, format!("It misses the held-out accelerations by {}.", percent(error)), advice)
            }
            _ => (Verdict::Poor, "It has no acceleration at some of the held-out samples.".into(), advice),
        };
        (error, verdict, reason, advice)
    }
}
