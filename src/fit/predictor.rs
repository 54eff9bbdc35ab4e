//! What a fit predicts with: a network, or a formula.

use std::sync::Arc;

use super::formula::{Discovered, FittedLaw};
use super::measurements::Measurements;
use super::smoothing::Sample;
use crate::error::{Error, Result};
use crate::expression::Program;
use crate::integrate::{Path, Stepping};
use crate::mechanics::{ClosedForm, Differentiated, Dynamics, State};
use crate::model::Model;
use crate::numeric::{Dual, Precision};
use crate::recording::Observation;
use crate::systems::Formula;

/// In the recording's units.
#[derive(Clone, Debug)]
pub enum Predictor {
    /// One of a given form, which takes no inputs.
    Network(Box<Model>),
    /// What a fit of paths gave, with its formula's system, or with one for each run.
    Fitted(Arc<Discovered>, Vec<(Formula, Bound)>),
}

/// A Lagrangian with its constants put in. Where its masses are known it runs several times as fast.
#[derive(Clone, Debug)]
pub struct Bound {
    program: Program,
    masses: Option<Vec<f64>>,
}

impl ClosedForm for Bound {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        self.program.eval(&[], q, v)
    }

    fn masses(&self) -> Option<Vec<f64>> {
        self.masses.clone()
    }
}

impl Predictor {
    /// Refuses a law whose system cannot run.
    pub fn of_law(discovered: Discovered) -> Result<Self> {
        let system = |run: usize| {
            let formula = discovered.law.of_run(run)?;
            let lagrangian = formula.parse(&formula.lagrangian, false).map_err(|own| Error::File(own.to_string()))?;
            let masses = lagrangian.constant_masses(formula.coordinates.len());
            Ok((formula, Bound { program: lagrangian.bind(), masses }))
        };
        let systems = (0..discovered.law.runs.len().max(1)).map(system).collect::<Result<_>>()?;
        Ok(Self::Fitted(discovered.into(), systems))
    }

    /// The network, if it is one.
    pub fn network(&self) -> Option<&Model> {
        match self {
            Self::Network(model) => Some(model),
            Self::Fitted(discovered, _) => discovered.network.as_ref().map(|own| &own.model),
        }
    }

    /// Its fit of paths, if it had one.
    pub fn discovered(&self) -> Option<&Discovered> {
        if let Self::Fitted(discovered, _) = self { Some(discovered) } else { None }
    }

    /// The formula, if that is the whole of it.
    pub fn law(&self) -> Option<&FittedLaw> {
        self.discovered().filter(|fit| fit.network.is_none()).map(|fit| &fit.law)
    }

    /// Under a run's inputs. The time counts from that run's start.
    pub fn dynamics(&self, data: &Measurements, run: usize, precision: Precision) -> Dynamics {
        let (formula, bound) = match self {
            Self::Network(model) => return model.dynamics(precision),
            Self::Fitted(_, systems) => systems.get(run).unwrap_or(&systems[0]),
        };
        let ([_, names], signals) = (data.formula_names(), data.inputs(run));
        let signal = |name: &String| Some(signals[names.iter().position(|own| own == name)?].clone());
        let lagrangian = match self.network() {
            Some(model) => model.dynamics(precision).into_lagrangian(),
            None => Box::new(Differentiated::new(bound.clone(), formula.coordinates.len())),
        };
        formula.drive(lagrangian, formula.inputs.keys().filter_map(signal).collect())
    }

    /// What each of the recorded coordinates measures of its state.
    pub fn observations<'a>(&'a self, data: &'a Measurements) -> &'a [Observation] {
        let own = &data.motion.observations;
        self.discovered().and_then(|fit| fit.observations.get(..own.len())).unwrap_or(own)
    }

    /// Where a run's prediction starts: the time and the state.
    pub fn start(&self, data: &Measurements, run: usize) -> Option<(f64, State)> {
        let fitted = self
            .discovered()
            .and_then(|fit| fit.runs[run].ending.as_ref())
            .map(|ending| (ending.t, ending.state.clone()));
        fitted.or_else(|| {
            data.motion.splits[run].start.as_ref().map(|own| (own.t, State { q: own.q.clone(), v: own.v.clone() }))
        })
    }

    /// A path in a run.
    pub fn path(&self, data: &Measurements, run: usize, (t, state): (f64, State), stepping: Stepping) -> Path {
        let path = Path::of(self.dynamics(data, run, stepping.precision), state, stepping).starting_at(t);
        if self.network().is_some() { path } else { path.of_true_system() }
    }

    /// Shows each of these samples, which are in the order of their runs, with that run's dynamics.
    pub fn at_samples<'a>(
        &self,
        data: &Measurements,
        samples: impl Iterator<Item = &'a Sample>,
        mut show: impl FnMut(&'a Sample, &mut Dynamics),
    ) {
        let mut current: Option<(usize, Dynamics)> = None;
        for sample in samples {
            let kept = current.take().filter(|(run, _)| *run == sample.run || self.discovered().is_none());
            let (_, dynamics) =
                current.insert(kept.unwrap_or_else(|| (sample.run, self.dynamics(data, sample.run, Precision::F64))));
            show(sample, dynamics);
        }
    }
}

/// The model's, in a sample's state.
pub fn acceleration(dynamics: &mut Dynamics, sample: &Sample) -> Vec<f64> {
    let mut acceleration = vec![0.0; sample.q.len()];
    dynamics.accelerate(sample.t, &sample.q, &sample.v, &mut acceleration);
    acceleration
}
