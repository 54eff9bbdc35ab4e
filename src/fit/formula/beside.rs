//! A fitted network, as a report holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::discovered::Discovered;
use super::quantity::Quantity;
use crate::fit::network::Kind;
use crate::model::Model;

/// What can be said of a network that a fit chose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct FittedNetwork {
    /// `mechanical`, `magnetic` or `quadratic`; for a simulated system also `general`.
    pub form: String,
    /// Their number.
    pub weights: usize,
    /// The kinetic energy, unless a mass matrix is learned beside it.
    pub kinetic: Option<String>,
    /// The generalised force on each coordinate that has one.
    pub forces: BTreeMap<String, String>,
    /// The masses in that kinetic energy, in units of the first, and the constants of the forces.
    pub constants: Vec<Quantity>,
    /// The forces in words, if they were found.
    pub terms: Vec<String>,
}

impl FittedNetwork {
    /// One that was trained on samples, and has no formula beside it.
    pub(crate) fn alone(model: &Model) -> Self {
        let (kinetic, forces, constants, terms) = Default::default();
        Self {
            form: model.architecture.form.name().into(),
            weights: model.weights.len(),
            kinetic,
            forces,
            constants,
            terms,
        }
    }

    /// None for a formula.
    pub(crate) fn of(Discovered { law, network, .. }: &Discovered) -> Option<Self> {
        let (model, formula) = (&network.as_ref()?.model, law.formula());
        let (form, kinetic) = (Kind::of(model), formula.parse(&formula.lagrangian, false).ok()?);
        let is_mass = |own: &Quantity| {
            kinetic.constants().iter().position(|name| *name == own.name).is_some_and(|i| kinetic.has_constant(i))
        };
        Some(Self {
            form: form.name().into(),
            weights: model.weights.len(),
            kinetic: (form != Kind::Quadratic).then(|| formula.lagrangian.clone()),
            forces: formula.forces.clone(),
            constants: law
                .values
                .constants
                .iter()
                .filter(|own| form != Kind::Quadratic || !is_mass(own))
                .cloned()
                .collect(),
            terms: law.terms.clone(),
        })
    }
}
