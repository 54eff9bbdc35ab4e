//! A massive particle in the Schwarzschild metric, in its proper time. The coordinates are (τ, x, y, z).

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System, check_state};
use crate::error::{Result, check_range, number};
use crate::mechanics::{ClosedForm, Differentiated, Lagrangian, State, square};
use crate::numeric::Dual;
use crate::symmetry::{Space, Symmetry};

/// A geodesic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct Schwarzschild {
    /// The horizon's radius.
    pub r_s: f64,
    /// The start's position.
    pub q: Option<Vec<f64>>,
    /// The start's velocity.
    pub v: Option<Vec<f64>>,
}

impl Default for Schwarzschild {
    fn default() -> Self {
        Self { r_s: 0.1, q: None, v: None }
    }
}

/// L = g_μν q̇^μ q̇^ν.
struct Metric {
    r_s: f64,
}

impl ClosedForm for Metric {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        let inverse_radius = square(&q[1..]).sqrt().recip();
        let lapse = -inverse_radius * self.r_s + 1.0;
        let radial_speed = (q[1] * v[1] + q[2] * v[2] + q[3] * v[3]) * inverse_radius;
        -lapse * v[0] * v[0] + (lapse.recip() - 1.0) * radial_speed * radial_speed + square(&v[1..])
    }
}

impl System for Schwarzschild {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.r_s", self.r_s, 0.0, 100.0)?;
        let start = self.start();
        check_state("system", self, &start)?;
        (self.q, self.v) = (Some(start.q), Some(start.v));
        Ok(())
    }

    fn space(&self) -> Space {
        Space { bodies: vec![vec![1, 2, 3]], time: Some(0), ..Space::plain(["τ", "x", "y", "z"]) }
    }

    fn profile(&self) -> Profile {
        Profile {
            symmetries: vec![Symmetry::Rotation, Symmetry::Reflection],
            default_symmetry: vec![Symmetry::Rotation],
            forms: vec![Form::General, Form::Quadratic, Form::Exact],
            t_end: 1000.0,
            reference_dt: 0.025,
            sampled_time: 1000.0,
            family: (1, 0.02),
        }
    }

    fn start(&self) -> State {
        State {
            q: self.q.clone().unwrap_or_else(|| vec![0.0, 1.0, 0.0, 0.0]),
            v: self.v.clone().unwrap_or_else(|| vec![1.099_595_89, 0.0, 0.296_984_85, 0.0]),
        }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(Metric { r_s: self.r_s }, 4))
    }

    fn forbids(&self, q: &[f64]) -> Option<String> {
        let radius = square(&q[1..]).sqrt();
        (radius <= self.r_s).then(|| {
            let [radius, r_s] = [radius, self.r_s].map(number);
            format!("the start at r = {radius} is not outside the horizon at r_s = {r_s}; move it further out")
        })
    }
}
