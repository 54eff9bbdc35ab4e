//! L = Σ½mv² − V(q) for a system with many parts, whose forces are summed part by part.

use super::{Lagrangian, Regularity, Slopes};

/// A potential that knows its own gradient.
pub trait Potential {
    /// Adds −∂V/∂q to `force` and gives V.
    fn add_force(&self, q: &[f64], force: &mut [f64]) -> f64;
}

/// A [`Potential`] with a diagonal mass matrix.
pub struct Newtonian<P> {
    /// One for each coordinate.
    pub masses: Vec<f64>,
    /// V.
    pub potential: P,
}

impl<P: Potential> Lagrangian for Newtonian<P> {
    fn dof(&self) -> usize {
        self.masses.len()
    }

    fn slopes(&mut self, q: &[f64], v: &[f64], slopes: &mut Slopes) {
        slopes.force.fill(0.0);
        slopes.value = -self.potential.add_force(q, &mut slopes.force);
        for ((momentum, mass), v) in slopes.momentum.iter_mut().zip(&self.masses).zip(v) {
            *momentum = mass * v;
            slopes.value += 0.5 * mass * v * v;
        }
    }

    fn accelerate(&mut self, q: &[f64], _: &[f64], acceleration: &mut [f64]) -> Regularity {
        acceleration.fill(0.0);
        self.potential.add_force(q, acceleration);
        self.solve_mass(acceleration);
        Regularity::CONSTANT
    }

    fn solve_mass(&mut self, x: &mut [f64]) {
        x.iter_mut().zip(&self.masses).for_each(|(x, mass)| *x /= mass);
    }

    fn masses(&self) -> Option<Vec<f64>> {
        Some(self.masses.clone())
    }
}
