//! A fitted formula, as a report and a model file hold it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::quantity::Quantity;
use super::seen::Seen;
use crate::error::Result;
use crate::expression::Expression;
use crate::fit::search::TIE;
use crate::fit::statement::Statement;
use crate::systems::{Formula, System};

/// A formula's constants on some runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FittedValues"))]
#[non_exhaustive]
pub struct Values {
    /// In the order in which the formula names them.
    pub constants: Vec<Quantity>,
    /// Of each two of those.
    pub correlations: Vec<Vec<Option<f64>>>,
    /// Products that the rows fix, of constants that they do not.
    pub combinations: Vec<Quantity>,
}

impl Values {
    /// Of two of its constants, or zero if the rows do not fix both.
    pub(crate) fn covariance(&self, i: usize, j: usize) -> f64 {
        let entry = || {
            Some((*self.correlations.get(i)?.get(j)?)? * self.constants[i].deviation? * self.constants[j].deviation?)
        };
        entry().unwrap_or(0.0)
    }
}

/// An exponent that was set to a simple number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Snapped {
    /// That number: n in a force that goes as rⁿ.
    pub exponent: f64,
    /// Its value when it is fitted too.
    pub free: f64,
    /// That value's standard deviation.
    pub deviation: Option<f64>,
}

/// A formula as an experiment's `system`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum LawSystem {
    /// The only kind.
    Formula(Formula),
}

/// A formula with its constants. Where runs differ in those, the first run's stand for the law.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct FittedLaw {
    /// In the file's units, with angles in radians, and with the first run's start and inputs.
    pub system: LawSystem,
    /// One standard deviation for each of the system's parameters, or none where the rows do not fix it.
    pub deviations: BTreeMap<String, Option<f64>>,
    /// The Lagrangian and the forces, for LaTeX's math mode.
    pub latex: String,
    /// The constants with their units and correlations.
    #[serde(flatten)]
    pub values: Values,
    /// Each run's own, if the runs differ in them; else empty.
    pub runs: Vec<Values>,
    /// The terms in words, if the formula was found.
    pub terms: Vec<String>,
    /// Its exponents that were set to simple numbers.
    pub snapped: Vec<Snapped>,
    /// The projection that it was fitted through, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    pub view: Option<Seen>,
}

/// A candidate that was not chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Alternative {
    /// `law`, or a network's form.
    pub form: String,
    /// The formula, with its fitted constants as guesses.
    pub formula: Option<Statement>,
    /// Its free constants or weights.
    pub size: usize,
    /// Its error on the training rows over the chosen model's.
    pub misfit: f64,
    /// How far it is behind, with its size counted: about −2 ln of its odds. Only formulas have that among
    /// themselves.
    pub score: Option<f64>,
    /// Whether the rows cannot tell it from the chosen model.
    pub is_tied: bool,
    /// Of a network whose symmetries were sought: the number of charges that its layer gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    pub charges: Option<usize>,
}

impl Alternative {
    /// A formula that lost: to another by this `score`, or to a network.
    pub fn of_formula(formula: Statement, misfit: f64, score: Option<f64>) -> Self {
        let (size, is_tied) = (formula.guess.len(), score.is_some_and(|score| score < TIE));
        Self { formula: Some(formula), score, is_tied, ..Self::of_network("law", size, misfit) }
    }

    /// A network of this form and with so many weights that lost.
    pub fn of_network(form: &str, size: usize, misfit: f64) -> Self {
        Self { form: form.into(), formula: None, size, misfit, score: None, is_tied: false, charges: None }
    }
}

impl FittedLaw {
    /// The system as it was written. [`Self::of_run`] gives one that can run.
    pub fn formula(&self) -> &Formula {
        let LawSystem::Formula(formula) = &self.system;
        formula
    }

    /// The constants of a run.
    pub fn values_of(&self, run: usize) -> &Values {
        self.runs.get(run).unwrap_or(&self.values)
    }

    /// The system with a run's constants.
    pub fn of_run(&self, run: usize) -> Result<Formula> {
        let mut formula = self.formula().clone();
        formula.parameters = self.statement(run).guess;
        formula.resolve().map(|()| formula)
    }

    /// The formula with a run's constants as its guesses.
    pub fn statement(&self, run: usize) -> Statement {
        let Formula { lagrangian, forces, .. } = self.formula();
        let guess = self.values_of(run).constants.iter().map(|own| (own.name.clone(), own.value)).collect();
        Statement { lagrangian: lagrangian.clone(), forces: forces.clone(), guess }
    }

    /// The Lagrangian, and then each force with its coordinate.
    pub fn expressions(&self) -> Vec<(Option<&str>, Expression)> {
        let formula = self.formula();
        let forces =
            formula.coordinates.iter().filter_map(|name| Some((Some(name.as_str()), formula.forces.get(name)?)));
        let all = [(None, &formula.lagrangian)].into_iter().chain(forces);
        all.filter_map(|(on, text)| Some((on, formula.parse(text, on.is_some()).ok()?))).collect()
    }
}
