//! An encoder that writes a row only when its count changes. Such a row marks the crossing of a line between two counts.

use crate::statistics::{median, probes, quantile};

/// Each column's count, if every row has a change by one count and the rows come at uneven times.
pub fn steps(t: &[f64], columns: &[&[f64]]) -> Option<Vec<f64>> {
    let rows = probes(1..t.len(), 1000);
    let [short, long] = [0.1, 0.9].map(|share| quantile(rows.clone().map(|i| t[i] - t[i - 1]), share));
    // Where the count only ever rises, as at a picket fence, all rows are off alike.
    let reverses = |y: &&[f64]| !y.is_sorted() && !y.iter().rev().is_sorted();
    if t.len() < 30 || long < 1.3 * short || !columns.iter().any(reverses) {
        return None;
    }
    let change = |y: &[f64], i: usize| (y[i] - y[i - 1]).abs();
    let steps: Vec<f64> =
        columns.iter().map(|y| median(rows.clone().map(|i| change(y, i)).filter(|&x| x > 0.0))).collect();
    let is_one_count = |&i: &usize| {
        let counts = || columns.iter().zip(&steps).map(|(y, step)| change(y, i) / step);
        counts().all(|count| (count - count.round()).abs() < 0.1) && counts().any(|count| count.round() == 1.0)
    };
    (rows.clone().filter(is_one_count).count() * 10 >= rows.clone().count() * 9).then_some(steps)
}

/// Moves each value that has just changed by one count back to the line that it crossed.
pub fn centre(values: &mut [f64], step: f64) {
    for i in (1..values.len()).rev() {
        if (values[i] - values[i - 1]).abs() < 1.5 * step {
            values[i] = values[i].midpoint(values[i - 1]);
        }
    }
}
