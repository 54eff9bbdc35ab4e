//! The gradient of `λᵀ(f − M a)` by the weights, with `λ` and `a` held fixed, by one workgroup.
//!
//! That scalar is minus the mixed part of `L` at the jet `(q − λε₁ε₂ + vε₂, v + λε₁ + aε₂)`, so this is ordinary
//! back-propagation on jets. It leaves a record in which each weight's derivative is the dot product of two jets.

use cubecl::prelude::*;

use super::drag::drag_slope;
use super::elementary::softplus;
use super::explicit::explicit_slope;
use super::jet::{Jet, chain, constant, jet, layer, pull_back};
use super::workspace::Workspace;
use crate::gpu::plan::{Layout, Plan};

#[derive(CubeType)]
pub struct Adjoints {
    /// The multiplier `λ`.
    pub multiplier: Shared<[f32]>,
    /// One layer at a time.
    jets: Shared<[Jet]>,
}

#[cube]
impl Adjoints {
    pub fn new(#[comptime] plan: &Plan) -> Adjoints {
        let n = comptime![plan.layout];
        Adjoints {
            multiplier: Shared::<[f32]>::new_slice(n.dof),
            jets: Shared::<[Jet]>::new_slice(comptime![n.width.max(n.inputs)]),
        }
    }

    /// Column `unit` of the `rows × width` matrix at `weights[start]`, applied to the present layer.
    fn apply(&self, weights: &[f32], start: usize, #[comptime] rows: usize, #[comptime] width: usize) -> Jet {
        let mut sum = Jet::new(0.0f32);
        if (UNIT_POS as usize) < width {
            for k in 0..rows {
                sum += self.jets[k] * Jet::new(weights[start + k * width + UNIT_POS as usize]);
            }
        }
        sum
    }

    /// Makes each unit's `value` the present layer.
    fn publish(&mut self, value: Jet, #[comptime] width: usize) {
        sync_cube();
        if (UNIT_POS as usize) < width {
            self.jets[UNIT_POS as usize] = value;
        }
        sync_cube();
    }
}

/// After `accelerate`, and with `adjoints.multiplier` set, writes the record that starts at `records[record]`.
#[cube]
pub fn back_propagate(
    work: &Workspace,
    adjoints: &mut Adjoints,
    weights: &[f32],
    base: usize,
    records: &mut [Jet],
    record: usize,
    #[comptime] plan: &Plan,
) {
    let n = comptime![plan.layout];
    let unit = UNIT_POS as usize;
    if unit == 0 {
        let mut values = Sequence::<Jet>::new();
        #[unroll]
        for k in 0..n.dof {
            values.push(jet(work.state[k], 0.0, work.state[n.dof + k], -adjoints.multiplier[k]));
        }
        #[unroll]
        for k in 0..n.dof {
            values.push(jet(work.state[n.dof + k], adjoints.multiplier[k], work.acceleration(k, n), 0.0));
        }
        let inputs = layer(&mut values, weights, base + n.constants, plan);
        #[unroll]
        for k in 0..n.inputs {
            adjoints.jets[k] = inputs[k];
        }
        records[record + n.record.one] = constant(1.0);
    }
    if n.explicit + unit < n.weights {
        let slope = explicit_slope(work, &adjoints.multiplier[..], weights, base, n.explicit + unit, n)
            + drag_slope(work, &adjoints.multiplier[..], weights, base, n.explicit + unit, n);
        records[record + n.record.output + n.width + unit] = constant(slope);
    }
    sync_cube();
    if unit < n.inputs {
        records[record + n.record.inputs + unit] = adjoints.jets[unit];
    }

    // The units beyond the width repeat the last one's reads, and write nothing.
    let own = base + unit.min(comptime![n.width - 1]);
    let z1 = adjoints.apply(weights, base + n.w1, n.inputs, n.width) + constant(weights[own + n.b1]);
    let sigma1 = softplus(z1.extract(0usize));
    let hidden = chain(z1, sigma1.value, sigma1.slope, sigma1.bend);
    adjoints.publish(hidden, n.width);

    let z2 = adjoints.apply(weights, base + n.w2, n.width, n.width) + constant(weights[own + n.b2]);
    let sigma2 = softplus(z2.extract(0usize));
    let scale = weights[base + n.scale];
    let second = pull_back(z2, &sigma2, jet(0.0, 0.0, 0.0, -scale * weights[own + n.w3]));
    adjoints.publish(second, n.width);

    let first = pull_back(z1, &sigma1, adjoints.apply(weights, base + n.w2_transposed, n.width, n.width));
    if unit < n.width {
        let output = chain(z2, sigma2.value, sigma2.slope, sigma2.bend);
        records[record + n.record.hidden + unit] = hidden;
        records[record + n.record.first + unit] = first;
        records[record + n.record.second + unit] = second;
        records[record + n.record.output + unit] = constant(-scale * output.extract(3usize));
    }
}

/// The two jets of a record whose product is the derivative by one weight or, just past the weights, a loss.
#[derive(CubeType)]
pub struct Factors {
    left: usize,
    right: usize,
}

#[cube]
impl Factors {
    pub fn of(offset: usize, #[comptime] n: Layout) -> Factors {
        let mut left = n.record.one.runtime();
        let mut right = n.record.output + offset - n.w3;
        if offset < n.w2 {
            left = select(offset < n.b1, n.record.inputs + offset / n.width, left);
            right = n.record.first + offset % n.width;
        } else if offset < n.w3 {
            left = select(offset < n.b2, n.record.hidden + (offset - n.w2) / n.width, left);
            right = n.record.second + offset % n.width;
        }
        Factors { left, right }
    }

    /// In the record that starts at `records[record]`.
    pub fn product(&self, records: &[Jet], record: usize) -> f32 {
        records[record + self.left].dot(records[record + self.right])
    }

    /// Summed over the records with the numbers `first..last`.
    pub fn sum(&self, records: &[Jet], first: usize, last: usize, #[comptime] n: Layout) -> f32 {
        let mut sum = 0.0f32;
        for index in first..last {
            sum += self.product(records, index * n.record.length);
        }
        sum
    }
}
