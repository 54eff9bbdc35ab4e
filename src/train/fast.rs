//! The fast method: Levenberg–Marquardt to find the law, then Gauss–Newton steps on fresh batches to average the
//! noise away. docs/method.md explains each part.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use serde::{Deserialize, Serialize};

use super::{Objective, Order, Sums};
use crate::data::{Draw, Samples};
use crate::error::Result;
use crate::model::{Architecture, Model};
use crate::numeric::random::Purpose;

/// The most weights that the method takes: its cost grows with their square.
pub const MAX_FAST_WEIGHTS: usize = 3000;

const CURVATURE_ROWS: u32 = 1536;
const BATCH_ROWS: u32 = 24576;

/// All that the method needs to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FastState {
    pub step: u32,
    pub weights: Vec<f32>,
    damping: f64,
    loss: Option<f32>,
}

/// The first-layer weights of inputs that depend on a velocity.
fn velocity_weights(architecture: &Architecture) -> Vec<usize> {
    let mut weights = Vec::new();
    for (term, range) in architecture.terms.iter().zip(architecture.term_ranges()) {
        let moving = term.layer.moving();
        for (input, _) in term.layer.outputs.iter().enumerate().filter(|(_, input)| moving[input.value]) {
            weights.extend((0..term.width).map(|unit| range.start + input * term.width + unit));
        }
    }
    weights
}

fn factor(sums: &Sums, damping: f64, held: &[usize]) -> Option<Cholesky<f64, Dyn>> {
    let size = sums.gradient.len();
    let mut matrix = DMatrix::from_row_slice(size, size, &sums.curvature);
    for &i in held {
        matrix.row_mut(i).fill(0.0);
        matrix.column_mut(i).fill(0.0);
    }
    (0..size).for_each(|i| matrix[(i, i)] += damping);
    Cholesky::new(matrix)
}

fn stepped(weights: &[f32], factor: &Cholesky<f64, Dyn>, gradient: &[f64], length: f64) -> Vec<f32> {
    let step = factor.solve(&DVector::from_column_slice(gradient));
    weights.iter().zip(&step).map(|(&weight, step)| (f64::from(weight) - length * step) as f32).collect()
}

impl FastState {
    pub fn new(model: &Model) -> Self {
        let mut weights = model.weights.clone();
        velocity_weights(&model.architecture).into_iter().for_each(|i| weights[i] = 0.0);
        Self { step: 0, weights, damping: 1e-2, loss: None }
    }

    pub fn lengths(&self) -> Vec<usize> {
        vec![self.weights.len()]
    }

    /// One iteration of `steps`; gives its batch's mean squared error.
    pub async fn advance(
        &mut self,
        objective: &mut dyn Objective,
        architecture: &Architecture,
        samples: &Samples,
        steps: u32,
    ) -> Result<f32> {
        let mut next = self.clone();
        let dof = samples.dof as u32;
        let robust = self.loss.map_or(f32::INFINITY, |loss| 100.0 * dof as f32 * loss);
        let searching = steps / 2;
        let held = if self.step < steps / 5 { velocity_weights(architecture) } else { Vec::new() };
        let draw = samples.draw(
            Purpose::Curvature,
            if self.step < searching { 0 } else { self.step },
            (CURVATURE_ROWS / dof).max(16),
        );
        let mut sums = objective.evaluate(&self.weights, draw, robust, Order::Curvature).await?;
        held.iter().for_each(|&i| sums.gradient[i] = 0.0);
        next.loss = Some(sums.loss as f32).filter(|loss| loss.is_finite() && *loss > 0.0);
        if self.step < searching {
            for _ in 0..8 {
                if let Some(factor) = factor(&sums, next.damping * sums.loss, &held) {
                    let trial = stepped(&self.weights, &factor, &sums.gradient, 1.0);
                    if objective.evaluate(&trial, draw, robust, Order::Loss).await?.loss < sums.loss {
                        next.weights = trial;
                        next.damping = (next.damping / 3.0).max(1e-4);
                        break;
                    }
                }
                next.damping = (next.damping * 4.0).min(1e6);
            }
        } else if let Some(factor) = factor(&sums, next.damping.max(0.1) * sums.loss, &held) {
            let batch = samples.draw(Purpose::Training, self.step, BATCH_ROWS / dof);
            let mut before = objective.evaluate(&self.weights, batch, robust, Order::Gradient).await?;
            let probe = samples.draw(Purpose::Correction, self.step, BATCH_ROWS / dof / 8);
            for (jitter, share) in [(0.0, 1.0), (1.0, -0.5), (-1.0, -0.5)] {
                let part = objective.evaluate(&self.weights, Draw { jitter, ..probe }, robust, Order::Gradient).await?;
                before.gradient.iter_mut().zip(part.gradient).for_each(|(sum, part)| *sum += share * part);
            }
            let trial = stepped(&self.weights, &factor, &before.gradient, 2.0 / f64::from(self.step - searching + 4));
            if objective.evaluate(&trial, draw, robust, Order::Loss).await?.loss < 1.2 * sums.loss {
                next.weights = trial;
            } else {
                next.damping *= 4.0;
            }
        }
        next.step += 1;
        *self = next;
        Ok(sums.mse as f32)
    }
}
