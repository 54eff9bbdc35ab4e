//! The inverse of a small positive matrix whose rows differ in scale by any amount.

use nalgebra::{DMatrix, DVector};

/// (matrix + damping · diagonal)⁻¹, where the diagonal's zeros stand for what is not to move.
pub fn invert(matrix: &DMatrix<f64>, diagonal: &DVector<f64>, damping: f64) -> Option<DMatrix<f64>> {
    let scales = diagonal.map(|x| if x.is_normal() { 1.0 / x.sqrt() } else { 0.0 });
    let scaled = |matrix: &DMatrix<f64>| {
        matrix.map_with_location(|i, j, x| if scales[i] * scales[j] > 0.0 { x * scales[i] * scales[j] } else { 0.0 })
    };
    let ridge = DMatrix::from_diagonal(&scales.map(|scale| if scale > 0.0 { damping } else { 1.0 }));
    Some(scaled(&(scaled(matrix) + ridge).cholesky()?.inverse()))
}
