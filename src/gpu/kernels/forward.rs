//! The Euler–Lagrange equations `M a = f` of one state, by one workgroup.
//!
//! Each unit has two parts to play: a hidden unit of the network, and an entry of `[M | f]`. With `D²L` the second
//! derivative by the state, `Mᵢⱼ = D²L[vᵢ, vⱼ]` and `−fᵢ = D²L[vᵢ, drift] − ∂L/∂qᵢ`: each is the mixed part of a jet.

use cubecl::prelude::*;

use super::elementary::softplus;
use super::explicit::explicit_entry;
use super::jet::{Jet, jet, layer};
use super::workspace::Workspace;
use crate::gpu::plan::{Layout, Plan};

#[cube]
fn one_if(condition: bool) -> f32 {
    select(condition, 1.0f32, 0.0f32)
}

/// `Σ slope · tᵢ tⱼ` over a hidden layer: its share of the network's Hessian along two directions.
#[cube]
fn curvature(work: &Workspace, i: usize, j: usize, #[comptime] n: Layout) -> f32 {
    let mut sum = 0.0f32;
    for k in 0..n.width {
        sum += work.slope[k] * work.tangents[k * n.directions + i] * work.tangents[k * n.directions + j];
    }
    sum
}

/// From `work.state`, fills `work.equations`, each unit its own entry, with no barrier after it.
/// The network's block starts at `weights[base]`.
#[cube]
pub fn equations(work: &mut Workspace, weights: &[f32], base: usize, #[comptime] plan: &Plan) {
    let n = comptime![plan.layout];
    let unit = UNIT_POS as usize;
    let is_hidden = unit < n.width;
    let is_entry = unit < comptime![n.dof * n.directions];
    let i = unit / n.directions;
    let j = unit % n.directions;

    let mut mixed = Array::<f32>::new(n.inputs);
    if is_entry {
        let drift = one_if(j == n.dof);
        let mut values = Sequence::<Jet>::new();
        #[unroll]
        for k in 0..n.dof {
            values.push(jet(work.state[k], 0.0, drift * work.state[n.dof + k], -drift * one_if(i == k)));
        }
        #[unroll]
        for k in 0..n.dof {
            values.push(jet(work.state[n.dof + k], one_if(i == k), one_if(j == k), 0.0));
        }
        let inputs = layer(&mut values, weights, base + n.constants, plan);
        #[unroll]
        for k in 0..n.inputs {
            mixed[k] = inputs[k].extract(3usize);
        }
        if i == 0 {
            #[unroll]
            for k in 0..n.inputs {
                work.directions[k * n.directions + j] = inputs[k].extract(2usize);
            }
        }
        if unit == 0 {
            #[unroll]
            for k in 0..n.inputs {
                work.inputs[k] = inputs[k].extract(0usize);
            }
        }
    }
    sync_cube();

    // z₁ = W₁ s + b₁, and its tangents.
    let mut first_bend = 0.0f32;
    if is_hidden {
        let mut z = weights[base + n.b1 + unit];
        let mut tangent = Array::<f32>::new(n.directions);
        for k in 0..n.inputs {
            let weight = weights[base + n.w1 + k * n.width + unit];
            z += weight * work.inputs[k];
            #[unroll]
            for direction in 0..n.directions {
                tangent[direction] += weight * work.directions[k * n.directions + direction];
            }
        }
        let sigma = softplus(z);
        work.hidden[unit] = sigma.value;
        work.slope[unit] = sigma.slope;
        first_bend = sigma.bend;
        #[unroll]
        for direction in 0..n.directions {
            work.tangents[unit * n.directions + direction] = tangent[direction];
        }
    }
    sync_cube();

    // z₂ = W₂ σ(z₁) + b₂, its tangents, and u₂ = w₃ σ'(z₂).
    let mut tangent = Array::<f32>::new(n.directions);
    let mut second_bend = 0.0f32;
    if is_hidden {
        let mut z = weights[base + n.b2 + unit];
        for k in 0..n.width {
            let weight = weights[base + n.w2 + k * n.width + unit];
            z += weight * work.hidden[k];
            let through = weight * work.slope[k];
            #[unroll]
            for direction in 0..n.directions {
                tangent[direction] += through * work.tangents[k * n.directions + direction];
            }
        }
        let sigma = softplus(z);
        let output = weights[base + n.scale] * weights[base + n.w3 + unit];
        work.carry[unit] = output * sigma.slope;
        second_bend = output * sigma.bend;
    }
    sync_cube();

    // u₁ = W₂ᵀ u₂. From here `hidden` holds σ'(z₁) u₁, and `slope` a layer's weight in the Hessian.
    if is_hidden {
        let mut u = 0.0f32;
        for k in 0..n.width {
            u += weights[base + n.w2_transposed + k * n.width + unit] * work.carry[k];
        }
        work.hidden[unit] = work.slope[unit] * u;
        work.slope[unit] = first_bend * u;
    }
    sync_cube();

    let mut entry = 0.0f32;
    if is_entry {
        entry = curvature(&*work, i, j, n);
    }
    if unit < n.inputs {
        let mut slope = 0.0f32;
        for k in 0..n.width {
            slope += weights[base + n.w1 + unit * n.width + k] * work.hidden[k];
        }
        work.gradient[unit] = slope;
    }
    sync_cube();

    if is_hidden {
        work.slope[unit] = second_bend;
        #[unroll]
        for direction in 0..n.directions {
            work.tangents[unit * n.directions + direction] = tangent[direction];
        }
    }
    sync_cube();

    if is_entry {
        entry += curvature(&*work, i, j, n);
        #[unroll]
        for k in 0..n.inputs {
            entry += work.gradient[k] * mixed[k];
        }
        work.equations[unit] = select(j == n.dof, -entry, entry) + explicit_entry(weights, base, i, j, n);
    }
}
