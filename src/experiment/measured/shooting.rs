//! Trims a mechanical model so that it follows stretches of the measured path, not only its accelerations.
//!
//! Smoothing, and a tracker's own distortion, leave accelerations wrong by a few parts in a thousand. That shifts the
//! period, and a prediction over thirty periods loses its phase. Positions do not have that bias. So the output weights,
//! the masses and the drag, in which the force is nearly linear, are fitted once more: by Levenberg–Marquardt on paths
//! that start from training states (multiple shooting).

use nalgebra::{DMatrix, DVector};

use super::Measurements;
use crate::data::motion::Sample;
use crate::data::robust::{median, probes, quantile, rms};
use crate::integrate::{Path, Stepping};
use crate::mechanics::State;
use crate::model::{Model, Precision};
use crate::numeric::{distance, norm};
use crate::systems::Form;

const ITERATIONS: usize = 5;
/// RK4 steps over all stretches, for a model with one site and 16 units.
const STEPS: usize = 2400;
/// The longest stretch, in steps: about six periods.
const LONGEST: usize = 384;
/// Errors, in units of the motion's size. Below the first there is nothing to gain, and above the second a path has lost its phase.
const ERRORS: [f64; 2] = [3e-3, 0.35];
/// States at which the acceleration is held near the trained one, and what it costs to move it by its own error.
const ANCHORS: (usize, f64) = (200, 0.02);

/// Training states that one path is to pass through, with that path's weight.
struct Stretch {
    samples: Vec<Sample>,
    weight: f64,
}

/// The fit under way, in scaled units.
pub struct Shooting {
    /// The best model so far.
    pub model: Model,
    dt: f64,
    stretches: Vec<Stretch>,
    /// With the trained model's accelerations.
    anchors: Vec<Sample>,
    anchor_weight: f64,
    /// The indices of the weights that are fitted.
    free: Vec<usize>,
    residuals: DVector<f64>,
    /// The Jacobian's columns so far.
    columns: Vec<DVector<f64>>,
    damping: f64,
    iterations_left: usize,
}

impl Shooting {
    /// Chooses the stretches. For another form, or where the paths are already right, there is nothing to do.
    pub fn new(model: Model, data: &Measurements) -> Self {
        let architecture = &model.architecture;
        let samples: Vec<Sample> =
            data.motion.training.iter().map(|sample| data.units(&architecture.symmetry).scale(sample)).collect();
        let dt = 0.15 * rms(samples.iter().map(|sample| norm(&sample.v)))
            / quantile(samples.iter().map(|sample| norm(&sample.a)), 0.99);
        let (term, end) = (&architecture.terms[0], architecture.term_ranges()[0].end);
        let budget = STEPS * 256 / (term.sites_on(&architecture.space).len() * term.width.max(16).pow(2)).max(1);
        let wanted = architecture.form == Form::Mechanical && budget >= LONGEST && dt.is_normal();
        let free = (end - term.width..architecture.weight_count()).collect();
        let mut lagrangian = model.lagrangian(Precision::F64);
        let mut anchors: Vec<Sample> = probes(0..samples.len(), ANCHORS.0).map(|i| samples[i].clone()).collect();
        let error = rms(anchors.iter_mut().map(|anchor| {
            let measured = anchor.a.clone();
            lagrangian.accelerate(&anchor.q, &anchor.v, &mut anchor.a);
            distance(&anchor.a, &measured)
        }));
        let mut this = Self {
            anchor_weight: (ANCHORS.1 / anchors.len() as f64).sqrt() / error,
            model,
            dt,
            stretches: Vec::new(),
            anchors,
            free,
            residuals: DVector::zeros(0),
            columns: Vec::new(),
            damping: 1e-6,
            iterations_left: 0,
        };
        if wanted {
            this.stretches = [1, 2, 4, 8]
                .into_iter()
                .find_map(|cut| this.stretches_of(&samples, LONGEST / cut, budget))
                .unwrap_or_default();
        }
        if let Some(residuals) = this.residuals_of(&this.model).filter(|_| !this.stretches.is_empty()) {
            (this.residuals, this.iterations_left) = (residuals, ITERATIONS);
        }
        this
    }

