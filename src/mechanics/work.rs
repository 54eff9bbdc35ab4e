//! The work ∫ v·Q dt along a path that is known at its steps, from any integrator on any backend.

use super::dynamics::Dynamics;
use super::lagrangian::{Slopes, State};

/// The work so far.
#[derive(Default)]
pub struct Work {
    pub total: f64,
    /// The time and the power at `state`, once there is one.
    last: Option<(f64, f64)>,
    state: State,
    /// The signs there, with zero for one that is stuck.
    signs: Vec<f64>,
    middle: State,
}

impl Work {
    /// Adds the step to this state. False, and no work, if a force is not a number on the way.
    pub fn enter(&mut self, dynamics: &mut Dynamics, t: f64, q: &[f64], v: &[f64]) -> bool {
        let power = dynamics.power(t, q, v);
        let signs: Vec<f64> = dynamics.signs().iter().map(|sign| sign.trunc()).collect();
        let work = match self.last.replace((t, power)).filter(|last| last.0 != t) {
            None => 0.0,
            Some((before, _)) if signs != self.signs => self.across_jump(dynamics, t - before, q, v),
            Some((before, first)) => {
                // Simpson's rule on the cubic through the step's ends: order 4, like the integrators.
                let (dt, from) = (t - before, &self.state);
                for i in 0..q.len() {
                    self.middle.q[i] = from.q[i].midpoint(q[i]) + 0.125 * dt * (from.v[i] - v[i]);
                    self.middle.v[i] = 1.5 * (q[i] - from.q[i]) / dt - 0.25 * (from.v[i] + v[i]);
                }
                dt / 6.0 * (first + 4.0 * dynamics.power(before.midpoint(t), &self.middle.q, &self.middle.v) + power)
            }
        };
        for state in [&mut self.state, &mut self.middle] {
            q.clone_into(&mut state.q);
            v.clone_into(&mut state.v);
        }
        self.signs = signs;
        self.total += if work.is_finite() { work } else { 0.0 };
        work.is_finite()
    }

    /// The ends do not tell when a force jumped, but they give its impulse Δp − ∫ ∂L/∂q dt. That times the mean
    /// velocity is the work to order 2.
    fn across_jump(&self, dynamics: &mut Dynamics, dt: f64, q: &[f64], v: &[f64]) -> f64 {
        let [from, to] = [(&self.state.q[..], &self.state.v[..]), (q, v)].map(|(q, v)| {
            let mut slopes = Slopes::new(q.len());
            dynamics.lagrangian().slopes(q, v, &mut slopes);
            slopes
        });
        let mean_force = |i: usize| (to.momentum[i] - from.momentum[i]) / dt - from.force[i].midpoint(to.force[i]);
        (0..q.len()).map(|i| (q[i] - self.state.q[i]) * mean_force(i)).sum()
    }
}
