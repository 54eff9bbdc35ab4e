//! What every true system provides.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, check_range};
use crate::mechanics::{Dynamics, Lagrangian, State};
use crate::symmetry::{Space, Symmetry};

/// The largest magnitude of a start's position or velocity.
const MAX_START: f64 = 1e15;
/// The step of a rollout, where positions and times are near 1.
pub const DEFAULT_DT: f64 = 0.01;
/// The noise on the samples there.
pub const DEFAULT_NOISE: f64 = 1e-3;

/// What is assumed of the Lagrangian besides its symmetry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// Nothing: the paper's.
    General,
    /// ½Σmᵢvᵢ² − V(q).
    Mechanical,
    /// ½vᵀM(q)v + A(q)·v − V(q).
    Quadratic,
    /// No network: the true Lagrangian.
    Exact,
}

impl Form {
    /// All four, the paper's first.
    pub const ALL: [Self; 4] = [Self::General, Self::Mechanical, Self::Quadratic, Self::Exact];

    /// The name in an experiment.
    pub fn name(self) -> &'static str {
        match self {
            Self::General => "general",
            Self::Mechanical => "mechanical",
            Self::Quadratic => "quadratic",
            Self::Exact => "exact",
        }
    }
}

/// What a system admits, and its defaults.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Profile {
    /// The symmetries that a model of it may be given. Their charges are the ones reported.
    pub symmetries: Vec<Symmetry>,
    /// Those that a model has by default.
    pub default_symmetry: Vec<Symmetry>,
    /// The forms that a model of it may have, the default first.
    pub forms: Vec<Form>,
    /// The default length of a rollout.
    pub t_end: f64,
    /// A step at which RK4 follows the true path well enough to sample from it and to judge others by it.
    pub reference_dt: f64,
    /// The length of true path that samples are taken from.
    pub sampled_time: f64,
    /// The default number of training paths, and how far their starts lie from the system's own.
    pub family: (u32, f64),
}

/// A true system with its parameters.
pub trait System {
    /// Checks the parameters, and fills in those whose default depends on others.
    fn resolve(&mut self) -> Result<()>;

    /// Its coordinates.
    fn space(&self) -> Space;

    /// What it admits.
    fn profile(&self) -> Profile;

    /// Its own start.
    fn start(&self) -> State;

    /// Its true Lagrangian.
    fn lagrangian(&self) -> Box<dyn Lagrangian>;

    /// That Lagrangian with its forces.
    fn dynamics(&self) -> Dynamics {
        Dynamics::new(self.lagrangian())
    }

    /// Why no path can start at `q`, if none can.
    fn forbids(&self, _q: &[f64]) -> Option<String> {
        None
    }

    /// A warning, if the system does not have a symmetry that its profile lets a model be given.
    fn lacks(&self, _symmetry: Symmetry) -> Option<String> {
        None
    }

    /// A warning, if no network of this form can hold the system.
    fn exceeds(&self, _form: Form) -> Option<String> {
        None
    }

    /// A warning, if a model with or without a learned `drag` has no term for the system's forces.
    fn unlearned_forces(&self, _drag: bool) -> Option<String> {
        None
    }

    /// The step of a rollout that names none.
    fn default_dt(&self) -> f64 {
        DEFAULT_DT
    }

    /// The noise of a training that names none.
    fn default_noise(&self) -> f64 {
        DEFAULT_NOISE
    }

    /// The state at a `phase` from 0 to 1 along the orbit, where that is known in closed form and is to be sampled.
    fn exact_orbit(&self, _phase: f64) -> Option<State> {
        None
    }

    /// Changes the number of bodies or sites.
    fn resize(&mut self, _size: usize) -> Result<()> {
        Err(Error::field("rollout.size", "only n_body and chain have a size; leave it null"))
    }
}

/// Checks a start that stands in `section` as `q` and `v`.
pub fn check_state(section: &str, system: &dyn System, state: &State) -> Result<()> {
    let space = system.space();
    for (key, values) in [("q", &state.q), ("v", &state.v)] {
        let path = format!("{section}.{key}");
        if values.len() != space.dof() {
            let names = if space.dof() <= 12 { format!(" ({})", space.names.join(", ")) } else { String::new() };
            let message = format!("has {} numbers; give {}{names}, or null for the default", values.len(), space.dof());
            return Err(Error::field(path, message));
        }
        values.iter().try_for_each(|&x| check_range(&path, x, -MAX_START, MAX_START))?;
    }
    system.forbids(&state.q).map_or(Ok(()), |reason| Err(Error::field(format!("{section}.q"), reason)))
}
