//! How fast and how large a formula's motion is near its start, and the step and the noise that suit it.

use crate::integrate::Path;
use crate::mechanics::{Dynamics, State};
use crate::numeric::random::Stream;
use crate::numeric::{distance, largest};
use crate::systems::{DEFAULT_DT, DEFAULT_NOISE, System};

/// The least time scale that the usual step suits.
const USUAL_TIME: f64 = 0.125;
/// The least size of positions, velocities and accelerations that the usual noise suits.
const USUAL_SIZE: f64 = 0.05;

pub struct Scales {
    /// The time in which the motion changes much, as a power of two.
    pub time: f64,
    /// How far it goes in that time.
    length: f64,
}

/// The largest magnitude, or 1 if all are zero.
pub fn size(values: &[f64]) -> f64 {
    Some(largest(values)).filter(|&size| size > 0.0).unwrap_or(1.0)
}

/// A random state, about `share` of the start's size from it.
pub fn near(start: &State, share: f64, stream: &mut Stream) -> State {
    let mut near = |x: &[f64]| x.iter().map(|own| own + share * size(x) * stream.normal()).collect();
    State { q: near(&start.q), v: near(&start.v) }
}

fn acceleration(dynamics: &mut Dynamics, t: f64, state: &State) -> Vec<f64> {
    let mut acceleration = vec![0.0; state.q.len()];
    dynamics.accelerate(t, &state.q, &state.v, &mut acceleration);
    acceleration
}

/// The greatest of the rates |a/q|^½, |∂a/∂q|^½ and |∂a/∂v| at the start.
fn rate(dynamics: &mut Dynamics, start: &State) -> f64 {
    let mut accelerate = |state: &State| acceleration(dynamics, 0.0, state);
    let own = accelerate(start);
    let (dq, dv) = (1e-5 * size(&start.q), 1e-5 * size(&start.v));
    let mut rate = (largest(&own) / size(&start.q)).sqrt();
    for i in 0..own.len() {
        let [mut moved, mut pushed] = [start.clone(), start.clone()];
        moved.q[i] += dq;
        pushed.v[i] += dv;
        rate =
            rate.max((distance(&accelerate(&moved), &own) / dq).sqrt()).max(distance(&accelerate(&pushed), &own) / dv);
    }
    rate
}

/// The nearest power of ten, as its decimal text reads.
fn round(value: f64) -> f64 {
    format!("1e{}", libm::log10(value).round()).parse().unwrap_or(value)
}

impl Scales {
    /// Of a system whose forces vary in time with this angular `frequency`.
    pub fn of(system: &dyn System, frequency: f64) -> Self {
        let (start, mut dynamics, mut fastest) = (system.start(), system.dynamics(), frequency);
        // Friction counts at its full strength in either direction, and its jump not at all.
        for &sign in if dynamics.signs().is_empty() { &[1.0][..] } else { &[1.0, -1.0] } {
            dynamics.fix_signs_at(sign);
            fastest = fastest.max(rate(&mut dynamics, &start));
        }
        let time = if fastest > 1e-9 { libm::exp2(-libm::log2(fastest).round().min(40.0)) } else { 1.0 };
        // A drive may be zero at first.
        let [first, later] = [0.0, time].map(|t| largest(&acceleration(&mut dynamics, t, &start)));
        Self { time, length: (largest(&start.v) * time).max(first.max(later) * time * time) }
    }

    /// At most about a hundredth of the time scale. A long one may only mean that the force is weak at the start.
    pub fn dt(&self) -> f64 {
        if self.time >= USUAL_TIME { DEFAULT_DT } else { round(DEFAULT_DT * self.time).max(1e-12) }
    }

    /// About a thousandth of the positions, the velocities or the accelerations, whichever are smallest.
    pub fn noise(&self, formula: &dyn System) -> f64 {
        let least = |length: f64| length / self.time.max(1.0).powi(2);
        let is_small = least(self.length) > 0.0 && least(self.length) < USUAL_SIZE;
        if is_small && self.holds(formula) { round(DEFAULT_NOISE * least(self.length)) } else { DEFAULT_NOISE }
    }

    /// Whether the motion keeps the start's scales. It does not if it flies past a force, or rolls off a hilltop.
    fn holds(&self, formula: &dyn System) -> bool {
        let start = formula.start();
        let mut path = Path::accurate(formula.dynamics(), start.clone(), self.time / 4.0);
        let mut stays = || path.advance(1).is_ok_and(|now| distance(&now.q, &start.q) < 16.0 * self.length);
        largest(&start.v) * self.time < 4.0 * size(&start.q) && (0..64).all(|_| stays())
    }
}
