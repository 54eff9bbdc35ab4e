//! The parts of a model outside its network: the kinetic energy Σ½mv² with `m = m₀ exp(weight)`, and the drag −γm₀v.

use cubecl::prelude::*;

use super::workspace::Workspace;
use crate::gpu::plan::Layout;

/// The offset of coordinate `i`'s mass weight, or at `dof + i` of its drag.
#[cube]
fn pointer(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> usize {
    usize::cast_from(weights[base + n.pointers + i])
}

#[cube]
fn mass(weights: &[f32], base: usize, i: usize, #[comptime] n: Layout) -> f32 {
    weights[base + n.masses + i] * weights[base + pointer(weights, base, i, n)].exp()
}

/// Their share of entry `(i, j)` of `[M | f]`.
#[cube]
pub fn explicit_entry(
    work: &Workspace,
    weights: &[f32],
    base: usize,
    i: usize,
    j: usize,
    #[comptime] n: Layout,
) -> f32 {
    let mut entry = 0.0f32;
    if j == i {
        entry = mass(weights, base, i, n);
    } else if j == n.dof {
        let drag = weights[base + pointer(weights, base, n.dof + i, n)];
        entry = -drag * weights[base + n.masses + i] * work.state[n.dof + i];
    }
    entry
}

/// The derivative of `λᵀ(f − M a)` by the explicit weight at `offset`.
#[cube]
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
        if pointer(weights, base, n.dof + i, n) == offset {
            slope -= multiplier[i] * weights[base + n.masses + i] * work.state[n.dof + i];
        }
    }
    slope
}
