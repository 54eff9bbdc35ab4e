//! What a kernel is compiled for, and where a model's numbers lie on the device.

use std::sync::Arc;

use super::program::{Operation, Program};
use crate::error::{Error, Result};
use crate::model::{Architecture, Sites, Term};

/// What WebGPU promises on every device, for one workgroup.
const MAX_UNITS: usize = 256;
const MAX_SHARED_BYTES: usize = 16 * 1024;
/// A longer layer takes too long to compile.
const MAX_OPERATIONS: usize = 1000;

/// Sizes, and offsets in a network's block of numbers. A block holds the model's weights in their own order, then
/// `W₂ᵀ`, so that neighbouring units read neighbouring numbers in both directions, then the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub dof: usize,
    pub inputs: usize,
    pub width: usize,
    /// Each velocity, and the drift of the positions: `dof + 1`.
    pub directions: usize,
    /// Of `[M | f | 1]`.
    pub columns: usize,
    /// Of a workgroup.
    pub units: usize,
    /// Whether the network reads velocities, so that the mass matrix can become singular.
    pub dense: bool,

    pub w1: usize,
    pub b1: usize,
    pub w2: usize,
    pub b2: usize,
    pub w3: usize,
    /// The weights of the masses and of the drag.
    pub explicit: usize,
    /// The number of weights.
    pub weights: usize,
    pub w2_transposed: usize,
    /// The factor of the network's output.
    pub scale: usize,
    /// Each coordinate's mass before any learned factor.
    pub masses: usize,
    /// For each coordinate, the offset of its mass's weight; then the same for drag. A missing one points to a zero.
    pub pointers: usize,
    /// The layer's.
    pub constants: usize,
    /// The length of a block.
    pub block: usize,
    pub record: Record,
}

/// Offsets among the jets that back-propagation leaves for one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Record {
    /// The constant 1.
    pub one: usize,
    pub inputs: usize,
    /// The first hidden layer.
    pub hidden: usize,
    /// The adjoints of the two hidden layers, before their softplus.
    pub first: usize,
    pub second: usize,
    /// The derivatives by `w₃` and by the explicit weights.
    pub output: usize,
    /// The squared residual, then the robust loss.
    pub loss: usize,
    pub length: usize,
}

/// Models with equal plans share their kernels, and can train side by side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub layout: Layout,
    pub operations: Arc<[Operation]>,
}

fn refusal(reason: &str) -> Error {
    Error::Backend(format!("WebGPU's kernels cannot take {reason}"))
}

/// The offsets of consecutive parts with these lengths.
fn offsets<const N: usize>(start: usize, lengths: [usize; N]) -> [usize; N] {
    let mut end = start;
    lengths.map(|length| {
        end += length;
        end - length
    })
}

impl Plan {
    /// Refuses, with the reason, a model that is not one network on the whole state or that is too large.
    pub fn new(architecture: &Architecture) -> Result<Self> {
        let term = only_term(architecture)?;
        let (dof, inputs, width) = (architecture.space.dof(), term.layer.outputs.len(), term.width);
        let (program, weights) = (Program::new(&term.layer), architecture.weight_count());
        let [w1, b1, w2, b2, w3] = term.shape().ranges().map(|range| range.start);
        let [w2_transposed, _zero, scale, masses, pointers, constants, block] =
            offsets(weights, [width * width, 1, 1, dof, 2 * dof, program.constants.len(), 0]);
        let [one, inputs_at, hidden, first, second, output, loss, length] =
            offsets(0, [1, inputs, width, width, width, weights - w3, 2, 0]);
        let (directions, columns) = (dof + 1, 2 * dof + 1);
        let layout = Layout {
            dof,
            inputs,
            width,
            directions,
            columns,
            units: width.max(inputs).max(dof * directions).max(3 * dof).next_multiple_of(4),
            dense: !term.layer.is_potential(),
            w1,
            b1,
            w2,
            b2,
            w3,
            explicit: w3 + width,
            weights,
            w2_transposed,
            scale,
            masses,
            pointers,
            constants,
            block,
            record: Record { one, inputs: inputs_at, hidden, first, second, output, loss, length },
        };
        if layout.units > MAX_UNITS || layout.shared_bytes() > MAX_SHARED_BYTES {
            return Err(refusal(&format!("a network of width {width} with {inputs} inputs on {dof} coordinates")));
        }
        if program.operations.len() > MAX_OPERATIONS {
            return Err(refusal("so long a symmetry layer"));
        }
        Ok(Self { layout, operations: program.operations.into() })
    }

    /// The block of an architecture with this plan, at these weights.
    pub fn block(&self, architecture: &Architecture, weights: &[f32]) -> Vec<f32> {
        let (n, term) = (self.layout, &architecture.terms[0]);
        let mut pointers = vec![(n.scale - 1) as f32; 2 * n.dof];
        let learned = architecture.kinetic.iter().filter(|inertia| inertia.learned);
        let masses = architecture.mass_range().zip(learned).map(|pair| (0, pair));
        let drags = architecture.drag_range().zip(&architecture.kinetic).map(|pair| (n.dof, pair));
        for (start, (weight, inertia)) in masses.chain(drags) {
            inertia.coordinates.iter().for_each(|i| pointers[start + i] = weight as f32);
        }
        let mut block = Vec::with_capacity(n.block);
        block.extend(weights);
        block.extend((0..n.width * n.width).map(|k| weights[n.w2 + k % n.width * n.width + k / n.width]));
        block.extend([0.0, term.scale as f32]);
        block.extend(architecture.base_masses().iter().map(|&mass| mass as f32));
        block.extend(pointers);
        block.extend(Program::new(&term.layer).constants);
        block
    }
}

fn only_term(architecture: &Architecture) -> Result<&Term> {
    match &architecture.terms[..] {
        [term] if term.sites != Sites::Whole => Err(refusal("a network that is shared among pairs or sites")),
        [term] if term.layer.factor.is_none() => Ok(term),
        _ => Err(refusal("a model of several networks, such as the quadratic form")),
    }
}

impl Layout {
    /// An upper bound on the workgroup memory of any kernel; WebGPU rounds each array up to 16 bytes.
    fn shared_bytes(self) -> usize {
        let Self { dof, inputs, width, directions, columns, .. } = self;
        let workspace = 3 * dof + (inputs + width) * (directions + 2) + width + dof * (directions + columns);
        let (adjoints, stages) = (dof + 4 * width.max(inputs), 9 * dof);
        4 * (workspace + adjoints.max(stages)) + 16 * 16
    }
}
