//! A formula whose constants are to be fitted: the visitor's own, or one that the search wrote.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, check_range};
use crate::expression::{Expression, Mistake};
use crate::systems::formula::{MAX_COORDINATES, MAX_PARAMETERS};

/// Every name in it that is no coordinate, input or function is a constant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Statement {
    /// Such as `theta'^2/2 + w*cos(theta)`.
    pub lagrangian: String,
    /// The generalised force on each coordinate that has one.
    pub forces: BTreeMap<String, String>,
    /// First values for any of the constants.
    pub guess: BTreeMap<String, f64>,
}

/// A statement, read.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The Lagrangian, and then each force with its coordinate.
    pub parts: Vec<(Option<usize>, Expression)>,
    /// In the order of their first use.
    pub constants: Vec<String>,
}

impl Statement {
    /// A Lagrangian without forces or guesses.
    pub fn new(lagrangian: impl Into<String>) -> Self {
        Self { lagrangian: lagrangian.into(), ..Self::default() }
    }

    /// The same with this force on a coordinate.
    pub fn with_force(mut self, coordinate: impl Into<String>, force: impl Into<String>) -> Self {
        self.forces.insert(coordinate.into(), force.into());
        self
    }

    /// The same with a first value for a constant.
    pub fn with_guess(mut self, constant: impl Into<String>, value: f64) -> Self {
        self.guess.insert(constant.into(), value);
        self
    }

    /// The first mistake in the Lagrangian's text.
    #[doc(hidden)]
    pub fn mistake(&self, [coordinates, inputs]: &[Vec<String>; 2]) -> Option<Mistake> {
        Expression::open(&self.lagrangian, [coordinates, inputs], false, &mut Vec::new()).err()
    }

    /// Names the field that is wrong for these coordinates and inputs. Forces alone are for a network.
    pub(crate) fn check(&self, names: &[Vec<String>; 2]) -> Result<()> {
        let squares: Vec<String> = names[0].iter().map(|name| format!("{name}'^2")).collect();
        let lagrangian = if self.lagrangian.is_empty() && !self.forces.is_empty() {
            squares.join(" + ")
        } else {
            self.lagrangian.clone()
        };
        Self { lagrangian, ..self.clone() }.parse(names).map(drop)
    }

    /// Reads it for these coordinates and inputs, or names the field that is wrong.
    pub(crate) fn parse(&self, [coordinates, inputs]: &[Vec<String>; 2]) -> Result<Parsed> {
        check_size([coordinates, inputs])?;
        let mut constants = Vec::new();
        let mut read = |path: &str, text: &str, is_force: bool| {
            let refusal = |mistake: Mistake| Error::field(path, mistake.to_string());
            Expression::open(text, [coordinates, inputs], is_force, &mut constants).map_err(refusal)
        };
        let mut parts = vec![(None, read("model.lagrangian", &self.lagrangian, false)?)];
        if let Some(name) = (0..coordinates.len()).find(|&i| !parts[0].1.has_velocity(i)).map(|i| &coordinates[i]) {
            let remedy = format!("add a term such as {name}'^2/2, or ignore that column");
            let message = format!("the velocity {name}' does not occur, so {name} has no inertia; {remedy}");
            return Err(Error::field("model.lagrangian", message));
        }
        for (name, text) in &self.forces {
            let path = format!("model.forces.{name:.40}");
            let Some(on) = coordinates.iter().position(|other| other == name) else {
                return Err(Error::field(
                    path,
                    format!("a force acts on a coordinate; name one of {}", coordinates.join(", ")),
                ));
            };
            parts.push((Some(on), read(&path, text, true)?));
        }
        parts.sort_by_key(|part| part.0);
        if constants.len() > MAX_PARAMETERS {
            let message = format!(
                "it has {} constants and the limit is {MAX_PARAMETERS}; write some as numbers",
                constants.len()
            );
            return Err(Error::field("model.lagrangian", message));
        }
        for (name, &value) in &self.guess {
            let path = format!("model.guess.{name:.40}");
            if !constants.contains(name) {
                let known = if constants.is_empty() { "none".into() } else { constants.join(", ") };
                return Err(Error::field(path, format!("the formula has no such constant; it has {known}")));
            }
            check_range(&path, value, -1e300, 1e300)?;
        }
        Ok(Parsed { parts, constants })
    }
}

/// Refuses more coordinates or inputs than a formula can have.
pub fn check_size([coordinates, inputs]: [&[String]; 2]) -> Result<()> {
    if coordinates.len().max(inputs.len()) <= MAX_COORDINATES {
        return Ok(());
    }
    let cause = format!("a formula has at most {MAX_COORDINATES} coordinates and as many inputs");
    Err(Error::field("model.form", format!("{cause}; choose network, or ignore some columns")))
}
