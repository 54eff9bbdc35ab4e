//! The classical Runge–Kutta method (Kutta, 1901): explicit, order 4, on q and v.

use std::marker::PhantomData;

use super::Stop;
use super::guard::Guarded;
use super::stepper::Stepper;
use crate::mechanics::State;
use crate::numeric::{Real, dot, largest};

/// RK4 with all its arithmetic in `T`.
pub struct Rk4<T> {
    position: Vec<f64>,
    velocities: [Vec<f64>; 4],
    accelerations: [Vec<f64>; 4],
    /// What the forces did in the last step.
    pub work: f64,
    precision: PhantomData<T>,
}

impl<T: Real> Rk4<T> {
    pub fn new(dof: usize) -> Self {
        let stages = || [(); 4].map(|()| vec![0.0; dof]);
        Self {
            position: vec![0.0; dof],
            velocities: stages(),
            accelerations: stages(),
            work: 0.0,
            precision: PhantomData,
        }
    }

    /// Whether the accelerations bend within the step by as much as they are large, and by enough to matter.
    fn unresolved(&self, dt: f64) -> bool {
        let [a1, a2, a3, a4] = &self.accelerations;
        let bend = (0..a1.len()).map(|i| (a1[i] - a2[i] - a3[i] + a4[i]).abs()).fold(0.0, f64::max);
        let top = |stages: &[Vec<f64>; 4]| stages.iter().map(|stage| largest(stage)).fold(0.0, f64::max);
        // A drive may set in as abruptly as it likes on a body at rest.
        let was_at_rest = || largest(a1) == 0.0 && largest(&self.velocities[0]) == 0.0;
        bend > 0.8 * top(&self.accelerations) && dt * bend > 0.5 * top(&self.velocities) && !was_at_rest()
    }
}

impl<T: Real> Stepper for Rk4<T> {
    fn step(&mut self, system: &mut Guarded, t: f64, state: &mut State, dt: f64) -> Result<(), Stop> {
        let ahead = |to: &mut [f64], from: &[f64], step: f64, rate: &[f64]| {
            for ((to, &from), &rate) in to.iter_mut().zip(from).zip(rate) {
                *to = (T::of(from) + T::of(step) * T::of(rate)).wide();
            }
        };
        self.velocities[0].copy_from_slice(&state.v);
        let power = |system: &Guarded, v: &[f64]| {
            if system.dynamics.has_forces() { dot(v, system.dynamics.last_force()) } else { 0.0 }
        };
        system.accelerate(t, &state.q, &state.v, &mut self.accelerations[0])?;
        let mut powers = power(system, &state.v);
        for (stage, step, weight) in [(1, 0.5 * dt, 2.0), (2, 0.5 * dt, 2.0), (3, dt, 1.0)] {
            ahead(&mut self.position, &state.q, step, &self.velocities[stage - 1]);
            ahead(&mut self.velocities[stage], &state.v, step, &self.accelerations[stage - 1]);
            system.accelerate(t + step, &self.position, &self.velocities[stage], &mut self.accelerations[stage])?;
            powers += weight * power(system, &self.velocities[stage]);
        }
        self.work = dt / 6.0 * powers;
        if self.unresolved(dt) {
            return Err(Stop::Unresolved);
        }
        for (values, rates) in [(&mut state.q, &self.velocities), (&mut state.v, &self.accelerations)] {
            for (i, x) in values.iter_mut().enumerate() {
                let [k1, k2, k3, k4] = rates.each_ref().map(|rate| T::of(rate[i]));
                *x = (T::of(*x) + T::of(dt / 6.0) * (k1 + T::of(2.0) * (k2 + k3) + k4)).wide();
            }
        }
        Ok(())
    }
}
