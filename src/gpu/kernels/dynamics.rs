//! A model's acceleration: its Lagrangian's equations, plus the force, solved.

use cubecl::prelude::*;

use super::drag::drag;
use super::forward::equations;
use super::solve::solve;
use super::workspace::Workspace;
use crate::gpu::plan::Plan;

/// Solves for the acceleration at `work.state`. Every unit of the workgroup must call it.
#[cube]
pub fn accelerate(work: &mut Workspace, weights: &[f32], base: usize, #[comptime] plan: &Plan) {
    let n = comptime![plan.layout];
    let unit = UNIT_POS as usize;
    equations(work, weights, base, plan);
    if unit < comptime![n.dof * n.directions] && unit % n.directions == n.dof {
        let i = unit / n.directions;
        let force = drag(weights, base, i, n) * work.state[n.dof + i];
        work.equations[unit] += force;
    }
    sync_cube();
    solve(work, n);
}