    /// Stretches of this many steps, unless the model cannot follow them that far. Their weights make the present cost
    /// about 1, and keep one that no law explains, such as a push by hand, from deciding.
    fn stretches_of(&self, samples: &[Sample], steps: usize, budget: usize) -> Option<Vec<Stretch>> {
        let stretch = |first: usize| {
            let (start, mut next) = (&samples[first], f64::MIN);
            let within =
                samples[first..].iter().take_while(|s| s.run == start.run && s.t - start.t <= steps as f64 * self.dt);
            let spaced = within.filter(|sample| (sample.t >= next).then(|| next = sample.t + 2.0 * self.dt).is_some());
            let samples: Vec<Sample> = spaced.cloned().collect();
            let error = self.misses(&self.model, &samples).map(|misses| rms(misses).max(1e-12))?;
            (samples.len() > 4).then_some((samples, error))
        };
        let all: Vec<(Vec<Sample>, f64)> = probes(0..samples.len(), budget / steps).filter_map(stretch).collect();
        let (typical, count) = (median(all.iter().map(|one| one.1)), all.len());
        let weigh = |(samples, error): (Vec<Sample>, f64)| {
            let numbers = count * samples.len() * samples[0].q.len();
            Stretch { weight: 1.0 / (error.max(typical) * (numbers as f64).sqrt()), samples }
        };
        (typical < ERRORS[1]).then(|| all.into_iter().filter(|_| typical > ERRORS[0]).map(weigh).collect())
    }

    /// How far the path from the first sample misses each of the others, in every coordinate; none if it breaks down.
    fn misses(&self, model: &Model, samples: &[Sample]) -> Option<Vec<f64>> {
        let start = State { q: samples[0].q.clone(), v: samples[0].v.clone() };
        let mut path = Path::new(model.lagrangian(Precision::F64), start, Stepping::reference(self.dt));
        let mut misses = Vec::new();
        for [from, to] in samples.array_windows() {
            let steps = ((to.t - from.t) / self.dt).round().max(1.0);
            (0..steps as usize).try_for_each(|_| path.step_by((to.t - from.t) / steps).map(drop)).ok()?;
            misses.extend(path.state().q.iter().zip(&to.q).map(|(predicted, measured)| predicted - measured));
        }
        Some(misses)
    }

    fn residuals_of(&self, model: &Model) -> Option<DVector<f64>> {
        let mut residuals = Vec::new();
        for stretch in &self.stretches {
            residuals.extend(self.misses(model, &stretch.samples)?.into_iter().map(|miss| stretch.weight * miss));
        }
        let (mut lagrangian, mut a) = (model.lagrangian(Precision::F64), vec![0.0; model.architecture.space.dof()]);
        for anchor in &self.anchors {
            lagrangian.accelerate(&anchor.q, &anchor.v, &mut a);
            residuals.extend(a.iter().zip(&anchor.a).map(|(new, old)| self.anchor_weight * (new - old)));
        }
        Some(DVector::from_vec(residuals)).filter(|residuals| residuals.norm().is_finite())
    }

    /// One column of the Jacobian, or one trial step; true when nothing is left to do.
    pub fn advance(&mut self) -> bool {
        if self.iterations_left == 0 {
            return true;
        }
        let mut trial = self.model.clone();
        if let Some(&i) = self.free.get(self.columns.len()) {
            trial.weights[i] += 1e-5 * trial.weights[i].abs().max(1.0);
            let change = f64::from(trial.weights[i]) - f64::from(self.model.weights[i]);
            let column = self.residuals_of(&trial).map(|moved| (moved - &self.residuals) / change);
            self.columns.push(column.unwrap_or_else(|| DVector::zeros(self.residuals.len())));
            return false;
        }
        let count = self.columns.len();
        let mut normal = DMatrix::from_fn(count, count, |i, j| self.columns[i].dot(&self.columns[j]));
        let gradient = DVector::from_fn(count, |i, _| self.columns[i].dot(&self.residuals));
        let ridge = self.damping * normal.trace() / count as f64;
        (0..count).for_each(|i| normal[(i, i)] += ridge);
        if let Some(step) = normal.cholesky().map(|factor| factor.solve(&gradient)) {
            self.free.iter().zip(&step).for_each(|(&i, step)| trial.weights[i] -= *step as f32);
        }
        match self.residuals_of(&trial).filter(|residuals| residuals.norm() < self.residuals.norm()) {
            Some(residuals) => {
                let settled = residuals.norm() > 0.99 * self.residuals.norm();
                self.iterations_left = if settled { 0 } else { self.iterations_left - 1 };
                (self.model, self.residuals, self.damping) = (trial, residuals, self.damping / 10.0);
                self.columns.clear();
            }
            None if self.damping < 1.0 => self.damping *= 30.0,
            None => self.iterations_left = 0,
        }
        false
    }
}
