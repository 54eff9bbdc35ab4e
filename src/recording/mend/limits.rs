//! A sensor that cannot read beyond a floor or a ceiling, and writes that value instead.

use crate::statistics::{median, probes, quantile, range};

/// The fewest rows of one visit to a limit, and the fewest visits.
const FEWEST: [usize; 2] = [3, 2];

/// The least and the greatest value, where the path runs into it at speed and stays there.
pub fn of(y: &[f64]) -> Vec<f64> {
    let (low, high) = range(y);
    [low, high].into_iter().filter(|&level| high > low && is_limit(y, level, high - low)).collect()
}

fn is_limit(y: &[f64], level: f64, width: f64) -> bool {
    let is_visit = |&i: &usize| y[i] == level && y[i - 1] != level && y[i..i + FEWEST[0]].iter().all(|&x| x == level);
    let visits: Vec<usize> = (2..y.len().saturating_sub(FEWEST[0])).filter(is_visit).collect();
    if visits.len() < FEWEST[1] {
        return false;
    }
    let steps =
        || probes(1..y.len(), 2000).filter(|&i| y[i] != level && y[i - 1] != level).map(|i| (y[i] - y[i - 1]).abs());
    let resolution = y.iter().map(|x| (x - level).abs()).filter(|&x| x > 0.0).fold(width, f64::min);
    let depth = (3.0 * resolution).max(0.02 * width).min(0.3 * width);
    let [at, near] = [0.0, depth].map(|depth| y.iter().filter(|&&x| (x - level).abs() <= depth).count());
    let arrival = median(visits.iter().map(|&i| (y[i - 2] - y[i - 1]).abs()));
    // At a true turning point the path slows down, so it spends about as long near the value as at it.
    at > 2 * (near - at) && arrival > 0.15 * quantile(steps(), 0.75)
}
