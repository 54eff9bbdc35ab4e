//! Evaluates a model's Lagrangian: its slopes, its acceleration under a given force, and that acceleration's
//! derivative by the weights.

use std::ops::Range;

use super::term::TermEvaluator;
use super::{Architecture, Sink, Site, Sites};
use crate::mechanics::Regularity;
use crate::network::Backward;
use crate::numeric::{BLOCK, Inverse, Lanes, Real};

/// A term with the places where it applies.
struct Placed<T, const L: usize> {
    evaluator: TermEvaluator<T, L>,
    sites: Vec<Site>,
    weights: Range<usize>,
}

/// A model's Lagrangian with room to evaluate it on `L` states (1 or [`BLOCK`]) without allocating.
pub struct LagrangianEvaluator<T, const L: usize> {
    /// `[q, v]`, which the caller sets.
    pub state: Vec<Lanes<T, L>>,
    /// The force Q on each coordinate, which the caller sets too.
    pub applied: Vec<Lanes<T, L>>,
    /// L.
    pub value: Lanes<T, L>,
    /// `[∂L/∂q + Q, ∂L/∂v]`.
    pub slopes: Vec<Lanes<T, L>>,
    /// The result of [`Self::accelerate`].
    pub acceleration: Vec<Lanes<T, L>>,
    terms: Vec<Placed<T, L>>,
    /// For a single state, shared terms put their sites in the lanes instead.
    shared: Vec<Placed<T, BLOCK>>,
    backwards: Vec<Backward<T>>,
    base_masses: Vec<f64>,
    /// For each learned mass: its weight and its coordinates.
    learned_masses: Vec<(usize, Vec<usize>)>,
    masses: Vec<f64>,
    mass_gradient: Vec<f64>,
    /// Absent where all terms are potentials, so that the mass matrix is diagonal.
    mass_matrix: Option<Inverse<T, L>>,
    half_hessian: Vec<Lanes<T, L>>,
    scratch: Vec<Lanes<T, L>>,
}

impl<T: Real, const L: usize> LagrangianEvaluator<T, L> {
    /// Room for `architecture`, with zero weights.
    pub fn new(architecture: &Architecture) -> Self {
        let dof = architecture.space.dof();
        let (mut terms, mut shared) = (Vec::new(), Vec::new());
        for (term, weights) in architecture.terms.iter().zip(architecture.term_ranges()) {
            let sites = term.sites_on(&architecture.space);
            if L == 1 && term.sites != Sites::Whole {
                shared.push(Placed { evaluator: TermEvaluator::new(term), sites, weights });
            } else {
                terms.push(Placed { evaluator: TermEvaluator::new(term), sites, weights });
            }
        }
        let dense = terms.iter().any(|term| !term.evaluator.potential);
        let learned = architecture.kinetic.iter().filter(|inertia| inertia.learned);
        Self {
            state: Lanes::zeros(2 * dof),
            applied: Lanes::zeros(dof),
            value: Lanes::zero(),
            slopes: Lanes::zeros(2 * dof),
            acceleration: Lanes::zeros(dof),
            terms,
            shared,
            backwards: Vec::new(),
            base_masses: architecture.base_masses(),
            learned_masses: architecture.mass_range().zip(learned.map(|inertia| inertia.coordinates.clone())).collect(),
            masses: architecture.base_masses(),
            mass_gradient: vec![0.0; architecture.mass_range().len()],
            mass_matrix: dense.then(|| Inverse::new(dof)),
            half_hessian: Lanes::zeros(if dense { (dof + 1) * (dof + 1) } else { 0 }),
            scratch: Lanes::zeros(dof),
        }
    }

    /// Takes new weights.
    pub fn load(&mut self, weights: &[f32]) {
        self.terms.iter_mut().for_each(|term| term.evaluator.network.load(&weights[term.weights.clone()]));
        self.shared.iter_mut().for_each(|term| term.evaluator.network.load(&weights[term.weights.clone()]));
        for (weight, coordinates) in &self.learned_masses {
            coordinates.iter().for_each(|&i| self.masses[i] = self.base_masses[i] * libm::exp(weights[*weight].into()));
        }
    }

    /// Each coordinate's signed mass in the explicit kinetic energy.
    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// Computes `value` and `slopes`.
    pub fn differentiate(&mut self) {
        self.expand(false);
    }

    fn expand(&mut self, second_order: bool) {
        let dof = self.acceleration.len();
        self.value = Lanes::zero();
        for (i, &v) in self.state[dof..].iter().enumerate() {
            (self.slopes[i], self.slopes[dof + i]) = (self.applied[i], Lanes::of(self.masses[i]) * v);
            self.value += Lanes::of(0.5) * self.slopes[dof + i] * v;
        }
        self.half_hessian.fill(Lanes::zero());
        for Placed { evaluator, sites, .. } in &mut self.terms {
            for site in &*sites {
                evaluator.gather(site, &self.state);
                self.value += evaluator.evaluate(Lanes::of(site.weight), second_order);
                for (local, &i) in site.coordinates.iter().enumerate() {
                    self.slopes[i] += evaluator.tape.adjoints[local];
                    self.slopes[dof + i] += evaluator.tape.adjoints[site.coordinates.len() + local];
                }
            }
            if second_order && !evaluator.potential {
                evaluator.add_curvature(&mut self.half_hessian);
            }
        }
        self.add_shared();
    }

