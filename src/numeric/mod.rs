//! Numbers: the two precisions, lanes of samples, SIMD, small solves and named randomness. No physics.

mod aligned;
mod cholesky;
mod dual;
mod few;
mod inverse;
mod lanes;
pub(crate) mod layer_products;
mod precision;
mod product;
pub mod random;
mod real;
mod scaled;
pub mod simd;
mod tiles;
mod transpose;
mod vector;

pub use aligned::Aligned;
pub use cholesky::Cholesky;
pub use dual::Dual;
pub use few::sort_few;
pub use inverse::Inverse;
pub use lanes::{BLOCK, Lanes};
pub use precision::Precision;
pub use product::{Product, product};
pub use real::Real;
pub use scaled::{inverse_root, invert, root, solve};
pub use transpose::transpose;
pub(crate) use transpose::{pack, pack_transposed};

/// The Euclidean length.
pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// The scalar product.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// The Euclidean distance.
pub fn distance(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

/// The largest magnitude, or NaN if there is one.
pub fn largest(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |top, x| if x.abs() > top || x.is_nan() { x.abs() } else { top })
}
