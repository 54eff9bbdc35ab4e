//! Draws a sample, solves for its acceleration and back-propagates, all in one workgroup.

use cubecl::prelude::*;

use super::adjoints::Adjoints;
use super::backward::back_propagate;
use super::draw::{drawn, word};
use super::dynamics::accelerate;
use super::elementary::robust_loss;
use super::jet::{Jet, constant};
use super::workspace::Workspace;
use crate::gpu::plan::{Layout, Plan};

/// Predicted minus measured acceleration.
#[cube]
fn residual(work: &Workspace, i: usize, #[comptime] n: Layout) -> f32 {
    work.acceleration(i, n) - work.state[comptime![2 * n.dof] + i]
}

/// Workgroup `(x, y)` takes sample `first + x` of network `y`, whose block starts at `weights[y · stride]`.
///
/// Each pass leaves a record, `[pass][network][sample]`. With the residual `r` and its weight `ω = 1/(1 + |r|²/c²)`,
/// pass 0 gives `ω Jᵀr`, and pass `1 + i` row `i` of `√ω J`. With no pass, only the losses are written.
#[cube(launch)]
#[allow(clippy::too_many_arguments)]
pub fn sample(
    weights: &[f32],
    table: &[f32],
    draws: &[u32],
    records: &mut [Jet],
    stride: usize,
    later: u32,
    first: u32,
    passes: usize,
    inverse_robust: f32,
    #[comptime] plan: Plan,
) {
    let n = comptime![plan.layout];
    let unit = UNIT_POS as usize;
    let base = CUBE_POS_Y as usize * stride;
    let mut work = Workspace::new(n);
    let mut adjoints = Adjoints::new(&plan);
    let mut multipliers = Shared::<[f32]>::new_slice(n.dof);

    if unit < comptime![3 * n.dof] {
        work.state[unit] =
            drawn(table, draws, CUBE_POS_Y as usize * word::LENGTH, later, first + CUBE_POS_X, unit, n.dof);
    }
    sync_cube();
    accelerate(&mut work, weights, base, &plan);

    let mut square = 0.0f32;
    if unit < n.dof {
        for i in 0..n.dof {
            square += residual(&work, i, n) * residual(&work, i, n);
        }
    }
    let growth = 1.0 + square * inverse_robust;
    let own = (CUBE_POS_Y * CUBE_COUNT_X + CUBE_POS_X) as usize;
    if unit == 0 {
        let losses = own * n.record + comptime![1 + n.weights - n.explicit];
        records[own * n.record] = constant(1.0);
        records[losses] = constant(square);
        records[losses + 1] = constant(robust_loss(square, growth));
    }

    for pass in 0..passes {
        if unit < n.dof {
            let mut multiplier = 0.0f32;
            if pass == 0 {
                for i in 0..n.dof {
                    multiplier += work.inverse(i, unit, n) * residual(&work, i, n) / growth;
                }
            } else {
                multiplier = work.inverse(pass - 1, unit, n) / growth.sqrt();
            }
            multipliers[unit] = multiplier;
        }
        sync_cube();
        let record = (pass * (CUBE_COUNT_X * CUBE_COUNT_Y) as usize + own) * n.record;
        back_propagate(&work, &mut adjoints, &multipliers[..], weights, base, records, record, &plan);
    }
}
