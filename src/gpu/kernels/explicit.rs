//! The part of a Lagrangian outside its networks: the kinetic energy Σ½mv² with `m = m₀ exp(weight)`.

use cubecl::prelude::*;

use crate::gpu::plan::Layout;

/// The offset of coordinate `i`'s mass weight, or at `dof + i` of its drag.
#[cube]
pub fn pointer(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> usize {
    usize::cast_from(weights[base + n.pointers + i])
}

#[cube]
pub fn mass(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> f32 {
    weights[base + n.masses + i] * weights[base + pointer(weights, base, i, n)].exp()
}

/// The derivative of coordinate `i`'s mass by the weight at `offset`.
#[cube]
pub fn mass_slope(weights: &[f32], base: usize, i: usize, offset: usize, #[comptime] n: Layout) -> f32 {
    select(pointer(weights, base, i, n) == offset, mass(weights, base, i, n), 0.0f32)
}
