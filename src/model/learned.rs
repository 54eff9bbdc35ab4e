//! A model with its weights, as a Lagrangian.

use serde::{Deserialize, Serialize};

use super::design::given_kinetic;
use super::{Architecture, Evaluator, Sites};
use crate::error::{Error, Result};
use crate::mechanics::{Lagrangian, Regularity, Slopes};
use crate::numeric::{Lanes, Real};
use crate::symmetry::Space;

/// The arithmetic of a rollout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Precision {
    /// Double.
    F64,
    /// Single, as in the paper.
    F32,
}

/// A learned Lagrangian.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// Everything but the weights.
    pub architecture: Architecture,
    /// In the order that [`Architecture`] describes.
    pub weights: Vec<f32>,
}

impl Model {
    /// The model, ready to be evaluated in this precision.
    pub fn lagrangian(&self, precision: Precision) -> Box<dyn Lagrangian> {
        match precision {
            Precision::F64 => Box::new(Learned::<f64>::new(self)),
            Precision::F32 => Box::new(Learned::<f32>::new(self)),
        }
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
    evaluator: Evaluator<T, 1>,
    explicit_kinetic: bool,
    columns: [Vec<Lanes<T, 1>>; 2],
}

impl<T: Real> Learned<T> {
    fn new(model: &Model) -> Self {
        let mut evaluator = Evaluator::new(&model.architecture);
        evaluator.load(&model.weights);
        let columns = [model.architecture.space.dof(); 2].map(Lanes::zeros);
        Self { evaluator, explicit_kinetic: !model.architecture.kinetic.is_empty(), columns }
    }

    fn set(&mut self, q: &[f64], v: &[f64]) {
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
        self.set(q, v);
        self.evaluator.differentiate();
        slopes.value = self.evaluator.value.total();
        widen(&self.evaluator.slopes, &mut slopes.force);
        widen(&self.evaluator.slopes[q.len()..], &mut slopes.momentum);
    }

    fn accelerate(&mut self, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        self.set(q, v);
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
