//! Inverses of small symmetric matrices whose rows differ widely in size.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// Of the damped matrix with ones on its diagonal, and the scales that make it so.
fn factors(matrix: &DMatrix<f64>, diagonal: &DVector<f64>, damping: f64) -> Option<(Cholesky<f64, Dyn>, DVector<f64>)> {
    let scales = diagonal.map(|x| if x.is_normal() { 1.0 / x.sqrt() } else { 0.0 });
    let scaled = matrix.map_with_location(|i, j, x| match scales[i] * scales[j] {
        0.0 => f64::from(i == j),
        scale => x * scale + if i == j { damping } else { 0.0 },
    });
    Some((scaled.cholesky()?, scales))
}

/// W with WᵀW = (matrix + damping · diagonal)⁻¹, where the diagonal's zeros stand for what is not to move. A product
/// with W loses half as many digits as one with that inverse.
pub fn inverse_root(matrix: &DMatrix<f64>, diagonal: &DVector<f64>, damping: f64) -> Option<DMatrix<f64>> {
    let (factors, scales) = factors(matrix, diagonal, damping)?;
    factors.l_dirty().solve_lower_triangular(&DMatrix::from_diagonal(&scales))
}

/// That inverse.
pub fn invert(matrix: &DMatrix<f64>, diagonal: &DVector<f64>, damping: f64) -> Option<DMatrix<f64>> {
    inverse_root(matrix, diagonal, damping).map(|root| root.tr_mul(&root))
}

/// Its product with `right`, in a tenth of the time.
pub fn solve(
    matrix: &DMatrix<f64>,
    diagonal: &DVector<f64>,
    damping: f64,
    right: &DVector<f64>,
) -> Option<DVector<f64>> {
    let (factors, scales) = factors(matrix, diagonal, damping)?;
    Some(factors.solve(&right.component_mul(&scales)).component_mul(&scales))
}

/// A matrix R with RRᵀ = `covariance`, whose entries may be of any sizes.
pub fn root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let sizes = covariance.diagonal().map(|own| if own.is_normal() && own > 0.0 { own.sqrt() } else { 0.0 });
    let scaled = covariance
        .map_with_location(|i, j, own| Some(own / (sizes[i] * sizes[j])).filter(|x| x.is_finite()).unwrap_or(0.0));
    let damped = scaled + DMatrix::identity(sizes.len(), sizes.len()) * 1e-10;
    damped.cholesky().map_or(DMatrix::from_diagonal(&sizes), |own| DMatrix::from_diagonal(&sizes) * own.l())
}
