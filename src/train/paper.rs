//! The paper's method: Adam (Kingma and Ba, 2015) on fresh batches, with a cosine schedule.

use serde::{Deserialize, Serialize};

use crate::numeric::simd::kernel;

/// Samples in a step.
pub const BATCH: u32 = 128;
/// The decay rates of the two moments.
pub const BETAS: [f32; 2] = [0.9, 0.999];
/// What is added to the root of the second moment.
pub const EPSILON: f32 = 1e-7;
/// A gradient entry that is not below this, as from a singular mass matrix, counts as zero. Its square would overflow.
pub const MAX_GRADIENT: f32 = 1e18;

/// A cosine decay to a hundredth of the first learning rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    /// The first learning rate.
    pub learning_rate: f64,
    /// The length of the decay.
    pub steps: u32,
}

impl Schedule {
    /// The factor of `m / (√v + ε)` at `step`, counted from 0: the learning rate with both bias corrections.
    pub fn rate(self, step: u32) -> f32 {
        let cosine = 0.5 + 0.5 * libm::cos(std::f64::consts::PI * f64::from(step) / f64::from(self.steps));
        let [first, second] = BETAS.map(|beta| 1.0 - libm::pow(beta.into(), f64::from(step) + 1.0));
        (self.learning_rate * (0.01 + 0.99 * cosine) * second.sqrt() / first) as f32
    }
}

/// All that the method needs to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AdamState {
    /// Steps taken.
    pub step: u32,
    /// The model's.
    pub weights: Vec<f32>,
    /// The gradient's running mean.
    pub first_moment: Vec<f32>,
    /// Its square's.
    pub second_moment: Vec<f32>,
}

impl AdamState {
    /// Before the first step.
    pub fn new(weights: Vec<f32>) -> Self {
        Self { step: 0, first_moment: vec![0.0; weights.len()], second_moment: vec![0.0; weights.len()], weights }
    }

    /// One step along `gradient`.
    pub fn update(&mut self, gradient: &[f64], schedule: Schedule) {
        descend::<f32>(self, gradient, schedule.rate(self.step));
        self.step += 1;
    }
}

kernel! {
    /// Updates the moments and the weights. It is a kernel only to be compiled for the widest registers.
    fn descend(state: &mut AdamState, gradient: &[f64], rate: f32) {
        let moments = state.first_moment.iter_mut().zip(&mut state.second_moment);
        for ((weight, (first, second)), &slope) in state.weights.iter_mut().zip(moments).zip(gradient) {
            let slope = if (slope as f32).abs() < MAX_GRADIENT { slope as f32 } else { 0.0 };
            *first += (1.0 - BETAS[0]) * (slope - *first);
            *second += (1.0 - BETAS[1]) * (slope * slope - *second);
            *weight -= rate * *first / (second.sqrt() + EPSILON);
        }
    }
}
