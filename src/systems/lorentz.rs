//! L = ½ẋ·ẋ − V(x·x) for a four-vector in an invariant parameter, with V(s) = ks/2 + λs²/4 and signature (−, +, +, +).

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System, check_state};
use crate::error::{Result, check_range};
use crate::mechanics::{ClosedForm, Differentiated, Lagrangian, State, square};
use crate::numeric::Dual;
use crate::symmetry::{Space, Symmetry};

/// The motion keeps to the plane of the start's position and velocity, and is bounded if that plane is space-like.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct LorentzOscillator {
    /// k.
    pub k: f64,
    /// λ.
    pub lambda: f64,
    /// The start's position.
    pub q: Option<Vec<f64>>,
    /// The start's velocity.
    pub v: Option<Vec<f64>>,
}

impl Default for LorentzOscillator {
    fn default() -> Self {
        Self { k: 1.0, lambda: 0.5, q: None, v: None }
    }
}

impl ClosedForm for LorentzOscillator {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        let interval = |x: &[D]| square(&x[1..]) - x[0] * x[0];
        let s = interval(q);
        interval(v) * 0.5 - s * (0.5 * self.k) - s * s * (0.25 * self.lambda)
    }

    fn masses(&self) -> Option<Vec<f64>> {
        Some(vec![-1.0, 1.0, 1.0, 1.0])
    }
}

impl System for LorentzOscillator {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.k", self.k, -100.0, 100.0)?;
        check_range("system.lambda", self.lambda, 0.0, 100.0)?;
        let start = self.start();
        check_state("system", self, &start)?;
        (self.q, self.v) = (Some(start.q), Some(start.v));
        Ok(())
    }

    fn space(&self) -> Space {
        Space { bodies: vec![vec![0, 1, 2, 3]], minkowski: true, ..Space::plain(["x0", "x1", "x2", "x3"]) }
    }

    fn profile(&self) -> Profile {
        Profile {
            symmetries: vec![Symmetry::Lorentz],
            default_symmetry: vec![Symmetry::Lorentz],
            forms: Form::ALL.into(),
            t_end: 40.0,
            reference_dt: 0.005,
            sampled_time: 100.0,
            family: (1, 0.05),
        }
    }

    fn start(&self) -> State {
        State {
            q: self.q.clone().unwrap_or_else(|| vec![0.6, 1.5, 0.0, 0.2]),
            v: self.v.clone().unwrap_or_else(|| vec![0.2, 0.0, 0.8, 0.1]),
        }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(self.clone(), 4))
    }
}
