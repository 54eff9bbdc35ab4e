//! The gradient by the weights of the scalar `c₀ N + ∇N·c − D²N[a, b]`, which is all that training needs.

use super::Forward;
use super::kernels::{add_outer, block_sum, combine, pull_jet, push_jet};
use crate::numeric::layer_products::{Pass, add_gradient};
use crate::numeric::{Aligned, BLOCK, Lanes, Real, pack_transposed};

type Block<T> = Lanes<T, BLOCK>;

/// Where each channel's adjoint lies. That of `c` is known from the forward pass, so it comes first and leaves the other
/// three side by side, for one product.
const ADJOINT_OF: [usize; 4] = [1, 0, 2, 3];

/// Room for the backward pass over a block. Buffers have four channels: the value, then the jet's `c`, `a` and `b`.
pub struct Backward<T> {
    /// Channels in use: two for a network without directions, whose `a` and `b` are zero.
    channels: usize,
    width: usize,
    /// `a` and `b` as combinations of the forward pass's directions.
    coefficients: [Vec<T>; 2],
    /// What enters each of the two hidden layers.
    entering: [Aligned<T>; 2],
    /// The jets of their pre-activations, and the adjoints of those.
    jets: [Aligned<T>; 2],
    adjoints: [Aligned<T>; 2],
    /// Channel 1 is the gradient by w3.
    last: Aligned<T>,
    /// What enters one layer and its adjoints, packed for the product that gives its gradient.
    packed: [Aligned<T>; 2],
    /// The summed gradient, in the order of the weights but with rows padded to a multiple of [`BLOCK`].
    sum: Aligned<T>,
}

impl<T: Real> Backward<T> {
    /// Room for `network`.
    pub fn new(network: &Forward<T, BLOCK>) -> Self {
        let (inputs, width) = (network.shape.inputs, network.shape.width);
        let jet = |units: usize| Aligned::zeros(4 * units * BLOCK);
        let padded = width.next_multiple_of(BLOCK);
        Self {
            channels: if network.directions == 0 { 2 } else { 4 },
            width,
            coefficients: [0; 2].map(|_| vec![T::of(0.0); network.directions * BLOCK]),
            entering: [inputs, width].map(jet),
            jets: [width; 2].map(jet),
            adjoints: [width; 2].map(jet),
            last: jet(width),
            packed: [padded.max(inputs.next_multiple_of(BLOCK)), padded].map(jet),
            sum: Aligned::zeros((inputs + width + 3) * padded),
        }
    }

    /// Sets one input's component of `c`, `a` and `b`.
    #[inline(always)]
    pub fn set_jet(&mut self, input: usize, c_a_b: [Block<T>; 3]) {
        let inputs = self.entering[0].len() / (4 * BLOCK);
        (1..).zip(c_a_b).for_each(|(channel, x)| x.write(&mut self.entering[0], channel * inputs + input));
    }

    /// Sets how much of one of the forward pass's directions `a` and `b` hold.
    #[inline(always)]
    pub fn set_coefficients(&mut self, direction: usize, a: Block<T>, b: Block<T>) {
        a.write(&mut self.coefficients[0], direction);
        b.write(&mut self.coefficients[1], direction);
    }

    /// Computes the adjoints, after `network` was evaluated to second order.
    pub fn propagate(&mut self, network: &Forward<T, BLOCK>, c0: Block<T>) {
        let (input_len, len, curved) = (network.shape.inputs * BLOCK, self.width * BLOCK, self.channels == 4);
        let ([input, hidden], [jet1, jet2], [bar1, bar2]) = (&mut self.entering, &mut self.jets, &mut self.adjoints);
        let ([at1, at2], w3) = (&network.activations, &network.spread[2]);
        input[..input_len].copy_from_slice(&network.inputs[..input_len]);
        hidden[..len].copy_from_slice(&network.hidden[0][..len]);
        network.first.apply(self.channels - 1, &input[input_len..], &mut jet1[len..]);
        push_jet(at1, curved, jet1, hidden);
        network.second.apply(1, &hidden[len..], &mut jet2[len..]);
        if curved {
            for (coefficients, to) in self.coefficients.iter().zip(jet2[2 * len..].chunks_exact_mut(len)) {
                combine(coefficients, &network.hidden[1][len..], to);
            }
        }
        push_jet(at2, curved, jet2, &mut self.last);
        add_outer(&c0.0, &network.hidden[1][..len], &mut self.last[len..], BLOCK);

        bar2[..len].copy_from_slice(w3);
        combine(&c0.0, w3, &mut bar2[len..2 * len]);
        bar2[2 * len..self.channels * len].fill(T::of(0.0));
        pull_jet(at2, curved, jet2, bar2);
        bar1[..len].copy_from_slice(&network.u1);
        network.second_back.apply(self.channels - 1, &bar2[len..], &mut bar1[len..]);
        pull_jet(at1, curved, jet1, bar1);
    }

    /// Adds the block's gradient, summed over its lanes, to the running sum.
    pub fn accumulate(&mut self) {
        let (outputs, channels, [left, right]) = (self.width, self.channels, &mut self.packed);
        let (padded, len) = (outputs.next_multiple_of(BLOCK), outputs * BLOCK);
        let mut sum = &mut *self.sum;
        for (entering, adjoint) in self.entering.iter().zip(&self.adjoints) {
            let inputs = entering.len() / (4 * BLOCK);
            for (channel, from) in entering.chunks_exact(inputs * BLOCK).take(channels).enumerate() {
                let (delta, at) = (&adjoint[ADJOINT_OF[channel] * len..][..len], channel * BLOCK * BLOCK);
                pack_transposed(from, BLOCK, &mut left[at..], channels * BLOCK);
                pack_transposed(delta, BLOCK, &mut right[at..], channels * BLOCK);
            }
            add_gradient(Pass { inputs, outputs, channels }, left, right, sum);
            sum = &mut sum[(inputs + 1) * padded..];
        }
        for (sum, lanes) in sum.iter_mut().zip(self.last[len..2 * len].as_chunks::<BLOCK>().0) {
            *sum += block_sum(lanes);
        }
    }

    /// Adds the running sum to `gradient` and clears it.
    pub fn drain(&mut self, gradient: &mut [f64]) {
        let rows = self.sum.chunks_exact(self.width.next_multiple_of(BLOCK));
        for (to, from) in gradient.chunks_exact_mut(self.width).zip(rows) {
            to.iter_mut().zip(from).for_each(|(to, from)| *to += from.wide());
        }
        self.sum.fill(T::of(0.0));
    }

    /// Adds each lane's own gradient to `jacobian[weight · stride + lane]`.
    pub fn add_per_sample(&self, jacobian: &mut [T], stride: usize) {
        let (len, ones) = (self.width * BLOCK, [T::of(1.0); BLOCK]);
        let mut row = 0;
        for (entering, adjoint) in self.entering.iter().zip(&self.adjoints) {
            let inputs = entering.len() / (4 * BLOCK);
            for input in 0..inputs {
                for (channel, place) in ADJOINT_OF.into_iter().take(self.channels).enumerate() {
                    let (x, delta) = (Block::read(entering, channel * inputs + input), &adjoint[place * len..][..len]);
                    add_outer(&x.0, delta, &mut jacobian[(row + input) * self.width * stride..], stride);
                }
            }
            add_outer(
                &ones,
                &adjoint[ADJOINT_OF[0] * len..][..len],
                &mut jacobian[(row + inputs) * self.width * stride..],
                stride,
            );
            row += inputs + 1;
        }
        add_outer(&ones, &self.last[len..2 * len], &mut jacobian[row * self.width * stride..], stride);
    }
}
