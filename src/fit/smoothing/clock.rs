//! Time stamps whose unevenness is only rounding.

use super::Track;
use super::outliers::roughness;
use crate::statistics::{median, probes};

/// Puts the times on an even grid if they lie close to one and the path is smoother there. A camera's frames are
/// evenly spaced even where their times are written as 0.033, 0.067, 0.100.
/// Gives the grid's first time and its step, if it was taken.
pub fn even_out(track: &mut Track) -> Option<[f64; 2]> {
    let (even, step) = grid(&track.t)?;
    let ratio = |y: &Vec<f64>| {
        let [stamped, gridded] = [&track.t, &even].map(|t| {
            let at = |i: usize| roughness(t, y, std::array::from_fn(|k| i + k));
            probes(0..t.len().saturating_sub(6), 4000).map(at).collect::<Vec<f64>>()
        });
        // Wild points must not decide.
        let cap = 10.0 * median(stamped.iter().chain(&gridded).copied());
        let [stamped, gridded] = [stamped, gridded].map(|values| values.iter().map(|r| r.min(cap)).sum::<f64>());
        gridded / stamped
    };
    let is_smoother = median(track.q.iter().map(ratio)) < 0.99;
    if is_smoother {
        track.t = even;
    }
    is_smoother.then(|| [track.t[0], step])
}

/// The least-squares line of time against frame number and its slope, if no time is further from it than a third of a step.
fn grid(t: &[f64]) -> Option<(Vec<f64>, f64)> {
    let step = median(probes(1..t.len(), 1000).map(|i| t[i] - t[i - 1]));
    let mut frames = vec![0.0; t.len()];
    for i in 1..t.len() {
        frames[i] = frames[i - 1] + ((t[i] - t[i - 1]) / step).round().max(1.0);
    }
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (mid_frame, mid_time) = (mean(&frames), mean(t));
    let moment =
        |values: &[f64], mid: f64| frames.iter().zip(values).map(|(k, x)| (k - mid_frame) * (x - mid)).sum::<f64>();
    let slope = moment(t, mid_time) / moment(&frames, mid_frame);
    frames.iter_mut().for_each(|k| *k = mid_time + slope * (*k - mid_frame));
    (slope > 0.0 && frames.iter().zip(t).all(|(even, t)| (even - t).abs() < slope / 3.0)).then_some((frames, slope))
}
