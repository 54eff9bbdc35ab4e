//! The part of a Lagrangian outside its network: the kinetic energy Σ½mv² with `m = m₀ exp(weight)`.

use cubecl::prelude::*;

use super::workspace::Workspace;
use crate::gpu::plan::Layout;

/// The offset of coordinate `i`'s mass weight, or at `dof + i` of its drag.
#[cube]
pub fn pointer(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> usize {
    usize::cast_from(weights[base + n.pointers + i])
}

#[cube]
fn mass(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> f32 {
    weights[base + n.masses + i] * weights[base + pointer(weights, base, i, n)].exp()
}

/// Its share of entry `(i, j)` of `[M | f]`.
#[cube]
pub fn explicit_entry(weights: &[f32], base: usize, i: usize, j: usize, #[comptime] n: Layout) -> f32 {
    let mut entry = 0.0f32;
    if j == i {
        entry = mass(weights, base, i, n);
    }
    entry
}

/// The derivative of `λᵀ(f − M a)` by the weight at `offset`, if that is of a mass.
#[cube]
#[allow(clippy::needless_range_loop, reason = "a kernel has no iterators")]
pub fn explicit_slope(
    work: &Workspace,
    multiplier: &[f32],
    weights: &[f32],
    base: usize,
    offset: usize,
    #[comptime] n: Layout,
) -> f32 {
    let mut slope = 0.0f32;
    for i in 0..n.dof {
        if pointer(weights, base, i, n) == offset {
            slope -= multiplier[i] * mass(weights, base, i, n) * work.acceleration(i, n);
        }
    }
    slope
}
