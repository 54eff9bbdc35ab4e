//! A linear map, stored the way its product is fastest for the number of lanes.

use super::kernels::dots;
use crate::numeric::{Aligned, BLOCK, Product, Real, product, transpose};

/// The length of one channel, `[unit][lane]`. With a single lane SIMD runs along the units, so they are padded.
pub const fn channel<const L: usize>(units: usize) -> usize {
    (units * L).next_multiple_of(BLOCK)
}

/// How the entries lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// `[output][input]`, which multiplies a block of samples from the left.
    Left,
    /// `[input][output]`, packed, which multiplies a single sample's channels from the right.
    Right,
    /// `[output][input]`, padded: one dot product for each of a single sample's few outputs.
    Dots,
}

/// A map from `inputs` to `outputs` units.
pub struct Dense<T, const L: usize> {
    inputs: usize,
    outputs: usize,
    layout: Layout,
    entries: Aligned<T>,
}

impl<T: Real, const L: usize> Dense<T, L> {
    pub fn new(inputs: usize, outputs: usize) -> Self {
        let (layout, len) = match L {
            1 if 8 * outputs <= inputs => (Layout::Dots, outputs * channel::<L>(inputs)),
            1 => (Layout::Right, channel::<L>(inputs) * channel::<L>(outputs)),
            _ => (Layout::Left, inputs * outputs),
        };
        Self { inputs, outputs, layout, entries: Aligned::zeros(len) }
    }

    /// Takes `kernel` as `[input][output]`, or if `transposed` as `[output][input]`.
    pub fn load(&mut self, kernel: &[T], transposed: bool) {
        let (inputs, outputs, depth) = (self.inputs, self.outputs, channel::<L>(self.inputs));
        match (self.layout, transposed) {
            (Layout::Left, true) => self.entries.copy_from_slice(kernel),
            (Layout::Left, false) => transpose(kernel, outputs, &mut self.entries, inputs),
            (layout, _) => {
                for (i, &entry) in kernel.iter().enumerate() {
                    let (input, output) =
                        if transposed { (i % inputs, i / inputs) } else { (i / outputs, i % outputs) };
                    let packed = (output / BLOCK * depth + input) * BLOCK + output % BLOCK;
                    self.entries[if layout == Layout::Right { packed } else { output * depth + input }] = entry;
                }
            }
        }
    }

    /// Maps the first `channels` channels of `from` to those of `to`.
    pub fn apply(&self, channels: usize, from: &[T], to: &mut [T]) {
        let (inputs, outputs) = (channel::<L>(self.inputs), channel::<L>(self.outputs));
        if self.layout == Layout::Right {
            return product(
                Product { packed: true, ..Product::new(channels, inputs, outputs) },
                from,
                &self.entries,
                to,
            );
        }
        for (from, to) in from.chunks_exact(inputs).zip(to.chunks_exact_mut(outputs)).take(channels) {
            match self.layout {
                Layout::Dots => dots(&self.entries, from, to),
                _ => product(Product::new(self.outputs, self.inputs, L), &self.entries, from, to),
            }
        }
    }
}
