//! The two-stage Gauss–Legendre method on q and p: implicit, order 4, symplectic.
//!
//! It is the variational integrator of a quadratic path with Gauss quadrature (Marsden and West, 2001), so by the
//! discrete Noether theorem it keeps every charge that is linear in p and q to rounding, at any step. The stage
//! velocities Vᵢ solve
//!
//! ```text
//! ∂L/∂v(Qᵢ, Vᵢ) = p + dt Σⱼ aᵢⱼ F(tⱼ, Qⱼ, Vⱼ),      Qᵢ = q + dt Σⱼ aᵢⱼ Vⱼ
//! ```
//!
//! where F is ∂L/∂q plus the forces, by a fixed-point iteration with the mass matrix at the step's start as
//! preconditioner.

use std::marker::PhantomData;

use super::Stop;
use super::guard::Guarded;
use super::stepper::Stepper;
use crate::mechanics::{Slopes, State};
use crate::numeric::{Real, largest};

/// √3/6.
const OFFSET: f64 = 0.288_675_134_594_812_87;
const BUTCHER: [[f64; 2]; 2] = [[0.25, 0.25 - OFFSET], [0.25 + OFFSET, 0.25]];
const NODES: [f64; 2] = [0.5 - OFFSET, 0.5 + OFFSET];
const MAX_ITERATIONS: usize = 100;

/// The integrator, with the state held in `T`.
pub struct Variational<T> {
    /// p is the true state; v is derived from it. Empty before the first step.
    momentum: Vec<f64>,
    acceleration: Vec<f64>,
    velocities: [Vec<f64>; 2],
    slopes: [Slopes; 2],
    position: Vec<f64>,
    correction: Vec<f64>,
    top_speed: f64,
    precision: PhantomData<T>,
}

impl<T: Real> Variational<T> {
    pub fn new(dof: usize) -> Self {
        let zeros = || vec![0.0; dof];
        Self {
            momentum: Vec::new(),
            acceleration: zeros(),
            velocities: [zeros(), zeros()],
            slopes: [dof; 2].map(Slopes::new),
            position: zeros(),
            correction: zeros(),
            top_speed: 0.0,
            precision: PhantomData,
        }
    }

    /// Repeats `iterate`, which gives the size of its correction, until that is rounding: either below the last bit
    /// of the speed, or tiny and no longer shrinking, since a network's own rounding can be larger than that bit.
    fn settle(speed: f64, mut iterate: impl FnMut() -> f64) -> Result<(), Stop> {
        let epsilon = 1.0 / (1_u64 << T::MANTISSA) as f64;
        let (mut best, mut stalls) = (f64::INFINITY, 0);
        for _ in 0..MAX_ITERATIONS {
            let change = iterate();
            stalls += usize::from(change >= best);
            best = best.min(change);
            if change <= 0.5 * epsilon * speed || (stalls >= 2 && change <= libm::cbrt(epsilon * epsilon) * speed) {
                return Ok(());
            }
            if !change.is_finite() {
                break;
            }
        }
        Err(Stop::NotConverged)
    }

    fn improve_stages(&mut self, system: &mut Guarded, t: f64, q: &[f64], dt: f64) -> f64 {
        for (stage, [a, b]) in BUTCHER.into_iter().enumerate() {
            let [v1, v2] = &self.velocities;
            self.position.iter_mut().enumerate().for_each(|(i, x)| *x = q[i] + dt * (a * v1[i] + b * v2[i]));
            system.dynamics.slopes(
                t + NODES[stage] * dt,
                &self.position,
                &self.velocities[stage],
                &mut self.slopes[stage],
            );
        }
        let mut changes = [0.0; 2];
        for (stage, [a, b]) in BUTCHER.into_iter().enumerate() {
            let ([first, second], momentum) = (&self.slopes, &self.slopes[stage].momentum);
            for (i, residual) in self.correction.iter_mut().enumerate() {
                *residual = (self.momentum[i] - momentum[i]) + dt * (a * first.force[i] + b * second.force[i]);
            }
            changes[stage] = correct(system, &mut self.correction, &mut self.velocities[stage]);
        }
        largest(&changes)
    }
}

/// Adds M⁻¹ `residual` to `velocity`, and gives the size of the change.
fn correct(system: &mut Guarded, residual: &mut [f64], velocity: &mut [f64]) -> f64 {
    system.dynamics.lagrangian().solve_mass(residual);
    velocity.iter_mut().zip(&*residual).for_each(|(v, change)| *v += change);
    largest(residual)
}

impl<T: Real> Stepper for Variational<T> {
    fn step(&mut self, system: &mut Guarded, t: f64, state: &mut State, dt: f64) -> Result<(), Stop> {
        system.accelerate(t, &state.q, &state.v, &mut self.acceleration)?;
        if self.momentum.is_empty() {
            system.dynamics.lagrangian().slopes(&state.q, &state.v, &mut self.slopes[0]);
            self.momentum.clone_from(&self.slopes[0].momentum);
        }
        for (velocity, node) in self.velocities.iter_mut().zip(NODES) {
            velocity.iter_mut().enumerate().for_each(|(i, v)| *v = state.v[i] + node * dt * self.acceleration[i]);
        }
        self.top_speed = self.top_speed.max(largest(&state.v)).max(largest(&self.velocities[1])).max(system.push.speed);
        Self::settle(self.top_speed, || self.improve_stages(system, t, &state.q, dt))?;

        let ([v1, v2], [first, second]) = (&self.velocities, &self.slopes);
        for i in 0..state.q.len() {
            state.q[i] = T::of(state.q[i] + 0.5 * dt * (v1[i] + v2[i])).wide();
            self.momentum[i] = T::of(self.momentum[i] + 0.5 * dt * (first.force[i] + second.force[i])).wide();
            state.v[i] += (v2[i] - v1[i]) / (2.0 * OFFSET);
        }
        Self::settle(self.top_speed, || {
            system.dynamics.lagrangian().slopes(&state.q, &state.v, &mut self.slopes[0]);
            let reached = &self.slopes[0].momentum;
            self.correction.iter_mut().enumerate().for_each(|(i, residual)| *residual = self.momentum[i] - reached[i]);
            correct(system, &mut self.correction, &mut state.v)
        })?;
        state.v.iter_mut().for_each(|v| *v = T::of(*v).wide());
        Ok(())
    }

    fn restart(&mut self) {
        self.momentum.clear();
    }
}
