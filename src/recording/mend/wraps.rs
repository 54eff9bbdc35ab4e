//! A position that leaves a box on one side and comes back on the other.

use crate::error::to_digits;
use crate::recording::Series;
use crate::statistics::{median, range};

/// The length of the box, if the path goes on smoothly across jumps of about its whole range.
pub fn length<'a>(runs: impl Iterator<Item = &'a Series> + Clone) -> Option<f64> {
    let ends: Vec<f64> =
        runs.clone().flat_map(|series| <[f64; 2]>::from(range(&series.values))).filter(|x| x.is_finite()).collect();
    let width = range(&ends).1 - range(&ends).0;
    let (mut lengths, mut others) = (Vec::new(), 0);
    for Series { t, values: y, .. } in runs {
        for i in (3..y.len().saturating_sub(2)).filter(|&i| (y[i] - y[i - 1]).abs() > 0.6 * width) {
            let rate = |k: usize| (y[k] - y[k - 1]) / (t[k] - t[k - 1]);
            let ([early, before, after, late], dt) = ([i - 2, i - 1, i + 1, i + 2].map(rate), t[i] - t[i - 1]);
            // The rate across the jump, from the cubic through those around it.
            let across = (4.0 * (before + after) - early - late) / 6.0;
            let (jump, outward) = (y[i] - y[i - 1] - across * dt, (y[i - 1] - y[i]).signum());
            let is_slow = [early, before, after, late].iter().all(|rate| rate.abs() * dt < 0.3 * width);
            let [before, after] = [early + before, after + late].map(|rate| outward * rate);
            if is_slow && before.min(after) > 0.4 * before.max(after) && jump.abs() > 0.98 * width {
                lengths.push(jump.abs());
            } else if is_slow {
                others += 1;
            }
        }
    }
    let length = median(lengths.iter().copied());
    let scatter = median(lengths.iter().map(|own| (own - length).abs())).max(2e-4 * length);
    // Boxes and counters have round lengths, and an error here would add up with every lap.
    let mut round = (1..=5).map(|digits| to_digits(length, digits));
    let is_near = |own: &f64| (own - length).abs() <= 2.0 * scatter / (lengths.len() as f64).sqrt();
    let known = [std::f64::consts::TAU, length.log2().round().exp2()].into_iter().find(is_near);
    (lengths.len() > others && scatter < 0.02 * length).then(|| known.or_else(|| round.find(is_near)).unwrap_or(length))
}
