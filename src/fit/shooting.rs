//! Trims a mechanical model so that it follows stretches of the measured path, not only its accelerations.
//!
//! Smoothing, and a tracker's own distortion, leave accelerations wrong by a few parts in a thousand. That shifts the
//! period, and a prediction over thirty periods loses its phase. Positions do not have that bias. So the output
//! weights, the masses and the drag, in which the force is nearly linear, are fitted once more: by Levenberg–Marquardt
//! on paths that start from training states (multiple shooting).

use nalgebra::{DMatrix, DVector};

use super::Measurements;
use super::smoothing::Sample;
use super::stretch::Stretch;
use crate::model::Model;
use crate::numeric::{Precision, distance, norm};
use crate::statistics::{median, probes, quantile, rms};
use crate::systems::Form;

const ITERATIONS: usize = 4;
/// RK4 steps over all stretches, for a model with one site and 16 units.
const STEPS: usize = 2560;
/// The longest stretch, in steps: about five periods.
const LONGEST: usize = 160;
/// Errors, in units of the motion's size. Below the first there is nothing to gain, and above the second a path has
/// lost its phase.
const ERRORS: [f64; 2] = [3e-3, 0.35];
/// Paths fix only a few averages of the force, so two priors hold the rest, at this many states.
const ANCHORS: usize = 200;
/// Beside the paths' present cost of 1: what it costs to move the acceleration by its own error, and what the force's
/// present curvature costs.
const PRIORS: [f64; 2] = [0.02, 0.3];
/// The distance over which that curvature is taken.
const REACH: f64 = 0.15;

/// The fit under way, in scaled units.
pub struct Shooting {
    /// The best model so far.
    pub model: Model,
    /// Each with its weight.
    stretches: Vec<(Stretch, f64)>,
    /// With the trained model's accelerations.
    anchors: Vec<Sample>,
    prior_weights: [f64; 2],
    residuals: DVector<f64>,
    /// The Jacobian's columns so far.
    columns: Vec<DVector<f64>>,
    damping: f64,
    iterations_left: usize,
}

/// The model's acceleration at each anchor, and its second difference along the direction of motion.
fn accelerations(model: &Model, anchors: &[Sample]) -> Vec<[Vec<f64>; 2]> {
    let mut dynamics = model.dynamics(Precision::F64);
    let around = |anchor: &Sample| {
        let reach = REACH / norm(&anchor.v).max(f64::MIN_POSITIVE);
        let [behind, here, ahead] = [-reach, 0.0, reach].map(|time| {
            let q: Vec<f64> = anchor.q.iter().zip(&anchor.v).map(|(q, v)| q + time * v).collect();
            let mut acceleration = vec![0.0; q.len()];
            dynamics.accelerate(0.0, &q, &anchor.v, &mut acceleration);
            acceleration
        });
        let bend = (0..here.len()).map(|i| behind[i] - 2.0 * here[i] + ahead[i]).collect();
        [here, bend]
    };
    anchors.iter().map(around).collect()
}

/// The longest stretches that the model can follow; none if it follows them well already. Their weights make the
/// present cost about 1, and keep one that no law explains, such as a push by hand, from deciding.
fn stretches(model: &Model, samples: &[Sample]) -> Vec<(Stretch, f64)> {
    let (architecture, term) = (&model.architecture, &model.architecture.terms[0]);
    let budget = STEPS * 256 / (term.sites_on(&architecture.space).len() * term.width.max(16).pow(2)).max(1);
    let dt = 0.3 * rms(samples.iter().map(|s| norm(&s.v))) / quantile(samples.iter().map(|s| norm(&s.a)), 0.99);
    if architecture.form != Form::Mechanical || budget < 4 * LONGEST || !dt.is_normal() {
        return Vec::new();
    }
    for steps in [LONGEST, LONGEST / 2, LONGEST / 4] {
        let around = |middle: usize| Stretch::around(model, samples, middle, steps, dt);
        let all: Vec<Stretch> = probes(0..samples.len(), budget / steps).filter_map(around).collect();
        match median(all.iter().map(|stretch| stretch.error)) {
            typical if typical < ERRORS[0] => break,
            typical if typical < ERRORS[1] => {
                let cost = |stretch: &Stretch| stretch.misses(model).map_or(f64::INFINITY, |misses| norm(&misses));
                let costs: Vec<f64> = all.iter().map(cost).collect();
                let typical = median(costs.iter().copied());
                let weights = costs.iter().map(|cost| 1.0 / (cost.max(typical) * (costs.len() as f64).sqrt()));
                return all.into_iter().zip(weights).collect();
            }
            _ => {}
        }
    }
    Vec::new()
}

