//! One of a model's networks, chosen while the kernel runs, so that all share one copy of the network's code.

use cubecl::prelude::*;

use crate::gpu::plan::Plan;

/// Its sizes, and its offsets in the model's block and in a record. With a single network they are constants.
#[derive(CubeType)]
pub struct Net {
    pub inputs: usize,
    pub width: usize,
    pub w1: usize,
    pub b1: usize,
    pub w2: usize,
    pub b2: usize,
    pub w3: usize,
    pub w2_transposed: usize,
    pub scale: usize,
    pub constants: usize,
    /// In a record: the inputs, the first hidden layer, the adjoints of both layers before their softplus, and the
    /// derivatives by `w₃`.
    pub input_jets: usize,
    pub hidden: usize,
    pub first: usize,
    pub second: usize,
    pub output: usize,
}

#[cube]
impl Net {
    pub fn of(term: usize, #[comptime] plan: &Plan) -> Net {
        let mut inputs = comptime![plan.networks[0].inputs].runtime();
        let mut width = comptime![plan.networks[0].width].runtime();
        let mut w1 = comptime![plan.networks[0].start].runtime();
        let mut added = comptime![plan.networks[0].added].runtime();
        let mut record = comptime![plan.networks[0].record].runtime();
        #[unroll]
        for k in 1..comptime![plan.networks.len()] {
            if term == k {
                inputs = comptime![plan.networks[k].inputs].runtime();
                width = comptime![plan.networks[k].width].runtime();
                w1 = comptime![plan.networks[k].start].runtime();
                added = comptime![plan.networks[k].added].runtime();
                record = comptime![plan.networks[k].record].runtime();
            }
        }
        let b1 = w1 + inputs * width;
        let b2 = b1 + width + width * width;
        let hidden = record + inputs;
        Net {
            inputs,
            width,
            w1,
            b1,
            w2: b1 + width,
            b2,
            w3: b2 + width,
            w2_transposed: added,
            scale: added + width * width,
            constants: added + width * width + 1,
            input_jets: record,
            hidden,
            first: hidden + width,
            second: hidden + 2 * width,
            output: hidden + 3 * width,
        }
    }

    /// The one that the weight at `offset` belongs to, or the last.
    pub fn holding(offset: usize, #[comptime] plan: &Plan) -> Net {
        let mut term = 0usize;
        #[unroll]
        for k in 1..comptime![plan.networks.len()] {
            term += usize::cast_from(offset >= comptime![plan.networks[k].start]);
        }
        Net::of(term, plan)
    }
}
