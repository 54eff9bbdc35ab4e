//! The fast method: Levenberg–Marquardt to find the law, then Gauss–Newton steps on fresh batches, corrected for the
//! noise on their inputs, to average the noise away. docs/method.md gives the reason for each part.

mod budget;
mod quadratic;

use serde::{Deserialize, Serialize};

use self::budget::Budget;
use self::quadratic::{Quadratic, velocity_weights};
use super::{Objective, Order, Sums};
use crate::error::Result;
use crate::model::{Architecture, Model};
use crate::numeric::random::Purpose;
use crate::train::{Draw, Samples};

/// The most weights that the method takes: its cost grows with their square.
pub const MAX_FAST_WEIGHTS: usize = 3000;

/// A sample counts as an outlier from this many times the mean squared residual on.
const OUTLIER: f32 = 100.0;
/// The range of the damping, in units of the loss.
const DAMPING: [f64; 2] = [0.1, 1e6];
/// A batch's loss counts as progress below this share of the best before it, and as a relapse above that share.
const PROGRESS: f64 = 0.85;
const RELAPSE: f64 = 1.3;
/// Noise of deviation σ on the inputs adds ½σ²Δℓ to a sample's loss ℓ. As much noise again, in opposite directions,
/// measures that term: ℓ(x + σξ)/2 + ℓ(x − σξ)/2 − ℓ(x). These are the jitters, and the shares that take it away.
const CORRECTION: [(f32, f64); 3] = [(0.0, 1.0), (1.0, -0.5), (-1.0, -0.5)];

/// All that the method needs to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FastState {
    pub step: u32,
    pub weights: Vec<f32>,
    damping: f64,
    /// The last iteration's robust loss.
    loss: Option<f32>,
    /// The batch loss at the last progress, and the iterations since.
    mark: Option<f64>,
    calm: u32,
    /// The share of the correction for noisy inputs that is applied.
    trust: f64,
}

/// One iteration's surroundings.
struct Iteration<'a> {
    objective: &'a mut dyn Objective,
    budget: Budget,
    robust: f32,
    /// The few samples behind `quadratic`.
    draw: Draw,
    quadratic: Quadratic,
    /// The next iteration's draws and robust scale.
    coming: (Vec<(Draw, Order)>, f32),
}

/// An iteration's draws: for the Gauss–Newton matrix and, once the search is over, the gradient and its correction.
fn draws_of(step: u32, budget: &Budget, samples: &Samples) -> Vec<(Draw, Order)> {
    let searching = step < budget.search;
    let draw = samples.draw(Purpose::Curvature, if searching { 0 } else { step }, budget.curvature_samples);
    let mut draws = vec![(draw, Order::Curvature)];
    if !searching {
        draws.push((samples.draw(Purpose::Training, step + 1, budget.batch_samples), Order::Gradient));
    }
    if !searching && budget.noise_share > 0.0 {
        let probe = samples.draw(Purpose::Correction, step + 1, budget.probe_samples);
        draws.extend(CORRECTION.map(|(jitter, _)| (Draw { jitter, ..probe }, Order::Gradient)));
    }
    draws
}

impl Iteration<'_> {
    async fn loss(&mut self, weights: &[f32]) -> Result<f64> {
        self.objective.expect(&self.coming.0, self.coming.1);
        Ok(self.objective.evaluate(weights, self.draw, self.robust, Order::Loss).await?.loss)
    }
}

impl FastState {
    /// Every form starts as the mechanical one, with no weight on an input that depends on a velocity.
    pub fn new(model: &Model) -> Self {
        let mut weights = model.weights.clone();
        velocity_weights(&model.architecture).into_iter().for_each(|i| weights[i] = 0.0);
        Self { step: 0, weights, damping: 1.0, loss: None, mark: None, calm: 0, trust: 1.0 }
    }

