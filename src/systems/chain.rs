//! A field on a periodic lattice: L = Σ ½φ̇ᵢ² − U(φᵢ, φᵢ₊₁ − φᵢ).

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{Form, Profile, System};
use crate::error::{Result, check_range};
use crate::mechanics::{Lagrangian, Newtonian, Potential, State};
use crate::symmetry::{Ring, Space, Symmetry};

const SITES: (f64, f64) = (4.0, 1024.0);

/// The energy U of a site, with Δ = φᵢ₊₁ − φᵢ and the coupling c².
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Field {
    /// c²Δ²/2.
    Wave,
    /// c²Δ²/2 + 1 − cos φ, with φ gaining 2π around the ring.
    SineGordon,
    /// c²(1 − cos Δ).
    Xy,
}

/// A ring that starts with a travelling pulse, or for sine-Gordon with a kink.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct Chain {
    /// How many.
    pub sites: usize,
    /// The kind of field.
    pub field: Field,
    /// c², the square of the speed of long waves in sites.
    pub coupling: f64,
    /// The pulse's height.
    pub amplitude: f64,
    /// The speed of the pulse or the kink, as a share of c.
    pub speed: f64,
}

impl Default for Chain {
    fn default() -> Self {
        Self { sites: 16, field: Field::Wave, coupling: 4.0, amplitude: 2.0, speed: 0.5 }
    }
}

impl Chain {
    fn twist(&self) -> f64 {
        if self.field == Field::SineGordon { TAU } else { 0.0 }
    }

    /// The start's profile and its slope at `x` sites from the centre.
    fn shape(&self, x: f64) -> (f64, f64) {
        if self.field == Field::SineGordon {
            let width = (self.coupling * (1.0 - self.speed * self.speed)).sqrt();
            return (4.0 * libm::atan(libm::exp(x / width)), 2.0 / (width * libm::cosh(x / width)));
        }
        let height = self.amplitude * libm::exp(-x * x / 8.0);
        (height, -x / 4.0 * height)
    }
}

impl Potential for Chain {
    fn add_force(&self, q: &[f64], force: &mut [f64]) -> f64 {
        let mut energy = 0.0;
        for (i, &phi) in q.iter().enumerate() {
            let next = (i + 1) % q.len();
            let delta = q[next] - phi + if next == 0 { self.twist() } else { 0.0 };
            let (bond, tension) = match self.field {
                Field::Xy => (1.0 - libm::cos(delta), libm::sin(delta)),
                Field::Wave | Field::SineGordon => (0.5 * delta * delta, delta),
            };
            energy += self.coupling * bond;
            force[i] += self.coupling * tension;
            force[next] -= self.coupling * tension;
            if self.field == Field::SineGordon {
                energy += 1.0 - libm::cos(phi);
                force[i] -= libm::sin(phi);
            }
        }
        energy
    }
}

impl System for Chain {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.sites", self.sites as f64, SITES.0, SITES.1)?;
        check_range("system.coupling", self.coupling, 0.01, 100.0)?;
        check_range("system.amplitude", self.amplitude, -100.0, 100.0)?;
        check_range("system.speed", self.speed, -0.99, 0.99)
    }

    fn space(&self) -> Space {
        Space {
            angles: if self.field == Field::Wave { Vec::new() } else { (0..self.sites).collect() },
            ring: Some(Ring { twist: self.twist(), angular_bonds: self.field == Field::Xy }),
            ..Space::plain((0..self.sites).map(|site| format!("φ{site}")))
        }
    }

    fn profile(&self) -> Profile {
        let symmetries = if self.field == Field::SineGordon { Vec::new() } else { vec![Symmetry::Shift] };
        Profile {
            default_symmetry: symmetries.clone(),
            symmetries,
            forms: vec![Form::Mechanical, Form::Exact],
            t_end: 64.0,
            reference_dt: 0.01,
            sampled_time: 32.0,
            family: (8, 0.1),
        }
    }

    fn start(&self) -> State {
        let velocity = self.speed * self.coupling.sqrt();
        let profile = (0..self.sites).map(|site| self.shape(site as f64 - 0.5 * (self.sites - 1) as f64));
        let (q, v) = profile.map(|(height, slope)| (height, -velocity * slope)).unzip();
        State { q, v }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Newtonian { masses: vec![1.0; self.sites], potential: self.clone() })
    }

    fn resize(&mut self, size: usize) -> Result<()> {
        self.sites = size;
        check_range("rollout.size", size as f64, SITES.0, SITES.1)
    }
}
