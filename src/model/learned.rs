//! A model with its weights, as dynamics.

use super::architecture::given_kinetic;
use super::drag::Drag;
use super::{Architecture, LagrangianEvaluator, Sites};
use crate::error::{Error, Result};
use crate::mechanics::{Dynamics, Lagrangian, Regularity, Slopes};
use crate::numeric::{Lanes, Precision, Real};
use crate::symmetry::Space;

/// A learned Lagrangian, and perhaps a drag.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// Everything but the weights.
    pub architecture: Architecture,
    /// In the order that [`Architecture`] describes.
    pub weights: Vec<f32>,
}

impl Model {
    /// Its Lagrangian and its drag, ready to be evaluated in this precision.
    pub fn dynamics(&self, precision: Precision) -> Dynamics {
        match precision {
            Precision::F64 => self.dynamics_in::<f64>(),
            Precision::F32 => self.dynamics_in::<f32>(),
        }
    }

    fn dynamics_in<T: Real>(&self) -> Dynamics {
        let dynamics = Dynamics::new(Box::new(Learned::<T>::new(self)));
        if !self.architecture.drag {
            return dynamics;
        }
        let mut drag = Drag::<T>::new(&self.architecture);
        drag.load(&self.weights);
        dynamics.with_force(drag)
    }

    /// The same networks on `space`: the model's own coordinates or, if its terms are shared, more or fewer of them.
    pub fn on(&self, space: &Space) -> Result<Self> {
        let own = &self.architecture.space;
        let shared = self.architecture.terms.iter().all(|term| term.sites != Sites::Whole);
        let kind = |space: &Space| {
            (space.dimension(), space.time, space.minkowski, space.gravitational, space.ring, space.angles.is_empty())
        };
        let mut architecture = Architecture { space: space.clone(), ..self.architecture.clone() };
        let resized = given_kinetic(space).filter(|_| shared);
        let fits =
            resized.is_some() || (own.dof(), &own.bodies, &own.angles) == (space.dof(), &space.bodies, &space.angles);
        architecture.kinetic = resized.unwrap_or(architecture.kinetic);
        if fits && kind(own) == kind(space) && architecture.weight_count() == self.weights.len() {
            return Ok(Self { architecture, weights: self.weights.clone() });
        }
        let describe = |space: &Space| {
            let more = if space.dof() > 8 { ", …" } else { "" };
            format!("{} coordinates ({}{more})", space.dof(), space.names[..space.dof().min(8)].join(", "))
        };
        Err(Error::File(format!(
            "the model is of another system: it has {} and this one has {}, or they play other roles; \
             use the system that it was trained on, or train a new model",
            describe(own),
            describe(space)
        )))
    }
}

struct Learned<T> {
    evaluator: LagrangianEvaluator<T, 1>,
    explicit_kinetic: bool,
    /// Whether the evaluator holds a force from the last call.
    is_forced: bool,
    columns: [Vec<Lanes<T, 1>>; 2],
}

impl<T: Real> Learned<T> {
    fn new(model: &Model) -> Self {
        let mut evaluator = LagrangianEvaluator::new(&model.architecture);
        evaluator.load(&model.weights);
        let columns = [model.architecture.space.dof(); 2].map(Lanes::zeros);
        Self { evaluator, explicit_kinetic: !model.architecture.kinetic.is_empty(), is_forced: false, columns }
    }

    /// An empty `applied` is no force.
    fn set(&mut self, q: &[f64], v: &[f64], applied: &[f64]) {
        if self.is_forced || !applied.is_empty() {
            self.evaluator.applied.fill(Lanes::zero());
            self.evaluator.applied.iter_mut().zip(applied).for_each(|(to, &x)| *to = Lanes::of(x));
            self.is_forced = !applied.is_empty();
        }
        self.evaluator.state.iter_mut().zip(q.iter().chain(v)).for_each(|(to, &x)| *to = Lanes::of(x));
    }
}

fn widen<T: Real>(from: &[Lanes<T, 1>], to: &mut [f64]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = from.0[0].wide());
}

impl<T: Real> Lagrangian for Learned<T> {
    fn dof(&self) -> usize {
        self.evaluator.acceleration.len()
    }

    fn slopes(&mut self, q: &[f64], v: &[f64], slopes: &mut Slopes) {
        self.slopes_under(q, v, &[], slopes);
    }

    fn slopes_under(&mut self, q: &[f64], v: &[f64], applied: &[f64], slopes: &mut Slopes) {
        self.set(q, v, applied);
        self.evaluator.differentiate();
        slopes.value = self.evaluator.value.total();
        widen(&self.evaluator.slopes, &mut slopes.force);
        widen(&self.evaluator.slopes[q.len()..], &mut slopes.momentum);
    }

    fn accelerate(&mut self, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        self.accelerate_under(q, v, &[], acceleration)
    }

    fn accelerate_under(&mut self, q: &[f64], v: &[f64], applied: &[f64], acceleration: &mut [f64]) -> Regularity {
        self.set(q, v, applied);
        self.evaluator.accelerate();
        widen(&self.evaluator.acceleration, acceleration);
        self.evaluator.regularity(0)
    }

    fn solve_mass(&mut self, x: &mut [f64]) {
        let [right, solution] = &mut self.columns;
        right.iter_mut().zip(&*x).for_each(|(right, &x)| *right = Lanes::of(x));
        self.evaluator.solve_mass(right, solution);
        widen(solution, x);
    }

    fn masses(&self) -> Option<Vec<f64>> {
        self.explicit_kinetic.then(|| self.evaluator.masses().to_vec())
    }
}