    /// One iteration of `steps`; gives the mean squared error before it. If it fails, nothing has changed.
    pub async fn advance(
        &mut self,
        objective: &mut dyn Objective,
        architecture: &Architecture,
        samples: &Samples,
        steps: u32,
    ) -> Result<f32> {
        let budget = Budget::new(architecture, samples, steps);
        let searching = self.step < budget.search;
        let robust_after = |loss: Option<f32>| loss.map_or(f32::INFINITY, |loss| OUTLIER * samples.dof as f32 * loss);
        let (draws, robust) = (draws_of(self.step, &budget, samples), robust_after(self.loss));
        let draw = draws[0].0;
        let mut gradients = objective.evaluate_all(&self.weights, &draws, robust).await?;
        let sums = gradients.remove(0);
        let (mse, loss) = (sums.mse, Some(sums.loss as f32).filter(|loss| loss.is_normal()));
        let known_samples = if searching { f64::from(draw.count) } else { budget.all_samples };
        let quadratic =
            Quadratic::new(sums, architecture, &self.weights, &budget, known_samples, self.step < budget.hold);
        let coming = if self.step + 1 < steps { draws_of(self.step + 1, &budget, samples) } else { Vec::new() };
        let mut iteration =
            Iteration { objective, budget, robust, draw, quadratic, coming: (coming, robust_after(loss)) };

        let mut next = Self { step: self.step + 1, loss, ..self.clone() };
        let mse = match gradients.split_first_mut() {
            None => next.search(&mut iteration).await.map(|()| mse)?,
            Some((batch, probes)) => next.refine(&mut iteration, batch, probes).await.map(|()| batch.mse)?,
        };
        if next.step == budget.search {
            next.damping = next.damping.min(1.0);
        }
        *self = next;
        Ok(mse as f32)
    }

    /// A Levenberg–Marquardt step on the one small draw.
    async fn search(&mut self, iteration: &mut Iteration<'_>) -> Result<()> {
        let before = iteration.quadratic.loss() + iteration.quadratic.penalty(&self.weights);
        for _ in 0..6 {
            let quadratic = &iteration.quadratic;
            if let Some(trial) = quadratic.step(&self.weights, quadratic.gradient(), self.damping, 1.0)
                && iteration.loss(&trial).await? + iteration.quadratic.penalty(&trial) < before
            {
                (self.weights, self.damping) = (trial, (self.damping / 3.0).max(DAMPING[0]));
                break;
            }
            self.damping = (self.damping * 4.0).min(DAMPING[1]);
        }
        Ok(())
    }

    /// A short step along the gradient in a large batch's `sums`, corrected by those of the `probes`.
    async fn refine(&mut self, iteration: &mut Iteration<'_>, sums: &mut Sums, probes: &[Sums]) -> Result<()> {
        let budget = iteration.budget;
        match self.mark {
            Some(mark) if sums.loss > RELAPSE * mark => self.trust *= 0.5,
            Some(mark) if sums.loss >= PROGRESS * mark => self.calm += 1,
            _ => (self.mark, self.calm) = (Some(sums.loss).filter(|loss| loss.is_finite()), 0),
        }
        for (probe, (_, share)) in probes.iter().zip(CORRECTION) {
            sums.gradient.iter_mut().zip(&probe.gradient).for_each(|(sum, part)| *sum += self.trust * share * part);
        }
        // Steps that shrink as 1/k make the weights a running mean of all batches since the loss stopped falling.
        let length = 1.0 / (2.0 + f64::from(self.calm.saturating_sub(budget.patience)) / 1.3);
        let least_damping = DAMPING[0] + 30.0 * budget.noise_share;
        self.damping = self.damping.max(least_damping);
        if let Some(trial) = iteration.quadratic.step(&self.weights, &sums.gradient, self.damping, length)
            && iteration.loss(&trial).await? < RELAPSE * iteration.quadratic.loss()
        {
            (self.weights, self.damping) = (trial, self.damping / 2.0);
        } else {
            self.damping = (self.damping * 4.0).min(DAMPING[1]);
        }
        Ok(())
    }
}
