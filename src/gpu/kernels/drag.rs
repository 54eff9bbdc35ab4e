//! The force on a model: its learned drag −γm₀v.

use cubecl::prelude::*;

use super::explicit::pointer;
use crate::gpu::plan::Layout;

/// The force on coordinate `i`, for each unit of its velocity.
#[cube]
pub fn drag(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> f32 {
    -weights[base + pointer(weights, base, n.dof + i, n)] * weights[base + n.masses + i]
}

/// The derivative of that by the weight at `offset`.
#[cube]
pub fn drag_slope(weights: &[f32], base: usize, i: usize, offset: usize, #[comptime] n: Layout) -> f32 {
    select(pointer(weights, base, n.dof + i, n) == offset, -weights[base + n.masses + i], 0.0f32)
}
