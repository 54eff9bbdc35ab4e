//! How much the samples can teach, and a model's mean squared error on samples that it did not train on.

use std::rc::Rc;

use crate::model::Model;
use crate::numeric::random::Purpose;
use crate::train::{CpuObjective, Draw, Order, Samples, Sums};

/// Batches of noisy samples, and of exact ones.
const BATCHES: [u32; 2] = [64, 16];
const BATCH: u32 = 1024;
/// A model with more sites than this is scored on fewer samples, in proportion.
const SITES: usize = 32;

/// A warning, if the noise on these exact samples is larger than their motion.
pub fn drowned(exact: &Samples) -> Option<String> {
    let (dof, rows, noise) = (exact.dof, f64::from(exact.row_count()), f64::from(exact.fresh_noise));
    let size = |column: usize, centred: bool| {
        let values = || exact.rows.iter().skip(column).step_by(3 * dof).map(|&x| f64::from(x));
        let mean = if centred { values().sum::<f64>() / rows } else { 0.0 };
        (values().map(|x| (x - mean).powi(2)).sum::<f64>() / rows).sqrt()
    };
    let largest = |part: usize| (0..dof).map(|i| size(part * dof + i, part == 0)).fold(0.0, f64::max);
    let sizes = ["positions vary by", "velocities are", "accelerations are"].into_iter().zip((0..3).map(largest));
    let (what, size) = sizes.filter(|&(_, size)| size > 0.0).min_by(|a, b| a.1.total_cmp(&b.1))?;
    (noise > size).then(|| {
        format!(
            "The noise, σ = {noise:.1e}, is larger than the motion, whose {what} about {size:.1e}. Lower it, or the \
             network learns little."
        )
    })
}

/// Scores a model a batch at a time.
pub struct Scoring {
    objectives: [CpuObjective<f32>; 2],
    weights: Vec<f32>,
    count: u32,
    done: u32,
    /// On noisy samples, and on exact ones.
    pub errors: [f64; 2],
}

impl Scoring {
    /// `samples` are exact rows that get fresh noise.
    pub fn new(model: &Model, samples: &Rc<Samples>) -> Self {
        let architecture = &model.architecture;
        let sites = architecture.terms.iter().map(|term| term.sites_on(&architecture.space).len()).max().unwrap_or(1);
        Self {
            objectives: [samples.clone(), samples.without_noise().into()].map(|x| CpuObjective::new(architecture, x)),
            weights: model.weights.clone(),
            count: (BATCH / sites.div_ceil(SITES).max(1) as u32).max(16),
            done: 0,
            errors: [0.0; 2],
        }
    }

    /// Scores one more batch; true after the last.
    pub fn advance(&mut self) -> bool {
        let (kind, mut sums) = (usize::from(self.done >= BATCHES[0]), Sums::default());
        let draw = Draw { purpose: Purpose::Test, step: self.done, count: self.count, in_order: false, jitter: 0.0 };
        self.objectives[kind].sum(&self.weights, draw, f32::INFINITY, Order::Loss, &mut sums);
        self.errors[kind] += sums.mse / f64::from(BATCHES[kind]);
        self.done += 1;
        self.done == BATCHES[0] + BATCHES[1]
    }
}
