//! A model's learned force −γ m₀ v, with one γ for each group of coordinates that share a mass.

use super::architecture::Architecture;
use super::sink::Sink;
use crate::mechanics::{Force, Moment};
use crate::numeric::{BLOCK, Lanes, Real};

/// The drag in the arithmetic `T`. That of a model without one has no groups, and does nothing.
pub struct Drag<T> {
    /// Each γ's place among the weights, and its coordinates.
    groups: Vec<(usize, Vec<usize>)>,
    base_masses: Vec<f64>,
    /// −γ m₀ of each coordinate.
    coefficients: Vec<T>,
    gradient: Vec<f64>,
}

impl<T: Real> Drag<T> {
    /// With every γ zero.
    pub fn new(architecture: &Architecture) -> Self {
        let coordinates = architecture.kinetic.iter().map(|inertia| inertia.coordinates.clone());
        Self {
            groups: architecture.drag_range().zip(coordinates).collect(),
            base_masses: architecture.base_masses(),
            coefficients: vec![T::of(0.0); if architecture.drag { architecture.space.dof() } else { 0 }],
            gradient: vec![0.0; architecture.drag_range().len()],
        }
    }

    /// Takes each γ from the model's weights.
    pub fn load(&mut self, weights: &[f32]) {
        for (weight, coordinates) in &self.groups {
            let gamma = f64::from(weights[*weight]);
            coordinates.iter().for_each(|&i| self.coefficients[i] = T::of(-self.base_masses[i] * gamma));
        }
    }

    /// Writes the force on `L` states.
    pub fn write<const L: usize>(&self, v: &[Lanes<T, L>], force: &mut [Lanes<T, L>]) {
        for ((force, &coefficient), &v) in force.iter_mut().zip(&self.coefficients).zip(v) {
            *force = Lanes([coefficient; L]) * v;
        }
    }

    /// The gradient of `multiplier · force` by each γ.
    pub fn backward(&mut self, multiplier: &[Lanes<T, BLOCK>], v: &[Lanes<T, BLOCK>], sink: &mut Sink<T>) {
        for ((weight, coordinates), sum) in self.groups.iter().zip(&mut self.gradient) {
            let term = |i: usize| multiplier[i] * Lanes::of(self.base_masses[i]) * v[i];
            sink.add(*weight, coordinates.iter().fold(Lanes::zero(), |slope, &i| slope - term(i)), sum);
        }
    }

    /// Adds what [`Sink::Sum`] has gathered to `gradient`, and starts afresh.
    pub fn drain(&mut self, gradient: &mut [f64]) {
        self.groups.iter().zip(&mut self.gradient).for_each(|(group, sum)| gradient[group.0] += std::mem::take(sum));
    }
}

impl<T: Real> Force for Drag<T> {
    fn add(&mut self, at: Moment, _: &[f64], force: &mut [f64]) {
        for ((force, &coefficient), &v) in force.iter_mut().zip(&self.coefficients).zip(at.v) {
            *force += (coefficient * T::of(v)).wide();
        }
    }

    fn is_steady(&self) -> bool {
        true
    }
}
