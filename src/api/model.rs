//! A learned model, to keep and to evaluate.

use crate::error::{Error, Result, number};
use crate::experiment::{Experiment, Saved};
use crate::fit::formula::FittedLaw;
use crate::mechanics::{Dynamics, Slopes};
use crate::numeric::Precision;

/// A network or a formula, with its forces, and the experiment that made it.
///
/// States are rows of one number for each of its [`coordinates`](Self::coordinates), one row after another. They are in
/// the units that it was trained in, with angles in radians.
///
/// ```
/// # let bytes = include_bytes!("../../www/models/kepler-rotation-fast.safetensors");
/// let model = noether_lab::Model::from_bytes(bytes)?;
/// assert_eq!(model.coordinates(), ["x", "y", "z"]);
/// let acceleration = model.acceleration(&[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0])?;
/// assert!((acceleration[0] + 1.0).abs() < 0.01);
/// # Ok::<(), noether_lab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(super) Saved);

impl Model {
    /// Reads a model file, from this crate, the command or the page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Saved::from_bytes(bytes).map(Self)
    }

    /// Its file, in the safetensors format.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.0.to_bytes()
    }

    /// The names of its coordinates, in their order.
    pub fn coordinates(&self) -> &[String] {
        match &self.0 {
            Saved::Network(saved) => &saved.model.architecture.space.names,
            Saved::Law(saved) => &saved.law.formula().coordinates,
        }
    }

    /// The formula with its constants, unless it is a network.
    pub fn law(&self) -> Option<&FittedLaw> {
        if let Saved::Law(saved) = &self.0 { saved.network.is_none().then_some(&saved.law) } else { None }
    }

    /// What it was trained by.
    pub fn experiment(&self) -> &Experiment {
        self.0.experiment()
    }

    /// The acceleration in each state, in rows like those of `q`. A drive acts as it did at the first row.
    pub fn acceleration(&self, q: &[f64], v: &[f64]) -> Result<Vec<f64>> {
        let (states, dof) = (self.states(q, v)?, self.coordinates().len());
        let (mut learned, mut accelerations) = (self.dynamics()?, vec![0.0; q.len()]);
        for ((q, v), acceleration) in states.zip(accelerations.chunks_mut(dof)) {
            learned.accelerate(0.0, q, v, acceleration);
        }
        finite(accelerations, dof)
    }

    /// The Lagrangian in each state. Motion fixes it only up to a factor and a total derivative.
    pub fn lagrangian(&self, q: &[f64], v: &[f64]) -> Result<Vec<f64>> {
        let (mut learned, mut slopes) = (self.dynamics()?, Slopes::new(self.coordinates().len()));
        let value = |(q, v)| {
            learned.slopes(0.0, q, v, &mut slopes);
            slopes.value
        };
        finite(self.states(q, v)?.map(value).collect(), 1)
    }

    fn dynamics(&self) -> Result<Dynamics> {
        match &self.0 {
            Saved::Network(saved) => Ok(saved.model.dynamics(Precision::F64)),
            Saved::Law(saved) => saved.dynamics(),
        }
    }

    fn states<'a>(&self, q: &'a [f64], v: &'a [f64]) -> Result<impl Iterator<Item = (&'a [f64], &'a [f64])> + use<'a>> {
        let dof = self.coordinates().len();
        if !q.len().is_multiple_of(dof) {
            return Err(Error::field("q", format!("has {} numbers; give {dof} for each state", q.len())));
        } else if v.len() != q.len() {
            return Err(Error::field("v", format!("has {} numbers; give {}, as many as q has", v.len(), q.len())));
        }
        for (name, values) in [("q", q), ("v", v)] {
            if let Some(i) = values.iter().position(|x| !x.is_finite()) {
                return Err(Error::field(
                    format!("{name}[{i}]"),
                    format!("is {}; give a finite number", number(values[i])),
                ));
            }
        }
        Ok(q.chunks(dof).zip(v.chunks(dof)))
    }
}

/// Refuses results, `width` for each state, of which one is not a number.
fn finite(results: Vec<f64>, width: usize) -> Result<Vec<f64>> {
    let Some(i) = results.iter().position(|x| !x.is_finite()) else { return Ok(results) };
    let message = format!("the model is not finite in state {}; keep to the range that it was trained on", i / width);
    Err(Error::field("q", message))
}