impl Shooting {
    /// For another form, or where the paths are already right, there is nothing to do.
    pub fn new(model: Model, data: &Measurements) -> Self {
        let units = data.units(&model.architecture.symmetry);
        let samples: Vec<Sample> = data.motion.training.iter().map(|sample| units.scale(sample)).collect();
        let mut anchors: Vec<Sample> = probes(0..samples.len(), ANCHORS).map(|i| samples[i].clone()).collect();
        let trained = accelerations(&model, &anchors);
        let error = rms(anchors.iter().zip(&trained).map(|(anchor, [a, _])| distance(a, &anchor.a)));
        let sizes = [error, rms(trained.iter().map(|[_, bend]| norm(bend)))];
        anchors.iter_mut().zip(trained).for_each(|(anchor, [a, _])| anchor.a = a);
        let mut this = Self {
            stretches: if data.is_unordered() { Vec::new() } else { stretches(&model, &samples) },
            prior_weights: [0, 1].map(|k| (PRIORS[k] / anchors.len() as f64).sqrt() / sizes[k]),
            model,
            anchors,
            residuals: DVector::zeros(0),
            columns: Vec::new(),
            damping: 1e-9,
            iterations_left: 0,
        };
        if let Some(residuals) = this.residuals_of(&this.model).filter(|_| !this.stretches.is_empty()) {
            (this.residuals, this.iterations_left) = (residuals, ITERATIONS);
        }
        this
    }

    fn residuals_of(&self, model: &Model) -> Option<DVector<f64>> {
        let mut residuals = Vec::new();
        for (stretch, weight) in &self.stretches {
            residuals.extend(stretch.misses(model)?.into_iter().map(|miss| weight * miss));
        }
        for (anchor, [a, bend]) in self.anchors.iter().zip(accelerations(model, &self.anchors)) {
            residuals.extend(a.iter().zip(&anchor.a).map(|(new, old)| self.prior_weights[0] * (new - old)));
            residuals.extend(bend.iter().map(|bend| self.prior_weights[1] * bend));
        }
        Some(DVector::from_vec(residuals)).filter(|residuals| residuals.norm().is_finite())
    }

    /// One column of the Jacobian, or one trial step; true when nothing is left to do.
    pub fn advance(&mut self) -> bool {
        if self.iterations_left == 0 {
            return true;
        }
        let (mut trial, architecture) = (self.model.clone(), &self.model.architecture);
        // The output weights are the network's last, and the masses and the drag follow them.
        let first = architecture.term_ranges()[0].end - architecture.terms[0].width;
        let (free, count) = (&mut trial.weights[first..], self.columns.len());
        if let Some(weight) = free.get_mut(count) {
            let before = *weight;
            *weight += 1e-5 * before.abs().max(1.0);
            let change = f64::from(*weight) - f64::from(before);
            let column = self.residuals_of(&trial).map(|moved| (moved - &self.residuals) / change);
            self.columns.push(column.unwrap_or_else(|| DVector::zeros(self.residuals.len())));
            return false;
        }
        let mut normal = DMatrix::from_fn(count, count, |i, j| self.columns[i].dot(&self.columns[j]));
        let gradient = DVector::from_fn(count, |i, _| self.columns[i].dot(&self.residuals));
        let ridge = self.damping * normal.trace() / count as f64;
        (0..count).for_each(|i| normal[(i, i)] += ridge);
        if let Some(step) = normal.cholesky().map(|factor| factor.solve(&gradient)) {
            free.iter_mut().zip(&step).for_each(|(weight, step)| *weight -= *step as f32);
        }
        match self.residuals_of(&trial).filter(|residuals| residuals.norm() < self.residuals.norm()) {
            Some(residuals) => {
                let settled = residuals.norm() > 0.995 * self.residuals.norm();
                self.iterations_left = if settled { 0 } else { self.iterations_left - 1 };
                (self.model, self.residuals, self.damping) = (trial, residuals, (self.damping / 10.0).max(1e-9));
                self.columns.clear();
            }
            None if self.damping < 1.0 => self.damping *= 30.0,
            None => self.iterations_left = 0,
        }
        false
    }
}
