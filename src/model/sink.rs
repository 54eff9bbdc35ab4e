//! Where derivatives by the weights go.

use crate::numeric::{BLOCK, Lanes, Real};

/// Where a backward pass puts its result.
pub enum Sink<'a, T> {
    /// Summed over the samples, until [`Batch::drain`](super::Batch::drain).
    Sum,
    /// Added to `jacobian[weight · stride + lane]`.
    PerSample {
        /// The matrix.
        jacobian: &'a mut [T],
        /// The distance between its rows.
        stride: usize,
    },
}

impl<T: Real> Sink<'_, T> {
    /// Takes the slope by a weight outside the networks, whose own `sum` serves [`Sink::Sum`].
    pub(super) fn add(&mut self, weight: usize, slope: Lanes<T, BLOCK>, sum: &mut f64) {
        match self {
            Self::Sum => *sum += slope.total(),
            Self::PerSample { jacobian, stride } => {
                let row = &mut jacobian[weight * *stride..];
                (Lanes::read(row, 0) + slope).write(row, 0);
            }
        }
    }
}
