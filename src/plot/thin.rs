//! Fewer points for drawing, without losing a peak or a corner.

/// The largest of each `run` values, at the time of the run's last one. The first value stays on its own.
pub fn peaks(times: &[f64], values: &[f64], run: usize) -> (Vec<f64>, Vec<f64>) {
    let count = times.len().min(values.len());
    let ends = (0..count).filter(|&i| i % run.max(1) == 0 || i + 1 == count);
    let mut from = 0;
    ends.map(|end| {
        (times[end], values[std::mem::replace(&mut from, end + 1)..=end].iter().copied().fold(0.0, f64::max))
    })
    .unzip()
}

/// The rows of a path `[time][coordinate]` between which straight, steady motion stays within about `tolerance` of it.
///
/// Over n equal steps a chord departs from the path by n²/8 times the largest second difference.
pub fn corners(path: &[f64], width: usize, tolerance: f64) -> Vec<usize> {
    let rows = path.len() / width.max(1);
    let (mut kept, mut sharpest) = (Vec::new(), 0.0_f64);
    for row in 0..rows {
        if let Some(&last) = kept.last().filter(|_| row + 1 < rows) {
            let bend = |i: usize| (path[i - width] - 2.0 * path[i] + path[i + width]).abs();
            sharpest = (row * width..(row + 1) * width).map(bend).fold(sharpest, f64::max);
            let steps = (row + 1 - last) as f64;
            if sharpest * steps * steps / 8.0 <= tolerance {
                continue;
            }
        }
        kept.push(row);
        sharpest = 0.0;
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_of_one_step_survives() {
        let times: Vec<f64> = (0..10_000).map(f64::from).collect();
        for spike in [0, 1, 4_321, 9_999] {
            let values: Vec<f64> = (0..10_000).map(|i| if i == spike { 5.0 } else { 1.0 }).collect();
            let (t, thinned) = peaks(&times, &values, 64);
            let at = thinned.iter().position(|&value| value == 5.0).unwrap();
            assert!(t.len() < 160 && (0.0..64.0).contains(&(t[at] - f64::from(spike))));
        }
    }

    #[test]
    fn chords_stay_within_the_tolerance() {
        // A slow arc, and a sharp dip a few steps wide.
        let height = |t: f64| (t / 500.0).sin() - 1.0 / (1.0 + ((t - 2000.0) / 5.0).powi(2));
        let path: Vec<f64> = (0..5000).map(|i| height(f64::from(i))).collect();
        let kept = corners(&path, 1, 1e-3);
        assert!(kept.len() < 200 && kept[0] == 0 && kept.ends_with(&[4999]));
        for pair in kept.windows(2) {
            let slope = (path[pair[1]] - path[pair[0]]) / (pair[1] - pair[0]) as f64;
            assert!((pair[0]..pair[1]).all(|i| (path[pair[0]] + slope * (i - pair[0]) as f64 - path[i]).abs() <= 1e-3));
        }
    }
}
