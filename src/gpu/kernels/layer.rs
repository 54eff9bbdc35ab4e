//! A symmetry layer on jets, unrolled into the kernel.

use cubecl::prelude::*;

use super::elementary::{log, sin_cos};
use super::jet::{Jet, chain, constant, product};
use crate::gpu::plan::{Network, Plan};
use crate::gpu::program::Operation;

/// Writes the inputs of network `term` at `state`, and gives the factor of its output. The layer's constants start at
/// `weights[constants]`.
#[cube]
pub fn layer(
    state: &Sequence<Jet>,
    weights: &[f32],
    constants: usize,
    term: usize,
    inputs: &mut Array<Jet>,
    #[comptime] plan: &Plan,
) -> Jet {
    let mut factor = constant(1.0);
    #[unroll]
    for k in 0..comptime![plan.networks.len()] {
        if term == k {
            factor = unrolled(state, weights, constants, inputs, comptime![&plan.networks[k]]);
        }
    }
    factor
}

#[cube]
fn unrolled(
    state: &Sequence<Jet>,
    weights: &[f32],
    constants: usize,
    inputs: &mut Array<Jet>,
    #[comptime] network: &Network,
) -> Jet {
    let mut values = Sequence::<Jet>::new();
    #[unroll]
    for k in 0..state.len() {
        values.push(state[k]);
    }
    let mut factor = constant(1.0);
    #[unroll]
    for index in 0..comptime![network.operations.len()] {
        let operation = comptime![network.operations[index]];
        match operation {
            Operation::Constant(number) => values.push(constant(weights[constants + number])),
            Operation::Scale(number, x) => {
                let value = values[x] * Jet::new(weights[constants + number]);
                values.push(value);
            }
            Operation::Sum(x, y) => {
                let value = values[x] + values[y];
                values.push(value);
            }
            Operation::Difference(x, y) => {
                let value = values[x] - values[y];
                values.push(value);
            }
            Operation::Product(x, y) => {
                let value = product(values[x], values[y]);
                values.push(value);
            }
            Operation::Log(x) => {
                let slope = 1.0 / values[x].extract(0usize);
                let value = chain(values[x], log(values[x].extract(0usize)), slope, -slope * slope);
                values.push(value);
            }
            Operation::Sin(x) => {
                let (sin, cos) = sin_cos(values[x].extract(0usize));
                let value = chain(values[x], sin, cos, -sin);
                values.push(value);
            }
            Operation::Cos(x) => {
                let (sin, cos) = sin_cos(values[x].extract(0usize));
                let value = chain(values[x], cos, -sin, -cos);
                values.push(value);
            }
            Operation::Output(place, x) => inputs[place] = values[x],
            Operation::Factor(x) => factor = values[x],
        }
    }
    factor
}
