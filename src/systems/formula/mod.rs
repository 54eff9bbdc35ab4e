//! A system from a typed Lagrangian.

mod form;
mod parser;
mod presets;
mod program;
mod scales;
mod symmetries;
mod token;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System, check_state};
use crate::error::{Error, Result, check_range};
use crate::mechanics::{Differentiated, Dual, Expression, Lagrangian, State};
use crate::numeric::largest;
use crate::numeric::random::Stream;
use crate::symmetry::{Space, Symmetry};
pub use parser::{MAX_DEPTH, MAX_LENGTH};
pub use presets::{Preset, presets};
use program::Program;
use scales::Scales;
pub use symmetries::Verdict;
pub use token::Mistake;

const MAX_COORDINATES: usize = 12;
const MAX_PARAMETERS: usize = 32;

/// A Lagrangian in named coordinates and parameters.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct Formula {
    /// A preset that gives every field that is left out. It is not stored, since the fields are.
    #[serde(skip_serializing)]
    #[cfg_attr(feature = "types", ts(optional))]
    pub preset: Option<String>,
    /// Their names. A velocity is a name with a prime.
    pub coordinates: Vec<String>,
    /// Such as `x'^2/2 - k*x^2/2`.
    pub lagrangian: String,
    /// Constants by name.
    pub parameters: BTreeMap<String, f64>,
    /// The coordinates of each position vector.
    pub vectors: Vec<Vec<String>>,
    /// The coordinates that count only modulo 2π.
    pub angles: Vec<String>,
    /// The start's position.
    pub q: Option<Vec<f64>>,
    /// The start's velocity.
    pub v: Option<Vec<f64>>,
    #[serde(skip)]
    program: Program,
}

/// The value of a text such as `2*pi/k` that has no coordinates, if it has one.
pub fn constant(text: &str, parameters: &BTreeMap<String, f64>) -> Option<f64> {
    parser::parse(text, &[], parameters).ok()?.constant()
}

impl Expression for Program {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        self.eval(q, v)
    }
}

impl Formula {
    /// What is wrong in the text of the Lagrangian, and where, if anything is.
    pub fn mistake(&self) -> Option<Mistake> {
        parser::parse(&self.lagrangian, &self.coordinates, &self.parameters).err()
    }

    /// Whether the Lagrangian has each symmetry that its coordinates admit, by trial on random states.
    pub fn verdicts(&self) -> Vec<(Symmetry, Verdict)> {
        let verdict = |symmetry| (symmetry, symmetries::verdict(self, symmetry));
        self.space().admitted().into_iter().map(verdict).collect()
    }

    fn check_names(&self) -> Result<()> {
        if !(1..=MAX_COORDINATES).contains(&self.coordinates.len()) {
            let message = format!("give from 1 to {MAX_COORDINATES} names, such as [\"x\", \"y\"], or a preset");
            return Err(Error::field("system.coordinates", message));
        }
        if self.parameters.len() > MAX_PARAMETERS {
            return Err(Error::field("system.parameters", format!("give at most {MAX_PARAMETERS}")));
        }
        let names: Vec<&String> = self.coordinates.iter().chain(self.parameters.keys()).collect();
        for (i, name) in names.iter().enumerate() {
            let repeated = names[..i].contains(name).then_some("this name is used twice; choose another");
            if let Some(fault) = parser::fault_in_name(name).or(repeated) {
                let path = if i < self.coordinates.len() { "system.coordinates" } else { "system.parameters" };
                return Err(Error::field(path, format!("\"{name:.40}\": {fault}")));
            }
        }
        self.parameters
            .iter()
            .try_for_each(|(name, &x)| check_range(&format!("system.parameters.{name}"), x, -1e30, 1e30))
    }

    fn check_roles(&self) -> Result<()> {
        let alike = |vector: &Vec<String>| vector.len() == self.vectors[0].len() && (1..=6).contains(&vector.len());
        if !self.vectors.iter().all(alike) {
            return Err(Error::field(
                "system.vectors",
                "every vector needs the same number of coordinates, from 1 to 6",
            ));
        }
        let in_vectors = self.vectors.iter().flatten().map(|name| ("system.vectors", name));
        let mut taken = Vec::new();
        for (path, name) in in_vectors.chain(self.angles.iter().map(|name| ("system.angles", name))) {
            if !self.coordinates.contains(name) {
                return Err(Error::field(path, format!("\"{name:.40}\" is not among the coordinates; add it there")));
            } else if taken.contains(&name) {
                return Err(Error::field(
                    path,
                    format!("\"{name}\" is listed twice; it can be in one vector, or be an angle"),
                ));
            }
            taken.push(name);
        }
        Ok(())
    }

