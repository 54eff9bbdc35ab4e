//! Released names of mechanics, models, paths and formulas. Nothing in the crate is to use them.

use crate::integrate::{Path, Stepping};
use crate::mechanics::{Dynamics, Lagrangian, Ledger, Regularity, Slopes, State};
use crate::model::{Architecture, Batch, Model, Sink};
use crate::numeric::{BLOCK, Lanes, Precision, Real};
use crate::symmetry::{Space, Symmetry};

/// Re-exported by `mechanics`.
pub mod in_mechanics {
    pub use crate::mechanics::ClosedForm as Expression;
    pub use crate::numeric::Dual;
}

/// Re-exported by `model`.
pub mod in_model {
    pub use super::Evaluator;
    pub use crate::numeric::Precision;
}

/// Re-exported by `systems::formula`.
pub mod in_formula {
    pub use crate::expression::{MAX_DEPTH, MAX_LENGTH, Mistake, constant};
}

impl Path {
    /// [`Self::of`] without forces.
    pub fn new(lagrangian: Box<dyn Lagrangian>, start: State, stepping: Stepping) -> Self {
        Self::of(Dynamics::new(lagrangian), start, stepping)
    }

    /// [`Self::accurate`] without forces.
    pub fn reference(lagrangian: Box<dyn Lagrangian>, start: State, dt: f64) -> Self {
        Self::accurate(Dynamics::new(lagrangian), start, dt)
    }
}

impl Ledger {
    /// [`Self::of`] without forces.
    pub fn new(lagrangian: Box<dyn Lagrangian>, space: &Space, symmetry: &[Symmetry]) -> Self {
        Self::of(Dynamics::new(lagrangian), space, symmetry)
    }
}

impl Model {
    /// [`Self::dynamics`] as a Lagrangian whose force and acceleration include the drag.
    pub fn lagrangian(&self, precision: Precision) -> Box<dyn Lagrangian> {
        Box::new(Timeless(self.dynamics(precision)))
    }
}

/// Dynamics whose forces do not depend on the time.
struct Timeless(Dynamics);

impl Lagrangian for Timeless {
    fn dof(&self) -> usize {
        self.0.dof()
    }

    fn slopes(&mut self, q: &[f64], v: &[f64], slopes: &mut Slopes) {
        self.0.slopes(0.0, q, v, slopes);
    }

    fn accelerate(&mut self, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        self.0.accelerate(0.0, q, v, acceleration)
    }

    fn solve_mass(&mut self, x: &mut [f64]) {
        self.0.lagrangian().solve_mass(x);
    }

    fn masses(&self) -> Option<Vec<f64>> {
        self.0.masses()
    }
}

/// A [`Batch`] with copies of its states and results as fields.
pub struct Evaluator<T, const L: usize> {
    /// `[q, v]`, which the caller sets.
    pub state: Vec<Lanes<T, L>>,
    /// L.
    pub value: Lanes<T, L>,
    /// `[∂L/∂q + drag, ∂L/∂v]`.
    pub slopes: Vec<Lanes<T, L>>,
    /// The result of [`Self::accelerate`].
    pub acceleration: Vec<Lanes<T, L>>,
    batch: Batch<T, L>,
}

impl<T: Real, const L: usize> Evaluator<T, L> {
    /// Room for `architecture`, with zero weights.
    pub fn new(architecture: &Architecture) -> Self {
        let dof = architecture.space.dof();
        let [state, slopes, acceleration] = [2 * dof, 2 * dof, dof].map(Lanes::zeros);
        Self { state, value: Lanes::zero(), slopes, acceleration, batch: Batch::new(architecture) }
    }

    /// Takes new weights.
    pub fn load(&mut self, weights: &[f32]) {
        self.batch.load(weights);
    }

    /// Each coordinate's signed mass in the explicit kinetic energy.
    pub fn masses(&self) -> &[f64] {
        self.batch.lagrangian.masses()
    }

    /// Computes `value` and `slopes`.
    pub fn differentiate(&mut self) {
        self.evaluate(|batch| batch.forced().differentiate());
    }

    /// Computes `value`, `slopes` and `acceleration`.
    pub fn accelerate(&mut self) {
        self.evaluate(|batch| batch.forced().accelerate());
    }

    fn evaluate(&mut self, evaluate: fn(&mut Batch<T, L>)) {
        self.batch.lagrangian.state.clone_from(&self.state);
        evaluate(&mut self.batch);
        self.value = self.batch.lagrangian.value;
        self.slopes.clone_from(&self.batch.lagrangian.slopes);
        self.acceleration.clone_from(&self.batch.lagrangian.acceleration);
    }

    /// `solution = M⁻¹ right`, after [`Self::accelerate`].
    pub fn solve_mass(&self, right: &[Lanes<T, L>], solution: &mut [Lanes<T, L>]) {
        self.batch.lagrangian.solve_mass(right, solution);
    }

    /// Of the mass matrix in `lane`, after [`Self::accelerate`].
    pub fn regularity(&self, lane: usize) -> Regularity {
        self.batch.lagrangian.regularity(lane)
    }
}

impl<T: Real> Evaluator<T, BLOCK> {
    /// See [`Batch::backward`].
    pub fn backward(&mut self, seed: &[Lanes<T, BLOCK>], sink: Sink<T>) {
        self.batch.backward(seed, sink);
    }

    /// See [`Batch::drain`].
    pub fn drain(&mut self, gradient: &mut [f64]) {
        self.batch.drain(gradient);
    }
}
