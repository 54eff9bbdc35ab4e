//! The measurements that a prediction is judged by.

use super::smoothing::{CompleteRows, Motion, any_times};
use crate::recording::Recording;

/// One run from its first held-out row on, at every time at which any coordinate was measured.
#[derive(Debug)]
pub struct HeldOut {
    /// The recording's own times.
    pub t: Vec<f64>,
    /// `[coordinate][row]`, with NaN for a missing sample and for a wild point.
    values: Vec<Vec<f64>>,
    /// For each coordinate that is an angle, a full turn.
    turns: Vec<Option<f64>>,
    /// What turns each coordinate into the unit of a distance.
    scales: Vec<f64>,
}

impl HeldOut {
    /// One for each run of the complete rows.
    pub fn of_all(recording: &Recording, rows: &CompleteRows, motion: &Motion) -> Vec<Self> {
        let order = recording.coordinates();
        let of_run = |run: usize| {
            let (complete, split) = (&rows.runs[run].t, &motion.splits[run]);
            let channels = || order.iter().map(|&i| &recording.runs()[rows.origins[run]][i]);
            let t = any_times(channels(), complete.get(split.cut).copied().unwrap_or(f64::INFINITY));
            let mut values: Vec<Vec<f64>> = channels().map(|series| series.at(&t).collect()).collect();
            for &wild in split.wild.iter().filter(|&&row| row >= split.cut) {
                let row = t.partition_point(|&t| t < complete[wild]);
                values.iter_mut().for_each(|column| column[row] = f64::NAN);
            }
            let scales = (0..order.len()).map(|i| rows.scale(i)).collect();
            Self { t, values, scales, turns: rows.coordinates.iter().map(|coordinate| coordinate.turn).collect() }
        };
        (0..rows.runs.len()).map(of_run).collect()
    }

    /// The distance of the `predicted` coordinates from those that were measured in a row; none if none was.
    pub fn miss(&self, predicted: impl Fn(usize) -> f64, row: usize) -> Option<f64> {
        let measured = (0..self.values.len()).filter(|&i| !self.values[i][row].is_nan());
        measured
            .map(|i| (self.scales[i] * self.residual(i, row, predicted(i))).powi(2))
            .reduce(|sum, square| sum + square)
            .map(f64::sqrt)
    }

    /// A measurement; NaN where there is none.
    pub fn value(&self, coordinate: usize, row: usize) -> f64 {
        self.values[coordinate][row]
    }

    /// A measurement less its prediction; NaN where there is none.
    pub fn residual(&self, coordinate: usize, row: usize, predicted: f64) -> f64 {
        let apart = self.values[coordinate][row] - predicted;
        self.turns[coordinate].map_or(apart, |turn| apart - turn * (apart / turn).round())
    }

    /// How many complete rows the measured values of the first `rows` are worth.
    pub fn weight(&self, rows: usize) -> f64 {
        let measured = self.values.iter().flat_map(|column| &column[..rows]).filter(|value| !value.is_nan());
        measured.count() as f64 / self.values.len() as f64
    }

    /// Each coordinate's sum of squares about its mean. An angle that winds counts as one spread evenly.
    pub fn squares(&self) -> impl Iterator<Item = f64> {
        self.values.iter().zip(&self.turns).zip(&self.scales).map(|((column, turn), scale)| {
            let measured = || column.iter().filter(|value| !value.is_nan());
            let count = measured().count() as f64;
            let mean = measured().sum::<f64>() / count;
            let most = turn.map_or(f64::MAX, |turn| count * turn * turn / 12.0);
            measured().map(|value| (value - mean).powi(2)).sum::<f64>().min(most) * scale * scale
        })
    }
}
