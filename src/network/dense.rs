//! A linear map, stored the way its product is fastest for the number of lanes.

use super::kernels::dots;
use crate::numeric::layer_products::{Pass, map_block, map_sample};
use crate::numeric::{Aligned, BLOCK, Real, pack, pack_transposed};

/// The length of one channel, `[unit][lane]`. With a single lane SIMD runs along the units, so they are padded.
pub const fn channel<const L: usize>(units: usize) -> usize {
    (units * L).next_multiple_of(BLOCK)
}

/// A map from `inputs` to `outputs` units.
pub struct Dense<T, const L: usize> {
    inputs: usize,
    outputs: usize,
    /// Whether a single sample has so few outputs that each is one dot product. Then the entries are `[output][input]`,
    /// padded, and otherwise they are packed.
    by_dots: bool,
    entries: Aligned<T>,
}

impl<T: Real, const L: usize> Dense<T, L> {
    pub fn new(inputs: usize, outputs: usize) -> Self {
        let by_dots = L == 1 && 8 * outputs <= inputs;
        let len = if by_dots { outputs * channel::<L>(inputs) } else { inputs * outputs.next_multiple_of(BLOCK) };
        Self { inputs, outputs, by_dots, entries: Aligned::zeros(len) }
    }

    /// Takes `kernel` as `[input][output]`, or if `transposed` as `[output][input]`.
    pub fn load(&mut self, kernel: &[T], transposed: bool) {
        let (inputs, outputs) = (self.inputs, self.outputs);
        if L == 1 && self.by_dots {
            for (i, &entry) in kernel.iter().enumerate() {
                let (input, output) = if transposed { (i % inputs, i / inputs) } else { (i / outputs, i % outputs) };
                self.entries[output * channel::<L>(inputs) + input] = entry;
            }
        } else if transposed {
            pack_transposed(kernel, inputs, &mut self.entries, inputs);
        } else {
            pack(kernel, outputs, &mut self.entries);
        }
    }

    /// Maps the first `channels` channels of `from` to those of `to`.
    pub fn apply(&self, channels: usize, from: &[T], to: &mut [T]) {
        let pass = Pass { inputs: self.inputs, outputs: self.outputs, channels };
        if L == BLOCK {
            map_block(pass, &self.entries, from, to);
        } else if self.by_dots {
            let pairs =
                from.chunks_exact(channel::<L>(self.inputs)).zip(to.chunks_exact_mut(channel::<L>(self.outputs)));
            pairs.take(channels).for_each(|(from, to)| dots(&self.entries, from, to));
        } else {
            map_sample(pass, &self.entries, from, to);
        }
    }
}
