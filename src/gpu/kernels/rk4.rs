//! Many RK4 steps of many trajectories in one dispatch, one workgroup each, with the checks of the CPU's RK4.

use cubecl::prelude::*;

use super::dynamics::accelerate;
use super::elementary::within;
use super::solve::condition;
use super::workspace::Workspace;
use crate::gpu::plan::Plan;
use crate::integrate::MAX_CONDITION;

/// A trajectory's numbers between dispatches are `q`, `v`, and then these: the bounds on `q` and on `v`, the sign of
/// `det M` at the start (0 before it is known), and its fault.
pub const STATUS: usize = 4;
/// A trajectory's output starts with its fault and its number of records.
pub const HEADER: usize = 2;

/// A fault is `4 · stage + cause`, so that the least is the earliest.
pub const DIVERGED: u32 = 1;
pub const SINGULAR: u32 = 2;
pub const UNRESOLVED: u32 = 3;
pub const NO_FAULT: u32 = 256;
const CONDITION_LIMIT: f32 = MAX_CONDITION as f32;
const FINITE: f32 = f32::MAX;

/// Whether the accelerations bend within the step by as much as they are large, and by enough to matter.
#[cube]
fn unresolved(velocities: &[f32], accelerations: &[f32], dt: f32, #[comptime] dof: usize) -> bool {
    let mut bend = 0.0f32;
    for i in 0..dof {
        let outer = accelerations[i] + accelerations[3 * dof + i];
        bend = bend.max((outer - accelerations[dof + i] - accelerations[2 * dof + i]).abs());
    }
    let mut speed = 0.0f32;
    let mut acceleration = 0.0f32;
    for i in 0..comptime![4 * dof] {
        speed = speed.max(velocities[i].abs());
        acceleration = acceleration.max(accelerations[i].abs());
    }
    bend > 0.8 * acceleration && dt * bend > 0.5 * speed
}

/// `k₁ + 2k₂ + 2k₃ + k₄` of coordinate `i`.
#[cube]
fn weighted(rates: &[f32], i: usize, #[comptime] dof: usize) -> f32 {
    rates[i] + 2.0 * (rates[dof + i] + rates[2 * dof + i]) + rates[3 * dof + i]
}

/// Takes steps `first..last` of a call that keeps `records` states, one after every `stride` steps.
#[cube(launch)]
#[allow(clippy::too_many_arguments)]
pub fn rk4(
    weights: &[f32],
    trajectories: &mut [f32],
    output: &mut [f32],
    dt: f32,
    first: usize,
    last: usize,
    stride: usize,
    records: usize,
    #[comptime] plan: Plan,
) {
    let n = comptime![plan.layout];
    let mut work = Workspace::new(n);
    let mut velocities = Shared::<[f32]>::new_slice(comptime![4 * n.dof]);
    let mut accelerations = Shared::<[f32]>::new_slice(comptime![4 * n.dof]);
    let mut faults = Shared::<[u32]>::new_slice(n.dof);

    // Unit i owns coordinate i.
    let owner = (UNIT_POS as usize) < n.dof;
    let i = (UNIT_POS as usize).min(comptime![n.dof - 1]);
    let own = CUBE_POS_X as usize * comptime![2 * n.dof + STATUS];
    let status = own + comptime![2 * n.dof];
    let header = CUBE_POS_X as usize * (records * comptime![2 * n.dof] + HEADER);
    let mut q = trajectories[own + i];
    let mut v = trajectories[own + n.dof + i];
    let mut sign = trajectories[status + 2];
    let mut fault = u32::cast_from(trajectories[status + 3]);
    if UNIT_POS == 0 && first == 0 {
        output[header + 1] = 0.0;
    }

    for step in first..last {
        let mut found = fault;
        let mut position = q;
        let mut velocity = v;
        for stage in 0..4u32 {
            if owner {
                work.state[i] = position;
                work.state[n.dof + i] = velocity;
            }
            sync_cube();
            accelerate(&mut work, weights, 0usize, &plan);
            if owner {
                let acceleration = work.acceleration(i, n);
                velocities[stage as usize * n.dof + i] = velocity;
                accelerations[stage as usize * n.dof + i] = acceleration;
                if comptime![n.dense] {
                    sign = select(sign == 0.0, work.sign[0], sign);
                    let regular = sign == work.sign[0] && within(condition(&work, i, n), CONDITION_LIMIT);
                    found = found.min(select(regular, NO_FAULT, 4 * stage + SINGULAR));
                }
                let finite = within(position, FINITE) && within(velocity, FINITE);
                found = found.min(select(finite, NO_FAULT, 4 * stage + DIVERGED));
                let ahead = select(stage == 2, dt, 0.5 * dt);
                position = q + ahead * velocity;
                velocity = v + ahead * acceleration;
            }
        }
        if owner {
            position = q + dt / 6.0 * weighted(&velocities[..], i, n.dof);
            velocity = v + dt / 6.0 * weighted(&accelerations[..], i, n.dof);
            let inside = within(position, trajectories[status]) && within(velocity, trajectories[status + 1]);
            faults[i] = found.min(select(inside, NO_FAULT, comptime![20 + DIVERGED]));
        }
        sync_cube();
        // A trajectory that has stopped stays at its last good state; its workgroup must keep meeting the barriers.
        if owner && fault == NO_FAULT {
            if unresolved(&velocities[..], &accelerations[..], dt, n.dof) {
                fault = comptime![16 + UNRESOLVED].runtime();
            }
            for k in 0..n.dof {
                fault = fault.min(faults[k]);
            }
            if fault == NO_FAULT {
                q = position;
                v = velocity;
                if step % stride == stride - 1 {
                    let record = header + HEADER + step / stride * comptime![2 * n.dof];
                    output[record + i] = q;
                    output[record + n.dof + i] = v;
                    if i == 0 {
                        output[header + 1] = f32::cast_from(step / stride + 1);
                    }
                }
            }
        }
    }

    if owner {
        trajectories[own + i] = q;
        trajectories[own + n.dof + i] = v;
    }
    if UNIT_POS == 0 {
        trajectories[status + 2] = sign;
        trajectories[status + 3] = f32::cast_from(fault);
        output[header] = f32::cast_from(fault);
    }
}