    fn add_shared(&mut self) {
        for Placed { evaluator, sites, .. } in &mut self.shared {
            for block in sites.chunks(BLOCK) {
                let mut weights = Lanes::zero();
                // Spare lanes repeat the last site, with no weight.
                for lane in 0..BLOCK {
                    let site = &block[lane.min(block.len() - 1)];
                    let values = &mut evaluator.tape.values[..site.coordinates.len()];
                    values.iter_mut().zip(&site.coordinates).for_each(|(to, &i)| to.0[lane] = self.state[i].0[0]);
                    values[site.coordinates.len() - 1].0[lane] += T::of(site.offset);
                    weights.0[lane] = T::of(if lane < block.len() { site.weight } else { 0.0 });
                }
                self.value += Lanes::of(evaluator.evaluate(weights, false).total());
                for (lane, site) in block.iter().enumerate() {
                    for (adjoint, &i) in evaluator.tape.adjoints.iter().zip(&site.coordinates) {
                        self.slopes[i].0[0] += adjoint.0[lane];
                    }
                }
            }
        }
    }

    /// Computes `value`, `slopes` and `acceleration = M⁻¹(∂L/∂q − (∂²L/∂v∂q) v + Q)`.
    pub fn accelerate(&mut self) {
        self.expand(true);
        let dof = self.acceleration.len();
        self.scratch.copy_from_slice(&self.slopes[..dof]);
        if let Some(mass_matrix) = &mut self.mass_matrix {
            let hessian =
                |i: usize, j: usize| self.half_hessian[i * (dof + 1) + j] + self.half_hessian[j * (dof + 1) + i];
            for i in 0..dof {
                (0..dof).for_each(|j| mass_matrix.matrix[i * dof + j] = hessian(i, j));
                mass_matrix.matrix[i * dof + i] += Lanes::of(self.masses[i]);
                self.scratch[i] -= hessian(i, dof);
            }
            mass_matrix.invert();
        }
        solve(self.mass_matrix.as_ref(), &self.masses, &self.scratch, &mut self.acceleration);
    }

    /// `solution = M⁻¹ right`, after [`Self::accelerate`].
    pub fn solve_mass(&self, right: &[Lanes<T, L>], solution: &mut [Lanes<T, L>]) {
        solve(self.mass_matrix.as_ref(), &self.masses, right, solution);
    }

    /// Of the mass matrix in `lane`, after [`Self::accelerate`].
    pub fn regularity(&self, lane: usize) -> Regularity {
        let dense = |m: &Inverse<T, L>| Regularity { positive: m.positive(lane), condition: m.condition(lane) };
        self.mass_matrix.as_ref().map_or(Regularity::CONSTANT, dense)
    }
}

fn solve<T: Real, const L: usize>(
    dense: Option<&Inverse<T, L>>,
    diagonal: &[f64],
    right: &[Lanes<T, L>],
    solution: &mut [Lanes<T, L>],
) {
    match dense {
        Some(inverse) => inverse.solve(right, solution),
        None => solution.iter_mut().zip(right).zip(diagonal).for_each(|((x, &b), &mass)| *x = b / Lanes::of(mass)),
    }
}

impl<T: Real> LagrangianEvaluator<T, BLOCK> {
    /// The gradient by the weights of `seed · acceleration`, after [`Self::accelerate`].
    ///
    /// With λ = M⁻¹ seed that is the gradient of λᵀ(f − M a) at fixed λ and a, so nothing goes back through the solve.
    pub fn backward(&mut self, seed: &[Lanes<T, BLOCK>], sink: &mut Sink<T>) {
        if self.backwards.is_empty() {
            self.backwards = self.terms.iter().map(|term| Backward::new(&term.evaluator.network)).collect();
        }
        solve(self.mass_matrix.as_ref(), &self.masses, seed, &mut self.scratch);
        let lambda = &self.scratch;
        for (Placed { evaluator, sites, weights }, backward) in self.terms.iter_mut().zip(&mut self.backwards) {
            for site in sites.iter().filter(|site| site.coordinates.iter().any(|&i| lambda[i] != Lanes::zero())) {
                if sites.len() > 1 {
                    evaluator.gather(site, &self.state);
                    evaluator.evaluate(Lanes::of(site.weight), true);
                }
                evaluator.propagate(backward, site, lambda, &self.acceleration);
                match sink {
                    Sink::Sum => backward.accumulate(),
                    Sink::PerSample { jacobian, stride } => {
                        backward.add_per_sample(&mut jacobian[weights.start * *stride..], *stride);
                    }
                }
            }
        }
        for ((weight, coordinates), sum) in self.learned_masses.iter().zip(&mut self.mass_gradient) {
            let term = |i: usize| lambda[i] * Lanes::of(self.masses[i]) * self.acceleration[i];
            sink.add(*weight, coordinates.iter().fold(Lanes::zero(), |slope, &i| slope - term(i)), sum);
        }
    }

    /// λ, after [`Self::backward`]: the gradient by the applied force.
    pub fn multiplier(&self) -> &[Lanes<T, BLOCK>] {
        &self.scratch
    }

    /// Adds what [`Sink::Sum`] has gathered to `gradient`, and starts afresh.
    pub fn drain(&mut self, gradient: &mut [f64]) {
        for (term, backward) in self.terms.iter().zip(&mut self.backwards) {
            backward.drain(&mut gradient[term.weights.clone()]);
        }
        self.learned_masses
            .iter()
            .zip(&mut self.mass_gradient)
            .for_each(|(group, sum)| gradient[group.0] += std::mem::take(sum));
    }
}
