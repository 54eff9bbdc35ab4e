//! Many bodies with one potential between every pair.

use num_dual::Dual64;
use serde::{Deserialize, Serialize};

use super::{Form, Profile, System};
use crate::error::{Error, Result, check_range};
use crate::mechanics::{Lagrangian, Newtonian, Potential, State, square};
use crate::numeric::Dual;
use crate::numeric::random::{Purpose, Stream};
use crate::numeric::sort_few;
use crate::symmetry::{Space, Symmetry};

const MAX_BODIES: usize = 256;

/// The potential of a pair at distance r.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Interaction {
    /// −strength mᵢmⱼ / √(r² + softening²).
    Gravity,
    /// strength (r − 1)² / 2.
    Springs,
    /// strength (r⁻¹² − 2r⁻⁶), whose minimum is at r = 1.
    LennardJones,
}

/// A turning cluster of bodies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct NBody {
    /// How many.
    pub bodies: usize,
    /// 2 or 3.
    pub dimension: usize,
    /// The kind of pair potential.
    pub interaction: Interaction,
    /// Its factor.
    pub strength: f64,
    /// Gravity's softening length.
    pub softening: f64,
    /// The masses, repeated as often as there are bodies to fill.
    pub masses: Vec<f64>,
    /// The seed of the start.
    pub layout: u32,
}

impl Default for NBody {
    fn default() -> Self {
        Self {
            bodies: 4,
            dimension: 3,
            interaction: Interaction::Gravity,
            strength: 1.0,
            softening: 0.5,
            masses: vec![1.0, 0.8, 1.2, 0.6],
            layout: 1,
        }
    }
}

impl NBody {
    /// The potential at the squared distance `r2`, without gravity's masses.
    pub fn pair_potential<D: Dual>(&self, r2: D) -> D {
        let shape = match self.interaction {
            Interaction::Gravity => -(r2 + self.softening * self.softening).sqrt().recip(),
            Interaction::Springs => (r2.sqrt() - 1.0) * (r2.sqrt() - 1.0) * 0.5,
            Interaction::LennardJones => {
                let sixth = (r2 * r2 * r2).recip();
                sixth * (sixth - 2.0)
            }
        };
        shape * self.strength
    }

    fn mass(&self, body: usize) -> f64 {
        self.masses[body % self.masses.len()]
    }

    /// The points of a cubic lattice of spacing 1.1 that lie nearest to a point off its axes.
    fn lattice(&self) -> Vec<Vec<f64>> {
        let side = if self.dimension == 2 { 20_usize } else { 10 };
        let coordinate = |index: usize, axis: usize| {
            1.1 * ((index / side.pow(axis as u32) % side) as f64 - (side / 2) as f64 + [0.45, 0.35, 0.3][axis])
        };
        let point = |index| (0..self.dimension).map(|axis| coordinate(index, axis)).collect();
        let mut points: Vec<Vec<f64>> = (0..side.pow(self.dimension as u32)).map(point).collect();
        sort_few(&mut points, |point| square(point));
        points.truncate(self.bodies);
        points
    }

    /// Subtracts the mass-weighted mean vector.
    fn centre(&self, vectors: &mut [f64]) {
        let total: f64 = (0..self.bodies).map(|body| self.mass(body)).sum();
        for axis in 0..self.dimension {
            let mean: f64 = (0..self.bodies).map(|i| self.mass(i) * vectors[i * self.dimension + axis] / total).sum();
            vectors.iter_mut().skip(axis).step_by(self.dimension).for_each(|x| *x -= mean);
        }
    }
}

impl Potential for NBody {
    fn add_force(&self, q: &[f64], force: &mut [f64]) -> f64 {
        let (d, mut energy) = (self.dimension, 0.0);
        let charge = |body| if self.interaction == Interaction::Gravity { self.mass(body) } else { 1.0 };
        for (i, j) in (0..self.bodies).flat_map(|i| (i + 1..self.bodies).map(move |j| (i, j))) {
            let apart = |axis: usize| q[i * d + axis] - q[j * d + axis];
            let r2 = (0..d).map(|axis| apart(axis) * apart(axis)).sum();
            let pair = self.pair_potential(Dual64::new(r2, 1.0)) * (charge(i) * charge(j));
            energy += pair.re;
            for axis in 0..d {
                force[i * d + axis] -= 2.0 * pair.eps * apart(axis);
                force[j * d + axis] += 2.0 * pair.eps * apart(axis);
            }
        }
        energy
    }
}

