//! A recorded input as a function of the time.

use std::sync::Arc;

use super::force::Input;

/// Cubic pieces through samples, with the slopes of the parabolas through each three. It keeps its first value before
/// them, and its last after them.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    t: Arc<[f64]>,
    values: Arc<[f64]>,
}

/// The part of a signal between two samples.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    start: f64,
    /// Where the next one begins.
    pub end: f64,
    /// Of the powers of the time since its start.
    coefficients: [f64; 4],
}

impl Piece {
    /// The value.
    pub fn at(&self, t: f64) -> f64 {
        self.coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * (t - self.start) + coefficient)
    }
}

impl Signal {
    /// One value for each of the rising times. Without any it is zero.
    pub fn new(t: Vec<f64>, values: Vec<f64>) -> Self {
        Self { t: t.into(), values: values.into() }
    }

    /// Its times and its values.
    pub fn samples(&self) -> (&[f64], &[f64]) {
        (&self.t, &self.values)
    }

    /// The piece that holds `t` and what follows it.
    pub fn piece(&self, t: f64) -> Piece {
        let (times, values) = self.samples();
        let next = times.partition_point(|&own| own <= t);
        let end = times.get(next).copied().unwrap_or(f64::INFINITY);
        if next == 0 || next == times.len() {
            let value = values.get(next.saturating_sub(1)).copied().unwrap_or(0.0);
            return Piece { start: t, end, coefficients: [value, 0.0, 0.0, 0.0] };
        }
        let (start, length, chord) = (times[next - 1], end - times[next - 1], self.chord(next));
        let [first, last] = [next - 1, next].map(|i| self.slope(i));
        let bends = [(3.0 * chord - 2.0 * first - last) / length, (first + last - 2.0 * chord) / (length * length)];
        Piece { start, end, coefficients: [values[next - 1], first, bends[0], bends[1]] }
    }

    /// The slope from the sample before `i` to that one.
    fn chord(&self, i: usize) -> f64 {
        (self.values[i] - self.values[i - 1]) / (self.t[i] - self.t[i - 1])
    }

    fn slope(&self, i: usize) -> f64 {
        if self.t.len() < 3 {
            return self.chord(1);
        }
        let (t, middle) = (&self.t, i.clamp(1, self.t.len() - 2));
        let half_bend = (self.chord(middle + 1) - self.chord(middle)) / (t[middle + 1] - t[middle - 1]);
        self.chord(middle) + half_bend * (2.0 * t[i] - t[middle - 1] - t[middle])
    }

    /// The inputs of a `Dynamics`.
    pub fn input(all: Vec<Self>) -> Input {
        Box::new(move |t, u| u.iter_mut().zip(&all).for_each(|(u, signal)| *u = signal.piece(t).at(t)))
    }
}
