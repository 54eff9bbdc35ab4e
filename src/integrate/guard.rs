//! The ways in which a path can end early, and the checks that notice them.

use serde::Serialize;

use crate::mechanics::{Dynamics, State};
use crate::numeric::{dot, largest};

/// A mass matrix whose condition number (Skeel's) passes this counts as singular.
pub const MAX_CONDITION: f64 = 1e6;

/// Why a path ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// It left the [`Bounds`], or stopped being a number.
    Diverged,
    /// The acceleration changed so much within one step that the step means nothing.
    Unresolved,
    /// det M changed sign, or its condition number passed [`MAX_CONDITION`].
    Singular,
    /// An implicit step's iteration did not settle.
    NotConverged,
}

impl Stop {
    /// The cause, and what to try.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Diverged => "it blew up; start nearer the training data, add a symmetry or shorten dt",
            Self::Unresolved => "the force changed too fast for the step; shorten dt or start nearer the training data",
            Self::Singular => "the mass matrix became singular; train longer or start nearer the training data",
            Self::NotConverged => "an implicit step did not converge; shorten dt",
        }
    }
}

/// How large a position or a velocity may grow before the path counts as diverged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// For each position.
    pub q: f64,
    /// For each velocity.
    pub v: f64,
}

impl Bounds {
    /// A million and a thousand times the start's largest number, or times 1 if that is more.
    pub fn around(start: &State) -> Self {
        let size = largest(&start.q).max(largest(&start.v)).max(1.0);
        Self { q: 1e6 * size, v: 1e3 * size }
    }

    /// False also for NaN.
    pub fn contain(self, q: &[f64], v: &[f64]) -> bool {
        largest(q) <= self.q && largest(v) <= self.v
    }
}

/// What the forces give a body at rest in one step. It is the scale of a motion that they have only just begun.
#[derive(Clone, Copy, Default)]
pub struct Push {
    pub speed: f64,
    /// |v·p|.
    pub action: f64,
}

/// Dynamics whose mass matrix is watched, since a step across a singular one gives finite nonsense.
pub struct Guarded {
    pub dynamics: Dynamics,
    /// The largest so far; zero where all forces are steady.
    pub push: Push,
    positive: Option<bool>,
    is_steady: bool,
    scratch: Vec<f64>,
}

impl Guarded {
    pub fn new(dynamics: Dynamics) -> Self {
        let (is_steady, scratch) = (dynamics.is_steady(), vec![0.0; dynamics.dof()]);
        Self { dynamics, push: Push::default(), positive: None, is_steady, scratch }
    }

    /// Updates `push` for a step of length `dt` that ends at `t`.
    pub fn foresee(&mut self, t: f64, state: &State, dt: f64) {
        if self.is_steady {
            return;
        }
        self.dynamics.accelerate(t, &state.q, &state.v, &mut self.scratch);
        self.scratch.copy_from_slice(self.dynamics.last_force());
        self.dynamics.lagrangian().solve_mass(&mut self.scratch);
        let (speed, action) =
            (dt.abs() * largest(&self.scratch), dt * dt * dot(&self.scratch, self.dynamics.last_force()));
        if action.is_finite() {
            self.push = Push { speed: self.push.speed.max(speed), action: self.push.action.max(action.abs()) };
        }
    }

    #[inline(always)]
    pub fn accelerate(&mut self, t: f64, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Result<(), Stop> {
        if !(q.iter().all(|x| x.is_finite()) && v.iter().all(|x| x.is_finite())) {
            return Err(Stop::Diverged);
        }
        let regularity = self.dynamics.accelerate(t, q, v, acceleration);
        let same_sign = *self.positive.get_or_insert(regularity.positive) == regularity.positive;
        if same_sign && regularity.condition <= MAX_CONDITION { Ok(()) } else { Err(Stop::Singular) }
    }
}
