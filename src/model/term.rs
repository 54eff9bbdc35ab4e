//! Evaluates one term: its layer, its network, and the chain rule between them.

use super::{Site, Term};
use crate::network::{Backward, Forward};
use crate::numeric::{BLOCK, Lanes, Real};
use crate::symmetry::{Jet, Tape};

/// The directions along which the network's Hessian is taken: whichever are fewest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    /// No input depends on a velocity, so no second derivative is needed.
    None,
    /// The network's own inputs.
    Inputs,
    /// Each velocity, and the drift of the positions.
    State,
}

/// Room to evaluate a term at one site in each of `L` lanes.
pub struct TermEvaluator<T, const L: usize> {
    pub tape: Tape<T, L>,
    pub network: Forward<T, L>,
    /// Whether the term depends on positions alone.
    pub potential: bool,
    dof: usize,
    outputs: Vec<usize>,
    factor: Option<usize>,
    basis: Basis,
    /// The site's weight, and that times the factor.
    weight: Lanes<T, L>,
    multiplier: Lanes<T, L>,
}

impl<T: Real, const L: usize> TermEvaluator<T, L> {
    #[inline(never)] // A copy at each call would add to the page's first load.
    pub fn new(term: &Term) -> Self {
        let (layer, moving) = (&term.layer, term.layer.moving());
        let outputs: Vec<usize> = layer.outputs.iter().map(|input| input.value).collect();
        let (basis, network) = match outputs.len() {
            _ if !outputs.iter().any(|&x| moving[x]) => (Basis::None, Forward::new(term.shape(), 0)),
            inputs if inputs <= layer.dof => (Basis::Inputs, Forward::along_inputs(term.shape())),
            _ => (Basis::State, Forward::new(term.shape(), layer.dof + 1)),
        };
        Self {
            tape: Tape::new(layer),
            network,
            potential: layer.is_potential(),
            dof: layer.dof,
            outputs,
            factor: layer.factor,
            basis,
            weight: Lanes::zero(),
            multiplier: Lanes::zero(),
        }
    }

    /// Copies a site's part of the state `[q, v]` to the tape, in every lane.
    pub fn gather(&mut self, site: &Site, state: &[Lanes<T, L>]) {
        for (local, &i) in site.coordinates.iter().enumerate() {
            (self.tape.values[local], self.tape.values[self.dof + local]) = (state[i], state[state.len() / 2 + i]);
        }
        self.tape.values[self.dof - 1] += Lanes::of(site.offset);
    }

    /// Gives the term's value at the tape's state, and leaves its gradient in the tape's first `2 dof` adjoints.
    pub fn evaluate(&mut self, weight: Lanes<T, L>, second_order: bool) -> Lanes<T, L> {
        let second_order = second_order && !self.potential;
        self.tape.forward();
        if second_order {
            self.tape.push_tangents();
        }
        for (input, &x) in self.outputs.iter().enumerate() {
            self.network.set_input(input, self.tape.values[x]);
            if second_order && self.basis == Basis::State {
                self.tape
                    .support(x)
                    .iter()
                    .for_each(|&i| self.network.set_direction(i, input, self.tape.tangents(x)[i]));
            }
        }
        self.network.evaluate(second_order);
        self.weight = weight;
        self.multiplier = self.factor.map_or(weight, |factor| weight * self.tape.values[factor]);
        self.tape.adjoints.fill(Lanes::zero());
        for (input, &x) in self.outputs.iter().enumerate() {
            self.tape.adjoints[x] += self.multiplier * self.network.gradient(input);
        }
        if let Some(factor) = self.factor {
            self.tape.adjoints[factor] += weight * self.network.value();
        }
        self.tape.pull_back();
        self.multiplier * self.network.value()
    }

    /// Adds the term's second derivatives to `half`, where the Hessian along the tape's directions is `half + halfᵀ`.
    pub fn add_curvature(&self, half: &mut [Lanes<T, L>]) {
        self.tape.add_curvature(half);
        let directions = match self.basis {
            Basis::None => 0,
            Basis::Inputs => self.outputs.len(),
            Basis::State => self.dof + 1,
        };
        for i in 0..directions {
            for j in i..directions {
                let entry = self.multiplier * self.network.hessian(i, j) * Lanes::of(if i == j { 0.5 } else { 1.0 });
                match self.basis {
                    Basis::Inputs => self.tape.add_outer(entry, self.outputs[i], self.outputs[j], half),
                    _ => half[i * directions + j] += entry,
                }
            }
        }
        if let Some(factor) = self.factor {
            for (input, &x) in self.outputs.iter().enumerate() {
                self.tape.add_outer(self.weight * self.network.gradient(input), factor, x, half);
            }
        }
    }
}

impl<T: Real> TermEvaluator<T, BLOCK> {
    /// Runs `backward` on the term's part of `λᵀ(f − M a) = DL[(λ, 0)] − D²L[(0, λ), (v, a)]`, after [`Self::evaluate`].
    pub fn propagate(
        &mut self,
        backward: &mut Backward<T>,
        site: &Site,
        lambda: &[Lanes<T, BLOCK>],
        acceleration: &[Lanes<T, BLOCK>],
    ) {
        let zero = Lanes::zero();
        for (local, &i) in site.coordinates.iter().enumerate() {
            self.tape.jets[local] = Jet { a: zero, b: self.tape.values[self.dof + local], c: lambda[i] };
            self.tape.jets[self.dof + local] = Jet { a: lambda[i], b: acceleration[i], c: zero };
            if self.basis == Basis::State {
                backward.set_coefficients(local, self.multiplier * lambda[i], acceleration[i]);
            }
        }
        if self.basis == Basis::State {
            backward.set_coefficients(self.dof, zero, Lanes::of(1.0));
        }
        self.tape.push_jets();
        let factor = self.factor.map(|factor| self.tape.jets[factor]);
        for (input, &x) in self.outputs.iter().enumerate() {
            let Jet { a, b, c } = self.tape.jets[x];
            let cross = factor.map_or(zero, |factor| self.weight * (factor.a * b + factor.b * a));
            backward.set_jet(input, [self.multiplier * c - cross, self.multiplier * a, b]);
            if self.basis == Basis::Inputs {
                backward.set_coefficients(input, self.multiplier * a, b);
            }
        }
        backward.propagate(&self.network, factor.map_or(zero, |factor| self.weight * factor.c));
    }
}
