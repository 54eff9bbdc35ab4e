//! One particle in the potential −α/r.

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System};
use crate::error::{Result, check_range};
use crate::mechanics::{ClosedForm, Differentiated, Lagrangian, State, square};
use crate::numeric::Dual;
use crate::symmetry::{Space, Symmetry};

/// An ellipse in the x–y plane that starts at its pericentre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct Kepler {
    /// e.
    pub eccentricity: f64,
    /// m.
    pub mass: f64,
    /// α.
    pub alpha: f64,
    /// L_z.
    pub angular_momentum: f64,
}

impl Default for Kepler {
    fn default() -> Self {
        Self { eccentricity: 0.8, mass: 1.0, alpha: 1.0, angular_momentum: 1.0 }
    }
}

impl Kepler {
    fn semi_latus_rectum(&self) -> f64 {
        self.angular_momentum * self.angular_momentum / (self.mass * self.alpha)
    }

    fn at_angle(&self, angle: f64) -> State {
        let (sin, cos) = libm::sincos(angle);
        let radius = self.semi_latus_rectum() / (1.0 + self.eccentricity * cos);
        let speed = self.alpha / self.angular_momentum;
        State {
            q: vec![radius * cos, radius * sin, 0.0],
            v: vec![0.0 - speed * sin, speed * (self.eccentricity + cos), 0.0],
        }
    }
}

impl ClosedForm for Kepler {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        square(v) * (0.5 * self.mass) + square(q).sqrt().recip() * self.alpha
    }

    fn masses(&self) -> Option<Vec<f64>> {
        Some(vec![self.mass; 3])
    }
}

impl System for Kepler {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.eccentricity", self.eccentricity, 0.0, 0.99)?;
        check_range("system.mass", self.mass, 0.01, 100.0)?;
        check_range("system.alpha", self.alpha, 0.01, 100.0)?;
        check_range("system.angular_momentum", self.angular_momentum, 0.01, 100.0)
    }

    fn space(&self) -> Space {
        Space::of_bodies(1, 3)
    }

    fn profile(&self) -> Profile {
        let unit = self.semi_latus_rectum() * self.angular_momentum / self.alpha;
        let squeeze = 1.0 - self.eccentricity * self.eccentricity;
        Profile {
            symmetries: vec![Symmetry::Rotation, Symmetry::Reflection],
            default_symmetry: vec![Symmetry::Rotation],
            forms: Form::ALL.into(),
            t_end: 128.0,
            reference_dt: 0.005 * unit,
            sampled_time: std::f64::consts::TAU * unit / (squeeze * squeeze.sqrt()),
            family: (1, 0.02),
        }
    }

    fn start(&self) -> State {
        self.at_angle(0.0)
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(self.clone(), 3))
    }

    fn forbids(&self, q: &[f64]) -> Option<String> {
        (square(q) == 0.0).then(|| "lies at the centre, where the force is infinite; start away from the origin".into())
    }

    fn exact_orbit(&self, phase: f64) -> Option<State> {
        Some(self.at_angle(std::f64::consts::TAU * (phase - 0.5)))
    }
}
