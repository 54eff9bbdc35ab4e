//! The inverse of a small matrix in every lane, by LU with partial pivoting.
//!
//! A learned mass matrix can be indefinite, so Cholesky will not do. Rows are exchanged by selection instead of by
//! branching, which lets a block of samples share each instruction.

use super::{Lanes, Real};

/// The inverse of a `size × size` matrix, with what tells how near to singular it was.
pub struct Inverse<T, const L: usize> {
    size: usize,
    /// The matrix to invert, row-major. [`Self::invert`] leaves it as it is.
    pub matrix: Vec<Lanes<T, L>>,
    /// `[U | M⁻¹]` after `invert`.
    work: Vec<Lanes<T, L>>,
    sign: Lanes<T, L>,
}

impl<T: Real, const L: usize> Inverse<T, L> {
    /// Room for one matrix.
    pub fn new(size: usize) -> Self {
        Self { size, matrix: Lanes::zeros(size * size), work: Lanes::zeros(2 * size * size), sign: Lanes::of(1.0) }
    }

    /// Inverts `matrix`. A singular one gives entries that are not finite.
    pub fn invert(&mut self) {
        let n = self.size;
        for (i, row) in self.work.chunks_exact_mut(2 * n).enumerate() {
            row[..n].copy_from_slice(&self.matrix[i * n..][..n]);
            row[n..].fill(Lanes::zero());
            row[n + i] = Lanes::of(1.0);
        }
        self.sign = Lanes::of(1.0);
        for k in 0..n {
            let (pivot, below) = self.work[2 * n * k..].split_at_mut(2 * n);
            for row in below.chunks_exact_mut(2 * n) {
                let larger = row[k].map(T::abs) - pivot[k].map(T::abs);
                if larger.0.iter().any(|&x| x > T::of(0.0)) {
                    for (p, r) in pivot[k..].iter_mut().zip(&mut row[k..]) {
                        (*p, *r) = (larger.choose(*r, *p), larger.choose(*p, *r));
                    }
                    self.sign = larger.choose(-self.sign, self.sign);
                }
            }
            self.sign = pivot[k].choose(self.sign, -self.sign);
            let reciprocal = Lanes::of(1.0) / pivot[k];
            pivot[k + 1..].iter_mut().for_each(|p| *p = *p * reciprocal);
            for row in below.chunks_exact_mut(2 * n) {
                let factor = row[k];
                row[k + 1..].iter_mut().zip(&pivot[k + 1..]).for_each(|(r, &p)| *r -= factor * p);
            }
        }
        for k in (1..n).rev() {
            let (above, pivot) = self.work.split_at_mut(2 * n * k);
            for row in above.chunks_exact_mut(2 * n) {
                let factor = row[k];
                row[n..].iter_mut().zip(&pivot[n..2 * n]).for_each(|(r, &p)| *r -= factor * p);
            }
        }
    }

    /// `solution = M⁻¹ right`.
    pub fn solve(&self, right: &[Lanes<T, L>], solution: &mut [Lanes<T, L>]) {
        for (x, row) in solution.iter_mut().zip(self.work.chunks_exact(2 * self.size)) {
            *x = row[self.size..].iter().zip(right).fold(Lanes::zero(), |sum, (&m, &r)| sum + m * r);
        }
    }

    /// Whether the determinant in `lane` is positive.
    pub fn positive(&self, lane: usize) -> bool {
        self.sign.0[lane] > T::of(0.0)
    }

    /// Skeel's condition number ‖ |M⁻¹| |M| ‖∞ in `lane`, which a scaling of rows does not change. Infinite if singular.
    pub fn condition(&self, lane: usize) -> f64 {
        let n = self.size;
        let size = |x: &Lanes<T, L>| x.0[lane].wide().abs();
        let row_sum = |k: usize| self.matrix[k * n..][..n].iter().map(size).sum::<f64>();
        // Every row needs all of these. The first few are kept, which takes no allocation.
        let mut kept = [0.0; 16];
        kept.iter_mut().take(n).enumerate().for_each(|(k, sum)| *sum = row_sum(k));
        let rows = self.work.chunks_exact(2 * n).map(|row| {
            let sums = (0..n).map(|k| kept.get(k).copied().unwrap_or_else(|| row_sum(k)));
            row[n..].iter().zip(sums).map(|(inverse, sum)| size(inverse) * sum).sum::<f64>()
        });
        rows.map(|sum| if sum.is_nan() { f64::INFINITY } else { sum }).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::{Inverse, Lanes};

    /// With ones on the diagonal and −1 above it, the inverse is all ones from the diagonal on, and the number 2n − 1.
    #[test]
    fn the_condition_number_is_exact_whatever_the_rows_scales() {
        for n in [1, 3, 16, 19] {
            let mut inverse = Inverse::<f64, 1>::new(n);
            for i in 0..n {
                let scale = f64::from(1 << i);
                inverse.matrix[i * n + i] = Lanes([scale]);
                if i + 1 < n {
                    inverse.matrix[i * n + i + 1] = Lanes([-scale]);
                }
            }
            inverse.invert();
            assert_eq!(inverse.condition(0), (2 * n - 1) as f64);
        }
    }
}
