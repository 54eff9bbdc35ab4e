//! The classical Runge–Kutta method (Kutta, 1901): explicit, order 4, on q and v.

use std::marker::PhantomData;

use super::Stop;
use super::guard::Guarded;
use super::path::Stepper;
use crate::mechanics::State;
use crate::numeric::{Real, largest};

/// RK4 with all its arithmetic in `T`.
pub struct Rk4<T> {
    position: Vec<f64>,
    velocities: [Vec<f64>; 4],
    accelerations: [Vec<f64>; 4],
    precision: PhantomData<T>,
}

impl<T: Real> Rk4<T> {
    pub fn new(dof: usize) -> Self {
        let stages = || [(); 4].map(|()| vec![0.0; dof]);
        Self { position: vec![0.0; dof], velocities: stages(), accelerations: stages(), precision: PhantomData }
    }

    /// Whether the accelerations bend within the step by as much as they are large, and by enough to matter.
    fn unresolved(&self, dt: f64) -> bool {
        let [a1, a2, a3, a4] = &self.accelerations;
        let bend = (0..a1.len()).map(|i| (a1[i] - a2[i] - a3[i] + a4[i]).abs()).fold(0.0, f64::max);
        let top = |stages: &[Vec<f64>; 4]| stages.iter().map(|stage| largest(stage)).fold(0.0, f64::max);
        bend > 0.8 * top(&self.accelerations) && dt * bend > 0.5 * top(&self.velocities)
    }
}

impl<T: Real> Stepper for Rk4<T> {
    fn step(&mut self, system: &mut Guarded, state: &mut State, dt: f64) -> Result<(), Stop> {
        let ahead = |to: &mut [f64], from: &[f64], step: f64, rate: &[f64]| {
            for ((to, &from), &rate) in to.iter_mut().zip(from).zip(rate) {
                *to = (T::of(from) + T::of(step) * T::of(rate)).wide();
            }
        };
        self.velocities[0].copy_from_slice(&state.v);
        system.accelerate(&state.q, &state.v, &mut self.accelerations[0])?;
        for (stage, step) in [(1, 0.5 * dt), (2, 0.5 * dt), (3, dt)] {
            ahead(&mut self.position, &state.q, step, &self.velocities[stage - 1]);
            ahead(&mut self.velocities[stage], &state.v, step, &self.accelerations[stage - 1]);
            system.accelerate(&self.position, &self.velocities[stage], &mut self.accelerations[stage])?;
        }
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