    /// Why no motion can start at `state`, if none can.
    fn fault_at(&self, state: &State) -> Option<&'static str> {
        let mut acceleration = vec![0.0; state.q.len()];
        let regularity = self.lagrangian().accelerate(&state.q, &state.v, &mut acceleration);
        if !self.program.eval(&state.q, &state.v).is_finite() {
            Some("the Lagrangian is infinite or undefined at this start; choose another position or velocity")
        } else if regularity.condition.is_nan() || regularity.condition > 1e12 || !largest(&acceleration).is_finite() {
            Some(
                "the mass matrix ∂²L/∂v∂v is singular or the force infinite at this start, so it has no acceleration; choose another, or give every coordinate a kinetic term",
            )
        } else {
            None
        }
    }

    /// The simplest form of network that can hold it.
    pub fn simplest_form(&self) -> Form {
        form::simplest(self).0
    }

    /// A random state within about a fifth of the start's size from it.
    fn state_near_start(&self, stream: &mut Stream) -> State {
        let mut near = |x: Vec<f64>| x.iter().map(|own| own + 0.2 * scales::size(&x) * stream.normal()).collect();
        let State { q, v } = self.start();
        State { q: near(q), v: near(v) }
    }
}

impl System for Formula {
    fn resolve(&mut self) -> Result<()> {
        presets::fill(self)?;
        self.check_names()?;
        let parsed = parser::parse(&self.lagrangian, &self.coordinates, &self.parameters);
        self.program = parsed.map_err(|mistake| Error::field("system.lagrangian", mistake.to_string()))?;
        self.check_roles()?;
        if let Some(i) = (0..self.coordinates.len()).find(|&i| !self.program.has_velocity(i)) {
            let name = &self.coordinates[i];
            let message = format!(
                "the velocity {name}' does not occur, so {name} has no inertia; add a term such as {name}'^2/2"
            );
            return Err(Error::field("system.lagrangian", message));
        }
        let start = self.start();
        check_state("system", self, &start)?;
        if let Some(fault) = self.fault_at(&start) {
            return Err(Error::field("system.q", fault));
        }
        (self.q, self.v) = (Some(start.q), Some(start.v));
        Ok(())
    }

    fn space(&self) -> Space {
        let indices = |names: &Vec<String>| {
            names.iter().filter_map(|name| self.coordinates.iter().position(|other| other == name)).collect()
        };
        Space {
            bodies: self.vectors.iter().map(indices).collect(),
            angles: indices(&self.angles),
            ..Space::plain(&self.coordinates)
        }
    }

    fn profile(&self) -> Profile {
        let unit = Scales::of(self).time;
        Profile {
            symmetries: self.space().admitted(),
            default_symmetry: Vec::new(),
            forms: Form::ALL.into(),
            t_end: 32.0 * unit,
            reference_dt: 0.01 * unit,
            sampled_time: 64.0 * unit,
            family: (1, 0.1),
        }
    }

    /// By default no two coordinates are alike, and a vector's velocity does not point along it.
    fn start(&self) -> State {
        let all = |value: fn(f64) -> f64| (0..self.coordinates.len()).map(|i| value(i as f64)).collect();
        State {
            q: self.q.clone().unwrap_or_else(|| all(|i| 1.0 / (1.0 + i))),
            v: self.v.clone().unwrap_or_else(|| all(|i| 0.5 * (i % 2.0))),
        }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(self.program.clone(), self.coordinates.len()))
    }

    fn default_dt(&self) -> f64 {
        Scales::of(self).dt()
    }

    fn default_noise(&self) -> f64 {
        Scales::of(self).noise(self)
    }

    fn exceeds(&self, form: Form) -> Option<String> {
        let (simplest, cause) = form::simplest(self);
        let is_narrower = matches!(
            (form, simplest),
            (Form::Mechanical, Form::Quadratic | Form::General) | (Form::Quadratic, Form::General)
        );
        let (form, simplest) = (form.name(), simplest.name());
        is_narrower
            .then(|| format!("The {form} form cannot hold this formula, since {cause}. Choose the {simplest} form."))
    }

    fn lacks(&self, symmetry: Symmetry) -> Option<String> {
        let name = symmetry.name();
        match symmetries::verdict(self, symmetry) {
            Verdict::Holds => None,
            Verdict::Lacks => Some(format!(
                "The formula lacks the {name} symmetry, so a network that has it cannot learn the formula. Drop it."
            )),
            Verdict::MotionOnly => Some(format!(
                "The motion has the {name} symmetry, but the formula changes by a total derivative. A network that has it conserves \
                 the plain momentum, and cannot learn a uniform force or field. Drop it."
            )),
        }
    }
}
