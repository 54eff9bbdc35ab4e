//! Wild points, where a tracker slipped: rows whose removal makes the path around them smooth again.

use std::cell::OnceCell;
use std::ops::Range;

use super::Track;
use super::gaps::stretches;
use super::passes::Passes;
use crate::statistics::{median, spread};

/// Rows in one stencil.
const STENCIL: usize = 7;
/// Rows over which the noise counts as constant.
const BLOCK: usize = 96;
/// The limit on the roughness, in medians: about 6 standard deviations of normal noise.
const LIMIT: f64 = 9.0;
/// A rough patch longer than this is a feature of the motion.
const MAX_PATCH: usize = 80;

/// The sixth divided difference over seven rows, scaled so that it is as large as the noise in one of them.
pub fn roughness(t: &[f64], y: &[f64], rows: [usize; STENCIL]) -> f64 {
    let scale = 1.0 / (t[rows[STENCIL - 1]] - t[rows[0]]);
    let u = rows.map(|row| (t[row] - t[rows[0]]) * scale);
    let (mut sum, mut norm) = (0.0, 0.0);
    for (j, row) in rows.into_iter().enumerate() {
        let weight = 1.0 / (0..STENCIL).map(|k| if k == j { 1.0 } else { u[j] - u[k] }).product::<f64>();
        sum += weight * (y[row] - y[rows[STENCIL / 2]]);
        norm += weight * weight;
    }
    sum.abs() / norm.sqrt()
}

/// Removes the rows in which any coordinate is wild, and gives their numbers.
pub fn remove(track: &mut Track) -> Vec<usize> {
    let stretches = stretches(&track.t);
    let passes = OnceCell::new();
    let is_pass = |patch: &Range<usize>| passes.get_or_init(|| Passes::of(track)).has(patch);
    let mut wild: Vec<usize> = track.q.iter().flat_map(|y| find(&track.t, y, &stretches, &is_pass)).collect();
    wild.sort_unstable();
    wild.dedup();
    track.remove(&wild);
    wild
}

fn find(t: &[f64], y: &[f64], stretches: &[Range<usize>], is_pass: &dyn Fn(&Range<usize>) -> bool) -> Vec<usize> {
    let firsts = |stretch: &Range<usize>| stretch.start..stretch.end.saturating_sub(STENCIL - 1);
    let mut rough = vec![f64::NAN; t.len()];
    for i in stretches.iter().flat_map(firsts) {
        rough[i] = roughness(t, y, std::array::from_fn(|k| i + k));
    }
    // Nothing is wild that is tiny beside the motion, or within the resolution of a sensor that counts in steps.
    let resolution =
        y.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0).fold(f64::MAX, f64::min);
    let size = spread(y);
    let coarsest = if y.windows(2).any(|pair| pair[0] == pair[1]) { 0.25 } else { 0.02 };
    let floor = (LIMIT * median(rough.iter().copied())).max(2e-3 * size).max(resolution.min(coarsest * size) * 2.0);
    let limits: Vec<f64> = rough.chunks(BLOCK).map(|block| floor.max(LIMIT * median(block.iter().copied()))).collect();

    let mut wild = Vec::new();
    for stretch in stretches {
        let suspects: Vec<usize> = firsts(stretch).filter(|&i| rough[i] > limits[i / BLOCK]).collect();
        for patch in suspects.chunk_by(|a, b| b - a <= STENCIL) {
            let (first, last) = (patch[0], patch[patch.len() - 1]);
            if last - first < MAX_PATCH && !is_pass(&(first..last + STENCIL)) {
                wild.extend(explain(t, y, first..last + STENCIL, stretch, limits[first / BLOCK]));
            }
        }
    }
    wild
}

/// The fewest rows of `patch` without which the path is smooth. Each round removes the burst of adjacent rows that
/// lowers the excess roughness most for its length.
fn explain(t: &[f64], y: &[f64], patch: Range<usize>, stretch: &Range<usize>, limit: f64) -> Vec<usize> {
    let around = patch.start.saturating_sub(STENCIL).max(stretch.start)..(patch.end + STENCIL).min(stretch.end);
    let excess = |rows: &[usize]| {
        let stencils = rows.array_windows().map(|&stencil| roughness(t, y, stencil) / limit);
        stencils
            .map(|rough| if rough > 1.0 { 1.0 + rough.ln() } else { 0.5 * rough * rough })
            .fold((0.0, true), |(sum, smooth), cost| (sum + cost, smooth && cost < 1.0))
    };
    let mut kept: Vec<usize> = around.clone().collect();
    let mut trial = Vec::new();
    loop {
        let (cost, smooth) = excess(&kept);
        if smooth {
            return around.filter(|row| !kept.contains(row)).collect();
        }
        let mut best = (0.0, 0..0);
        for length in 1..=4 {
            for at in (0..(kept.len() + 1).saturating_sub(length)).filter(|&at| patch.contains(&kept[at])) {
                trial.clone_from(&kept);
                trial.drain(at..at + length);
                let gain = (cost - excess(&trial).0) / length as f64;
                if gain > best.0 && trial.len() >= STENCIL {
                    best = (gain, at..at + length);
                }
            }
            // Most slips are one row long.
            if best.0 > 0.7 * cost {
                break;
            }
        }
        if best.1.is_empty() || 2 * (around.len() - kept.len()) > patch.len() {
            // No few rows are to blame: the path jumps. Leaving out the patch makes it a gap.
            return patch.collect();
        }
        kept.drain(best.1);
    }
}
