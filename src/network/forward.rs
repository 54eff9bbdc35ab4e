//! A network's value, gradient and Hessian.
//!
//! With `z1 = W1 s + b1`, `z2 = W2 σ(z1) + b2`, `N = w3·σ(z2)`, `u1 = W2ᵀ(w3 ⊙ σ′(z2))`, and the tangents
//! `t1 = W1 e`, `t2 = W2 (σ′(z1) ⊙ t1)` of a direction `e`:
//!
//! ```text
//! ∇N = W1ᵀ (σ′(z1) ⊙ u1)        D²N[e, e′] = Σ σ″(z1) u1 t1 t1′ + Σ σ″(z2) w3 t2 t2′
//! ```

use super::Shape;
use super::dense::{Dense, channel};
use super::kernels::{block_sum, scale, two_dots};
use super::softplus::{Activation, softplus};
use crate::numeric::{Aligned, BLOCK, Lanes, Real};

/// A network's weights, with room to evaluate it in `L` lanes (1 or [`BLOCK`]) without allocating.
pub struct Forward<T, const L: usize> {
    pub(super) shape: Shape,
    pub(super) directions: usize,
    /// Whether the directions are the inputs' own axes, so that their first tangents change only with the weights.
    along_inputs: bool,
    weights: Vec<T>,
    pub(super) first: Dense<T, L>,
    first_back: Dense<T, L>,
    pub(super) second: Dense<T, L>,
    pub(super) second_back: Dense<T, L>,
    last: Dense<T, L>,
    /// b1, b2 and w3, repeated in every lane.
    pub(super) spread: [Aligned<T>; 3],
    /// Channel 0 is the value and the others are its tangents: of the inputs, and after each layer.
    pub(super) inputs: Aligned<T>,
    pre_activation: Aligned<T>,
    pub(super) hidden: [Aligned<T>; 2],
    pub(super) activations: [Activation<T>; 2],
    pub(super) u1: Aligned<T>,
    scratch: [Aligned<T>; 4],
    gradient: Aligned<T>,
    value: Aligned<T>,
    hessian: Vec<Lanes<T, L>>,
}

impl<T: Real, const L: usize> Forward<T, L> {
    /// Room for a network whose Hessian is wanted along up to `directions` directions.
    pub fn new(shape: Shape, directions: usize) -> Self {
        let Shape { inputs, width } = shape;
        let units = |channels: usize| Aligned::zeros(channels * channel::<L>(width));
        Self {
            shape,
            directions,
            along_inputs: false,
            weights: vec![T::of(0.0); shape.weight_count()],
            first: Dense::new(inputs, width),
            first_back: Dense::new(width, inputs),
            second: Dense::new(width, width),
            second_back: Dense::new(width, width),
            last: Dense::new(width, 1),
            spread: [1; 3].map(units),
            inputs: Aligned::zeros((1 + directions) * channel::<L>(inputs)),
            pre_activation: units(1 + directions),
            hidden: [1 + directions; 2].map(units),
            activations: [channel::<L>(width); 2].map(Activation::new),
            u1: units(1),
            scratch: [1; 4].map(units),
            gradient: Aligned::zeros(channel::<L>(inputs)),
            value: Aligned::zeros(channel::<L>(1)),
            hessian: Lanes::zeros(directions * directions),
        }
    }

    /// Room for a network whose Hessian is wanted by its own inputs. Its directions must not be set.
    pub fn along_inputs(shape: Shape) -> Self {
        let mut network = Self { along_inputs: true, ..Self::new(shape, shape.inputs) };
        (0..shape.inputs).for_each(|i| network.set_direction(i, i, Lanes::of(1.0)));
        network
    }

    /// Takes new weights.
    pub fn load(&mut self, weights: &[f32]) {
        self.weights.iter_mut().zip(weights).for_each(|(to, &from)| *to = T::of(from.into()));
        let [w1, b1, w2, b2, w3] = self.shape.ranges().map(|range| &self.weights[range]);
        self.first.load(w1, false);
        self.first_back.load(w1, true);
        self.second.load(w2, false);
        self.second_back.load(w2, true);
        self.last.load(w3, false);
        for (spread, values) in self.spread.iter_mut().zip([b1, b2, w3]) {
            values.iter().enumerate().for_each(|(unit, &value)| Lanes([value; L]).write(spread, unit));
        }
        if self.along_inputs {
            self.first.apply(1 + self.directions, &self.inputs, &mut self.pre_activation);
        }
    }

    /// Sets one input.
    #[inline(always)]
    pub fn set_input(&mut self, input: usize, value: Lanes<T, L>) {
        value.write(&mut self.inputs, input);
    }

    /// Sets one component of a direction.
    #[inline(always)]
    pub fn set_direction(&mut self, direction: usize, input: usize, value: Lanes<T, L>) {
        value.write(&mut self.inputs[(1 + direction) * channel::<L>(self.shape.inputs)..], input);
    }

    /// Computes the value and the gradient and, if `second_order`, the Hessian along the directions.
    pub fn evaluate(&mut self, second_order: bool) {
        let len = channel::<L>(self.shape.width);
        let channels = if second_order { 1 + self.directions } else { 1 };
        let ([hidden1, hidden2], [at1, at2], [b1, b2, w3]) = (&mut self.hidden, &mut self.activations, &self.spread);
        self.first.apply(if self.along_inputs { 1 } else { channels }, &self.inputs, &mut self.pre_activation);
        hidden1[..len].copy_from_slice(&self.pre_activation[..len]);
        softplus(&mut hidden1[..len], b1, at1);
        scale(&at1.slope, &self.pre_activation[len..channels * len], &mut hidden1[len..]);
        self.second.apply(channels, hidden1, hidden2);
        softplus(&mut hidden2[..len], b2, at2);
        self.last.apply(1, hidden2, &mut self.value);

        let [bend1, bend2, left1, left2] = &mut self.scratch;
        scale(w3, &at2.slope, left2);
        self.second_back.apply(1, left2, &mut self.u1);
        scale(&self.u1, &at1.slope, left1);
        self.first_back.apply(1, left1, &mut self.gradient);
        if channels == 1 {
            return;
        }

        scale(&self.u1, &at1.curvature, bend1);
        scale(w3, &at2.curvature, bend2);
        let (first, second) = (&self.pre_activation[len..], &hidden2[len..]);
        let tangents = |i: usize| [&first[i * len..][..len], &second[i * len..][..len]];
        let mut sums = [T::of(0.0); BLOCK];
        for i in 0..self.directions {
            scale(bend1, tangents(i)[0], left1);
            scale(bend2, tangents(i)[1], left2);
            for j in i..self.directions {
                two_dots([left1, left2], tangents(j), &mut sums);
                let entry = if L == 1 { Lanes([block_sum(&sums); L]) } else { Lanes::read(&sums, 0) };
                self.hessian[i * self.directions + j] = entry;
            }
        }
    }

    /// The network's output.
    #[inline(always)]
    pub fn value(&self) -> Lanes<T, L> {
        Lanes::read(&self.value, 0)
    }

    /// Its derivative by one input.
    #[inline(always)]
    pub fn gradient(&self, input: usize) -> Lanes<T, L> {
        Lanes::read(&self.gradient, input)
    }

    /// Its second derivative along directions `i ≤ j`.
    #[inline(always)]
    pub fn hessian(&self, i: usize, j: usize) -> Lanes<T, L> {
        self.hessian[i * self.directions + j]
    }
}
