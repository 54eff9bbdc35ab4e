//! Telling from the numbers alone that one column is the rate of change of another.

use crate::recording::MAX_COORDINATES;
use crate::statistics::{median, probes};

/// How well Δq = ratio · ∫ v dt holds.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// 1 where the units agree; the time step where there is no time.
    pub ratio: f64,
    /// The typical error, as a share of the typical Δq.
    pub misfit: f64,
}

/// The fit, if `v` is the rate of `q`. Medians make it blind to gaps, wraps, wild points and the ends of runs.
pub fn fit(time: Option<&[f64]>, q: &[f64], v: &[f64]) -> Option<Fit> {
    let dt = |i: usize| time.map_or(1.0, |t| t[i + 1] - t[i]);
    // Short spans suit coarse data, long ones noisy data.
    let over = |span: usize| {
        let change =
            |i: usize| (q[i + span] - q[i], (i..i + span).map(|k| 0.5 * (v[k] + v[k + 1]) * dt(k)).sum::<f64>());
        let changes: Vec<(f64, f64)> =
            probes(0..q.len().saturating_sub(span), 200).map(change).filter(|c| c.0 != 0.0).collect();
        let ratio = median(changes.iter().map(|(dq, integral)| dq / integral));
        let error = median(changes.iter().map(|(dq, integral)| (dq - ratio * integral).abs()));
        let misfit = error / median(changes.iter().map(|(dq, _)| dq.abs()));
        // A speed fits the half of the motion that goes forward.
        let opposed = changes.iter().filter(|(dq, integral)| dq * integral < 0.0).count();
        (ratio > 0.0 && misfit < 0.08 && opposed * 6 < changes.len()).then_some(Fit { ratio, misfit })
    };
    [2, 12].into_iter().filter_map(over).min_by(|a, b| a.misfit.total_cmp(&b.misfit))
}

/// Whether two columns hold the same numbers.
pub fn same(a: &[f64], b: &[f64]) -> bool {
    probes(0..a.len(), 200).all(|i| a[i].to_bits() == b[i].to_bits())
}

/// Those `candidates` that are neither a copy nor a rate of a `known` column or an earlier candidate.
pub fn independent(time: Option<&[f64]>, columns: &[&[f64]], known: &[usize], candidates: &[usize]) -> Vec<usize> {
    let is_rate = |q: usize, v: usize| fit(time, columns[q], columns[v]).is_some();
    // On a circle y is also the rate of x, so the usual order, positions and then velocities, is tried first.
    let (positions, velocities) = candidates.split_at(candidates.len() / 2);
    let halves = known.is_empty() && positions.len() == velocities.len() && positions.len() > 1;
    if halves && positions.iter().zip(velocities).all(|(&q, &v)| is_rate(q, v)) {
        return positions.to_vec();
    }
    let mut independent = Vec::new();
    for (place, &i) in candidates.iter().enumerate() {
        let mut earlier = known.iter().chain(&candidates[..place]);
        if independent.len() > MAX_COORDINATES {
            break;
        } else if !earlier.any(|&other| same(columns[other], columns[i]) || is_rate(other, i)) {
            independent.push(i);
        }
    }
    independent
}
