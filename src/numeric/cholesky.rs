//! The damped solve of the fast method: Cholesky in blocks, so that nearly all its work is a matrix [`product`].

use super::simd::kernel;
use super::{Aligned, BLOCK, Product, dot, product};

/// `UᵀU`, a symmetric positive definite matrix.
pub struct Cholesky {
    size: usize,
    /// U, with rows padded to a multiple of [`BLOCK`]. What lies below its diagonal is never read.
    upper: Aligned<f64>,
}

kernel! {
    /// Factors the rows of `block`, whose diagonal begins in the column `start`. It is a kernel only to be compiled for the
    /// widest registers.
    fn eliminate(block: &mut [f64], stride: usize, start: usize, is_definite: &mut bool) {
        for row in 0..block.len() / stride {
            let (pivot, below) = block[row * stride..].split_at_mut(stride);
            let pivot = &mut pivot[start + row..];
            let reciprocal = 1.0 / pivot[0].sqrt();
            *is_definite &= reciprocal.is_finite() && reciprocal > 0.0;
            pivot.iter_mut().for_each(|x| *x *= reciprocal);
            for (offset, line) in (1..).zip(below.chunks_exact_mut(stride)) {
                let factor = pivot[offset];
                line[start + row..].iter_mut().zip(&*pivot).for_each(|(x, p)| *x -= factor * p);
            }
        }
    }
}

impl Cholesky {
    /// Factors the matrix whose `entry(i, j)` is asked for `i ≥ j`. None if it is not positive definite.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let stride = size.next_multiple_of(BLOCK);
        let (mut upper, mut left) = (Aligned::<f64>::zeros(size * stride), vec![0.0; BLOCK * size]);
        for start in (0..size).step_by(BLOCK) {
            let (rows, (done, block)) = (BLOCK.min(size - start), upper.split_at_mut(start * stride));
            for i in start..size {
                (0..rows.min(i + 1 - start)).for_each(|row| block[row * stride + i] = entry(i, start + row));
            }
            if start > 0 {
                for (k, line) in done.chunks_exact(stride).enumerate() {
                    (0..rows).for_each(|row| left[row * start + k] = -line[start + row]);
                }
                let shape = Product { stride, accumulate: true, ..Product::new(rows, start, stride - start) };
                product(shape, &left, &done[start..], &mut block[start..]);
            }
            let mut is_definite = true;
            eliminate::<f64>(&mut block[..rows * stride], stride, start, &mut is_definite);
            if !is_definite {
                return None;
            }
        }
        Some(Self { size, upper })
    }

    /// The matrix's inverse times `right`.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut x = right.to_vec();
        let row = |i: usize| &self.upper[i * self.size.next_multiple_of(BLOCK)..][i..self.size];
        for i in 0..self.size {
            let value = x[i] / row(i)[0];
            x[i..].iter_mut().zip(row(i)).for_each(|(x, u)| *x -= value * u);
            x[i] = value;
        }
        for i in (0..self.size).rev() {
            x[i] = (x[i] - dot(&row(i)[1..], &x[i + 1..])) / row(i)[0];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_a_definite_system_of_any_size_and_refuses_an_indefinite_one() {
        let entry = |i: usize, j: usize| 1.0 / (1 + i + j) as f64 + if i == j { 0.01 } else { 0.0 };
        for size in [1, 15, 16, 17, 70] {
            let right: Vec<f64> = (0..size).map(|i| (i as f64).cos()).collect();
            let x = Cholesky::new(size, entry).unwrap().solve(&right);
            for (i, right) in right.iter().enumerate() {
                assert!(((0..size).map(|j| entry(i, j) * x[j]).sum::<f64>() - right).abs() < 1e-12);
            }
            assert!(Cholesky::new(size, |i, j| if i + 1 == size { -entry(i, j) } else { entry(i, j) }).is_none());
        }
    }
}
