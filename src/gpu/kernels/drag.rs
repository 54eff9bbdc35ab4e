//! The force on a model: its learned drag −γm₀v.

use cubecl::prelude::*;

use super::explicit::pointer;
use super::workspace::Workspace;
use crate::gpu::plan::Layout;

/// The force on coordinate `i`.
#[cube]
pub fn drag(work: &Workspace, weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> f32 {
    let gamma = weights[base + pointer(weights, base, n.dof + i, n)];
    -gamma * weights[base + n.masses + i] * work.state[n.dof + i]
}

/// The derivative of `λᵀ force` by the weight at `offset`.
#[cube]
pub fn drag_slope(
    work: &Workspace,
    multiplier: &[f32],
    weights: &[f32],
    base: usize,
    offset: usize,
    #[comptime] n: Layout,
) -> f32 {
    let mut slope = 0.0f32;
    for i in 0..n.dof {
        if pointer(weights, base, n.dof + i, n) == offset {
            slope -= multiplier[i] * weights[base + n.masses + i] * work.state[n.dof + i];
        }
    }
    slope
}
