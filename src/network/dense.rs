//! A linear map, stored the way its product is fastest for the number of lanes.

use crate::numeric::{Aligned, BLOCK, Product, Real, product, transpose};

/// The length of one channel, `[unit][lane]`. With a single lane SIMD runs along the units, so they are padded.
pub const fn channel<const L: usize>(units: usize) -> usize {
    (units * L).next_multiple_of(BLOCK)
}

/// A map from `inputs` to `outputs` units. A block of samples is multiplied from the left by `[output][input]`, and a
/// single sample from the right by `[input][output]`.
pub struct Dense<T, const L: usize> {
    inputs: usize,
    outputs: usize,
    entries: Aligned<T>,
}

impl<T: Real, const L: usize> Dense<T, L> {
    pub fn new(inputs: usize, outputs: usize) -> Self {
        let len = if L == 1 { channel::<L>(inputs) * channel::<L>(outputs) } else { inputs * outputs };
        Self { inputs, outputs, entries: Aligned::zeros(len) }
    }

    /// Takes `kernel` as `[input][output]`, or if `transposed` as `[output][input]`.
    pub fn load(&mut self, kernel: &[T], transposed: bool) {
        let columns = if transposed { self.inputs } else { self.outputs };
        let stride = if L == 1 { channel::<L>(self.outputs) } else { self.inputs };
        if transposed == (L == 1) {
            transpose(kernel, columns, &mut self.entries, stride);
        } else {
            for (from, to) in kernel.chunks_exact(columns).zip(self.entries.chunks_exact_mut(stride)) {
                to[..columns].copy_from_slice(from);
            }
        }
    }

    /// Maps the first `channels` channels of `from` to those of `to`.
    pub fn apply(&self, channels: usize, from: &[T], to: &mut [T]) {
        let (inputs, outputs) = (channel::<L>(self.inputs), channel::<L>(self.outputs));
        if L == 1 {
            let shape = Product { rows: channels, depth: inputs, columns: outputs, stride: outputs, accumulate: false };
            return product(shape, from, &self.entries, to);
        }
        let shape = Product { rows: self.outputs, depth: self.inputs, columns: L, stride: L, accumulate: false };
        for (from, to) in from.chunks_exact(inputs).zip(to.chunks_exact_mut(outputs)).take(channels) {
            product(shape, &self.entries, from, to);
        }
    }
}
