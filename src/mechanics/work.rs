//! The work ∫ v·Q dt along a path that is known at its steps, from any integrator on any backend.
//!
//! Simpson's rule on the cubic through each step's ends: order 4, like the integrators. Where a force jumps within a
//! step the cubic is of order 2.

use super::dynamics::Dynamics;
use super::lagrangian::State;

/// How often a step is halved about a jump.
const HALVINGS: u32 = 16;

/// The power at one time.
#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    power: f64,
    /// A digest of which signs are −1, which are 1 and which are neither.
    regime: u64,
}

impl Sample {
    fn at(dynamics: &mut Dynamics, t: f64, q: &[f64], v: &[f64]) -> Self {
        let power = dynamics.power(t, q, v);
        let digest = |digest: u64, sign: &f64| digest.wrapping_mul(3).wrapping_add((sign.trunc() + 1.0) as u64);
        Self { t, power, regime: dynamics.signs().iter().fold(0, digest) }
    }
}

/// The work so far.
#[derive(Default)]
pub struct Work {
    pub total: f64,
    last: Option<Sample>,
    state: State,
    between: State,
}

impl Work {
    /// Adds the step to this state. False, and no work, if a force is not a number on the way.
    pub fn enter(&mut self, dynamics: &mut Dynamics, t: f64, q: &[f64], v: &[f64]) -> bool {
        let end = Sample::at(dynamics, t, q, v);
        let mut work = 0.0;
        if let Some(start) = self.last.replace(end).filter(|start| start.t != t) {
            let (from, between, dt) = (&self.state, &mut self.between, t - start.t);
            let mut sample = |time: f64| {
                let s = (time - start.t) / dt;
                for i in 0..q.len() {
                    let (mean, v0) = ((q[i] - from.q[i]) / dt, from.v[i]);
                    let (second, third) = (3.0 * mean - 2.0 * v0 - v[i], v0 + v[i] - 2.0 * mean);
                    between.q[i] = from.q[i] + dt * s * (v0 + s * (second + s * third));
                    between.v[i] = v0 + s * (2.0 * second + 3.0 * s * third);
                }
                Sample::at(dynamics, time, &between.q, &between.v)
            };
            work = simpson(&mut sample, start, end, HALVINGS);
        }
        for state in [&mut self.state, &mut self.between] {
            q.clone_into(&mut state.q);
            v.clone_into(&mut state.v);
        }
        self.total += if work.is_finite() { work } else { 0.0 };
        work.is_finite()
    }
}

fn simpson(sample: &mut impl FnMut(f64) -> Sample, start: Sample, end: Sample, halvings: u32) -> f64 {
    let middle = sample(start.t.midpoint(end.t));
    if start.regime == end.regime || halvings == 0 {
        return (end.t - start.t) / 6.0 * (start.power + 4.0 * middle.power + end.power);
    }
    simpson(sample, start, middle, halvings - 1) + simpson(sample, middle, end, halvings - 1)
}
