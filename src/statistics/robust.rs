//! Statistics that a few wild or missing values do not disturb.

use std::ops::Range;

/// The value below which `share` of the finite values lie; NaN if there is none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, f64::total_cmp).1
}

/// The median of the finite values; NaN if there is none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// Half the width of the values without their extremes: the amplitude of an oscillation.
pub fn spread(values: &[f64]) -> f64 {
    let [low, high] = [0.02, 0.98].map(|share| quantile(probes(0..values.len(), 5000).map(|i| values[i]), share));
    let (low, high) = if high > low { (low, high) } else { range(values) };
    (0.5 * (high - low)).max(0.0)
}

/// The least and the greatest of the values that are not NaN.
pub fn range(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// The root of the mean square; NaN if there are no values.
pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    f64::sqrt(sum / count)
}

/// All of `rows`, or `most` of them: one from each of equal stretches, at a place that keeps no step with a period.
pub fn probes(rows: Range<usize>, most: usize) -> impl Iterator<Item = usize> + Clone {
    let (length, count) = (rows.len() as u64, rows.len().min(most) as u64);
    (0..count).map(move |k| {
        let (low, high) = (k * length / count, (k + 1) * length / count);
        let golden = k.wrapping_mul(0x9E37_79B9) & 0xFFFF_FFFF;
        rows.start + (low + ((golden * (high - low)) >> 32)) as usize
    })
}

/// About `most` rows, in order, that keep the least and the greatest value of each stretch.
pub fn peaks(values: &[f64], most: usize) -> impl Iterator<Item = usize> {
    let length = if values.len() <= most { 1 } else { (2 * values.len()).div_ceil(most) };
    (0..values.len()).step_by(length).flat_map(move |start| {
        let rows = (start..values.len().min(start + length)).filter(|&row| values[row].is_finite());
        let order = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        let (low, high) = (rows.clone().min_by(order), rows.max_by(order));
        low.min(high).into_iter().chain(low.max(high).filter(|_| low != high))
    })
}

/// The standard deviation of the noise on a smooth path, from the median of its differences of this order.
pub fn jitter(values: &[f64], order: usize) -> f64 {
    let weights: Vec<f64> = (0..=order)
        .scan(1.0, |weight, k| Some(std::mem::replace(weight, -*weight * (order - k) as f64 / (k + 1) as f64)))
        .collect();
    let difference =
        |i: usize| weights.iter().zip(&values[i..]).map(|(weight, y)| weight * (y - values[i])).sum::<f64>();
    let typical = median(probes(0..values.len().saturating_sub(order), 1000).map(|i| difference(i).abs()));
    // The median of |z| is 0.6745 for normal noise.
    (typical / 0.6745 / weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt()).max(0.0)
}
