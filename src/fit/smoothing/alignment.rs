//! Coordinates that are sampled in turn, at the times of one of them.

use super::gaps::stretches;
use crate::recording::Series;

/// The value at each of these rising times from the cubic through four samples, and NaN beyond the ends and in gaps.
/// Only one of the four is later than the time, so a training row reaches at most one sample past the cut.
pub fn interpolated(series: &Series, times: &[f64]) -> Vec<f64> {
    let (t, y, stretches) = (series.t(), series.values(), stretches(series.t()));
    let at = |&time: &f64| {
        let next = t.partition_point(|&own| own < time);
        let stretch = stretches.get(stretches.partition_point(|rows| rows.end <= next));
        if t.get(next) == Some(&time) {
            return y[next];
        } else if stretch.is_none_or(|rows| next < rows.start + 3) {
            return f64::NAN;
        }
        let rows = next - 3..=next;
        let weight =
            |i: usize| rows.clone().filter(|&k| k != i).map(|k| (time - t[k]) / (t[i] - t[k])).product::<f64>();
        rows.clone().map(|i| weight(i) * y[i]).sum()
    };
    times.iter().map(at).collect()
}
