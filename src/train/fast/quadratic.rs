//! The fast method's local model of the loss: the Gauss–Newton matrix, a prior on the weights, and the damped step.

use super::budget::Budget;
use crate::model::Architecture;
use crate::numeric::Cholesky;
use crate::train::Sums;

/// The Gauss–Newton matrix is summed in f32, so its diagonal is raised by that much to keep it positive definite.
const ROUNDING: f64 = 1e-7;
/// The precision of the normal prior on every weight.
const PRIOR: f64 = 0.3;
/// The sum of the squared velocity weights below which the network counts as mechanical.
const NEARLY_MECHANICAL: f64 = 3e-4;

/// The first-layer weights of the inputs that depend on a velocity.
pub fn velocity_weights(architecture: &Architecture) -> Vec<usize> {
    let mut weights = Vec::new();
    for (term, range) in architecture.terms.iter().zip(architecture.term_ranges()) {
        let moving = term.layer.moving();
        for (input, _) in term.layer.outputs.iter().enumerate().filter(|(_, input)| moving[input.value]) {
            weights.extend((0..term.width).map(|unit| range.start + input * term.width + unit));
        }
    }
    weights
}

pub struct Quadratic {
    sums: Sums,
    /// The penalty is Σ stiffness · weight².
    stiffness: Vec<f64>,
    held: Vec<bool>,
}

impl Quadratic {
    /// The prior weighs as it would against `known_samples` samples. If `hold`, the velocity weights do not move.
    pub fn new(
        sums: Sums,
        architecture: &Architecture,
        weights: &[f32],
        budget: &Budget,
        known_samples: f64,
        hold: bool,
    ) -> Self {
        let (rows, moving) = (known_samples * architecture.space.dof() as f64, velocity_weights(architecture));
        // The slope of c · log(NEARLY_MECHANICAL + size): firm near the mechanical form, and slight once the data
        // have pulled the network away from it. Few samples and much noise both call for a larger c.
        let size: f64 = moving.iter().map(|&i| f64::from(weights[i] * weights[i])).sum();
        let pull = (30.0 / rows).max(2e-4 + 0.5 * budget.noise_share) / (NEARLY_MECHANICAL + size);
        let (mut stiffness, mut held) = (vec![sums.loss * PRIOR / rows; weights.len()], vec![false; weights.len()]);
        for i in moving {
            (stiffness[i], held[i]) = (stiffness[i] + sums.loss * pull, hold);
        }
        Self { sums, stiffness, held }
    }

    pub fn loss(&self) -> f64 {
        self.sums.loss
    }

    pub fn gradient(&self) -> &[f64] {
        &self.sums.gradient
    }

    pub fn penalty(&self, weights: &[f32]) -> f64 {
        weights.iter().zip(&self.stiffness).map(|(&weight, stiffness)| stiffness * f64::from(weight * weight)).sum()
    }

    /// The weights after `length` times the Newton step for the loss's `gradient`. None if there is no finite step.
    pub fn step(&self, weights: &[f32], gradient: &[f64], damping: f64, length: f64) -> Option<Vec<f32>> {
        let size = weights.len();
        let matrix = Cholesky::new(size, |i, j| match self.sums.curvature[i * size + j] {
            entry if i == j => entry * (1.0 + ROUNDING) + 2.0 * self.stiffness[i] + damping * self.sums.loss,
            _ if self.held[i] || self.held[j] => 0.0,
            entry => entry,
        })?;
        let slope =
            |i: usize| if self.held[i] { 0.0 } else { gradient[i] + 2.0 * self.stiffness[i] * f64::from(weights[i]) };
        let step = matrix.solve(&(0..size).map(slope).collect::<Vec<_>>());
        let moved = weights.iter().zip(step).map(|(&weight, step)| (f64::from(weight) - length * step) as f32);
        moved.map(|weight| weight.is_finite().then_some(weight)).collect()
    }
}
