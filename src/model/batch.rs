//! A model's dynamics on several states at once, with the derivatives that training needs.

use super::architecture::Architecture;
use super::drag::Drag;
use super::evaluator::LagrangianEvaluator;
use super::sink::Sink;
use crate::numeric::{BLOCK, Lanes, Real};

/// The Lagrangian and the force on it, for `L` states (1 or [`BLOCK`]).
pub struct Batch<T, const L: usize> {
    /// It holds the states and the results.
    pub lagrangian: LagrangianEvaluator<T, L>,
    drag: Drag<T>,
}

impl<T: Real, const L: usize> Batch<T, L> {
    /// Room for `architecture`, with zero weights.
    pub fn new(architecture: &Architecture) -> Self {
        Self { lagrangian: LagrangianEvaluator::new(architecture), drag: Drag::new(architecture) }
    }

    /// Takes new weights.
    pub fn load(&mut self, weights: &[f32]) {
        self.lagrangian.load(weights);
        self.drag.load(weights);
    }

    /// The Lagrangian, under the force at its present states.
    pub fn forced(&mut self) -> &mut LagrangianEvaluator<T, L> {
        let LagrangianEvaluator { state, applied, .. } = &mut self.lagrangian;
        self.drag.write(&state[applied.len()..], applied);
        &mut self.lagrangian
    }
}

impl<T: Real> Batch<T, BLOCK> {
    /// The gradient by all weights of `seed · acceleration`, after [`LagrangianEvaluator::accelerate`].
    pub fn backward(&mut self, seed: &[Lanes<T, BLOCK>], mut sink: Sink<T>) {
        self.lagrangian.backward(seed, &mut sink);
        self.drag.backward(self.lagrangian.multiplier(), &self.lagrangian.state[seed.len()..], &mut sink);
    }

    /// Adds what [`Sink::Sum`] has gathered to `gradient`, and starts afresh.
    pub fn drain(&mut self, gradient: &mut [f64]) {
        self.lagrangian.drain(gradient);
        self.drag.drain(gradient);
    }
}
