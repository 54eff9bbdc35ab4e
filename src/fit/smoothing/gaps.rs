//! Where the times leave a gap.

use std::ops::Range;

use crate::statistics::median;

/// A step this many times longer than those around it is a gap.
const GAP: f64 = 3.5;

/// The stretches of rows between gaps.
pub fn stretches(t: &[f64]) -> Vec<Range<usize>> {
    let step = |i: usize| t[i] - t[i - 1];
    let is_gap = |&i: &usize| {
        let near = i.saturating_sub(8).max(1)..(i + 9).min(t.len());
        near.clone().any(|k| step(i) > GAP * step(k)) && step(i) > GAP * median(near.map(step))
    };
    let ends: Vec<usize> = [0].into_iter().chain((1..t.len()).filter(is_gap)).chain([t.len()]).collect();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
