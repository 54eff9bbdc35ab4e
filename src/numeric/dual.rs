//! Numbers that carry derivatives.

use num_dual::DualNum;

/// A real number, with or without derivatives.
pub trait Dual: DualNum<Primitive = f64> + Copy {}

impl<D: DualNum<Primitive = f64> + Copy> Dual for D {}