impl System for NBody {
    fn resolve(&mut self) -> Result<()> {
        check_range("system.bodies", self.bodies as f64, 2.0, MAX_BODIES as f64)?;
        check_range("system.dimension", self.dimension as f64, 2.0, 3.0)?;
        check_range("system.strength", self.strength, 0.01, 100.0)?;
        check_range("system.softening", self.softening, 0.01, 100.0)?;
        if !(1..=MAX_BODIES).contains(&self.masses.len()) {
            return Err(Error::field("system.masses", format!("give from 1 to {MAX_BODIES} masses")));
        }
        self.masses.iter().try_for_each(|&mass| check_range("system.masses", mass, 0.01, 100.0))
    }

    fn space(&self) -> Space {
        Space {
            masses: Some((0..self.bodies).map(|body| self.mass(body)).collect()),
            gravitational: self.interaction == Interaction::Gravity,
            ..Space::of_bodies(self.bodies, self.dimension)
        }
    }

    fn profile(&self) -> Profile {
        use Symmetry::{Galilean, Permutation, Reflection, Rotation, Translation};
        // Lennard-Jones's wall allows only a small random displacement of a body. Springs never let bodies drift
        // apart, so their starts must already span the distances of a large cluster.
        let spread = match self.interaction {
            Interaction::LennardJones => 0.1,
            Interaction::Gravity => 0.8,
            Interaction::Springs => 2.0,
        };
        Profile {
            symmetries: vec![Rotation, Reflection, Translation, Permutation, Galilean],
            default_symmetry: vec![Rotation, Translation, Permutation],
            forms: vec![Form::Mechanical, Form::General, Form::Exact],
            t_end: 8.0,
            reference_dt: 0.0025,
            sampled_time: 8.0,
            family: ((1000 / (self.bodies * self.bodies)).clamp(1, 32) as u32, spread),
        }
    }

    fn start(&self) -> State {
        let mut stream = Stream::new(self.layout, Purpose::Layout, 0);
        let mut q: Vec<f64> = self.lattice().concat().iter().map(|x| x + 0.03 * stream.normal()).collect();
        self.centre(&mut q);
        // A turn about the z axis, and random motion.
        let turn = |x: &[f64]| [-x[1], x[0], 0.0].into_iter().take(self.dimension);
        let mut v: Vec<f64> = q.chunks(self.dimension).flat_map(turn).collect();
        let radius = (square(&q) / q.len() as f64).sqrt();
        v.iter_mut().for_each(|v| *v += 0.5 * radius * stream.normal());
        self.centre(&mut v);
        // The kinetic energy is that of virial equilibrium under gravity, and half the strength a body otherwise.
        let wanted = match self.interaction {
            Interaction::Gravity => -0.4 * self.add_force(&q, &mut vec![0.0; q.len()]),
            _ => 0.5 * self.strength * self.bodies as f64,
        };
        let kinetic: f64 =
            v.chunks(self.dimension).enumerate().map(|(body, v)| 0.5 * self.mass(body) * square(v)).sum();
        v.iter_mut().for_each(|v| *v *= (wanted / kinetic).sqrt());
        State { q, v }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        let masses = (0..self.bodies * self.dimension).map(|i| self.mass(i / self.dimension)).collect();
        Box::new(Newtonian { masses, potential: self.clone() })
    }

    fn forbids(&self, q: &[f64]) -> Option<String> {
        let bodies: Vec<&[f64]> = q.chunks(self.dimension).collect();
        let touching = (1..bodies.len()).any(|i| bodies[..i].contains(&bodies[i]));
        (touching && self.interaction != Interaction::Gravity)
            .then(|| "two bodies lie at one point, where their force is undefined; move them apart".into())
    }

    fn resize(&mut self, size: usize) -> Result<()> {
        self.bodies = size;
        check_range("rollout.size", size as f64, 2.0, MAX_BODIES as f64)
    }
}
