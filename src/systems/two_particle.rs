//! Two particles in D dimensions, bound by the double well V = −μr²/2 + κr⁴/4.

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System, check_state};
use crate::error::{Result, check_range};
use crate::mechanics::{ClosedForm, Differentiated, Lagrangian, State, square};
use crate::numeric::Dual;
use crate::symmetry::{Space, Symmetry};

// The first four components are the start behind the paper's figures.
const X1: [f64; 6] = [-0.211_404_46, -0.717_169_17, 0.475_019_28, 1.521_431_21, 0.3, -0.2];
const X2: [f64; 6] = [0.147_733_27, -0.031_449_72, 1.083_980_32, -1.346_009_85, -0.1, 0.2];
const V1: [f64; 6] = [-1.090_280_53, -0.124_051_61, -0.708_526_31, -0.102_145_04, 0.2, 0.3];

/// The coordinates are those of the first particle, then those of the second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct TwoParticle {
    /// D.
    pub dimension: usize,
    /// m₁ and m₂.
    pub masses: [f64; 2],
    /// μ.
    pub mu: f64,
    /// κ.
    pub kappa: f64,
    /// The start's positions.
    pub q: Option<Vec<f64>>,
    /// The start's velocities. By default the total momentum is zero.
    pub v: Option<Vec<f64>>,
}

impl Default for TwoParticle {
    fn default() -> Self {
        Self { dimension: 4, masses: [1.0, 0.8], mu: 1.0, kappa: 1.0, q: None, v: None }
    }
}

impl ClosedForm for TwoParticle {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        let ((x1, x2), (v1, v2)) = (q.split_at(self.dimension), v.split_at(self.dimension));
        let r2: D = x1.iter().zip(x2).map(|(&a, &b)| (a - b) * (a - b)).sum();
        let kinetic = square(v1) * (0.5 * self.masses[0]) + square(v2) * (0.5 * self.masses[1]);
        kinetic + r2 * (0.5 * self.mu) - r2 * r2 * (0.25 * self.kappa)
    }

    fn masses(&self) -> Option<Vec<f64>> {
        Some(self.masses.iter().flat_map(|&mass| vec![mass; self.dimension]).collect())
    }
}

impl System for TwoParticle {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.dimension", self.dimension as f64, 2.0, 6.0)?;
        self.masses.iter().try_for_each(|&mass| check_range("system.masses", mass, 0.01, 100.0))?;
        check_range("system.mu", self.mu, -100.0, 100.0)?;
        check_range("system.kappa", self.kappa, 0.0, 100.0)?;
        let start = self.start();
        check_state("system", self, &start)?;
        (self.q, self.v) = (Some(start.q), Some(start.v));
        Ok(())
    }

    fn space(&self) -> Space {
        Space::of_bodies(2, self.dimension)
    }

    fn profile(&self) -> Profile {
        Profile {
            symmetries: vec![Symmetry::Rotation, Symmetry::Reflection, Symmetry::Translation, Symmetry::Galilean],
            default_symmetry: vec![Symmetry::Rotation, Symmetry::Translation],
            forms: Form::ALL.into(),
            t_end: 8.0,
            reference_dt: 0.0025,
            sampled_time: 100.0,
            family: (1, 0.1),
        }
    }

    fn start(&self) -> State {
        let [x1, x2, v1] = [&X1, &X2, &V1].map(|vector| &vector[..self.dimension]);
        let v2 = v1.iter().map(|v| -v * self.masses[0] / self.masses[1]);
        State {
            q: self.q.clone().unwrap_or_else(|| [x1, x2].concat()),
            v: self.v.clone().unwrap_or_else(|| v1.iter().copied().chain(v2).collect()),
        }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(self.clone(), 2 * self.dimension))
    }
}
