//! The three products of a dense layer. Its weights are packed, `[output / BLOCK][input][BLOCK]`. Each product has a
//! layout of its own, so that the strides in its inner loop are constants.

use super::BLOCK;
use super::simd::kernel;
use super::tiles::{Layout, fits, multiply};

/// The sizes of a layer, and of what passes through it.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub inputs: usize,
    pub outputs: usize,
    /// Vectors for each sample: a value and its tangents.
    pub channels: usize,
}

impl Pass {
    #[inline(always)]
    fn check(self) {
        let (units, depth) = (self.inputs.max(self.outputs), self.channels.saturating_mul(BLOCK));
        assert!(self.inputs.min(self.outputs) > 0 && fits(units, units.max(depth)));
    }
}

/// Weights times channels `[channel][unit][lane]`.
#[derive(Clone, Copy)]
struct OfBlock(Pass);

// SAFETY, of all three: offsets are linear but for packed rows, which are so within a block and then jump ahead.
// `Pass::check` rules out overflow, and the empty blocks that would make them fall.
unsafe impl Layout for OfBlock {
    #[inline(always)]
    fn size(self) -> [usize; 3] {
        [self.0.outputs, self.0.inputs, self.0.channels * BLOCK]
    }
    #[inline(always)]
    fn row(self, row: usize) -> [usize; 2] {
        [row / BLOCK * BLOCK * self.0.inputs + row % BLOCK, row * BLOCK]
    }
    #[inline(always)]
    fn steps(self) -> [usize; 2] {
        [BLOCK; 2]
    }
    #[inline(always)]
    fn block(self, channel: usize) -> [usize; 2] {
        [channel * self.0.inputs * BLOCK, channel * self.0.outputs * BLOCK]
    }
    #[inline(always)]
    fn accumulates(self) -> bool {
        false
    }
}

/// Channels `[channel][unit]`, with the units padded to a multiple of [`BLOCK`], times weights.
#[derive(Clone, Copy)]
struct OfSample(Pass);

unsafe impl Layout for OfSample {
    #[inline(always)]
    fn size(self) -> [usize; 3] {
        [self.0.channels, self.0.inputs, self.0.outputs.next_multiple_of(BLOCK)]
    }
    #[inline(always)]
    fn row(self, channel: usize) -> [usize; 2] {
        [channel * self.0.inputs.next_multiple_of(BLOCK), channel * self.0.outputs.next_multiple_of(BLOCK)]
    }
    #[inline(always)]
    fn steps(self) -> [usize; 2] {
        [1, BLOCK]
    }
    #[inline(always)]
    fn block(self, block: usize) -> [usize; 2] {
        [block * self.0.inputs * BLOCK, block * BLOCK]
    }
    #[inline(always)]
    fn accumulates(self) -> bool {
        false
    }
}

/// What entered times the adjoints, summed over channels and lanes.
#[derive(Clone, Copy)]
struct Outer(Pass);

unsafe impl Layout for Outer {
    #[inline(always)]
    fn size(self) -> [usize; 3] {
        [self.0.inputs, self.0.channels * BLOCK, self.0.outputs.next_multiple_of(BLOCK)]
    }
    #[inline(always)]
    fn row(self, input: usize) -> [usize; 2] {
        [self.block(input / BLOCK)[0] + input % BLOCK, input * self.0.outputs.next_multiple_of(BLOCK)]
    }
    #[inline(always)]
    fn steps(self) -> [usize; 2] {
        [BLOCK; 2]
    }
    #[inline(always)]
    fn block(self, block: usize) -> [usize; 2] {
        [block * self.0.channels * BLOCK * BLOCK, block * BLOCK]
    }
    #[inline(always)]
    fn accumulates(self) -> bool {
        true
    }
}

kernel! {
    /// Maps the channels of a block of samples.
    pub fn map_block(pass: Pass, weights: &[T], from: &[T], to: &mut [T]) {
        pass.check();
        multiply::<T, V>(OfBlock(pass), weights, from, to);
    }
}

kernel! {
    /// Maps the channels of one sample.
    pub fn map_sample(pass: Pass, weights: &[T], from: &[T], to: &mut [T]) {
        pass.check();
        multiply::<T, V>(OfSample(pass), from, weights, to);
    }
}

kernel! {
    /// Adds a block's gradient by the weights and then the biases to `sum`, `[inputs + 1][padded outputs]`. Both factors
    /// are packed, `[unit / BLOCK][channel][lane][BLOCK]`, and a bias counts in channel 0 alone.
    pub fn add_gradient(pass: Pass, entering: &[T], adjoints: &[T], sum: &mut [T]) {
        pass.check();
        multiply::<T, V>(Outer(pass), entering, adjoints, sum);
        let padded = pass.outputs.next_multiple_of(BLOCK);
        let biases = sum[pass.inputs * padded..][..padded].chunks_exact_mut(BLOCK);
        for (biases, adjoints) in biases.zip(adjoints.chunks_exact(pass.channels * BLOCK * BLOCK)) {
            for i in (0..BLOCK).step_by(V::WIDTH) {
                let mut total = V::splat(T::of(0.0));
                for lane in 0..BLOCK {
                    total = total + V::load(adjoints, lane * BLOCK + i);
                }
                (V::load(biases, i) + total).store(biases, i);
            }
        }
    }
}
