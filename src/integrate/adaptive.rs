//! Steps that follow the motion's own pace, for any integrator.
//!
//! The trapezoid rule misses a step's change of velocity by (ω dt)²/12 of dt·a, where ω is the rate at which the
//! acceleration a changes. Each step keeps that share near [`DEFECT`], so ω dt ≈ 0.02, and a method of order 4 is off by
//! about 10⁻⁸ in each radian. An estimate of higher order would not do: Gauss–Legendre satisfies those exactly.
//! The same miss is also estimated from the last three accelerations, since a jump in mid-step can cancel in the first.

use super::{Path, Stop};
use crate::mechanics::State;
use crate::numeric::largest;

/// ω dt.
const PHASE: f64 = 0.019;
const DEFECT: f64 = PHASE * PHASE / 12.0;
/// A step is taken again if its defect is this many times that.
const REFUSED: f64 = 4.0;
const GROWTH: f64 = 1.5;
/// What a step leaves of the remembered size of each acceleration. It so spans a radian or two.
const MEMORY: f64 = 0.99;
/// An acceleration counts as no smaller than this share of the largest one, since it may be all rounding.
const LEAST_SHARE: f64 = 1e-4;
/// The first step and the shortest one, as shares of the longest.
const SHARES: [f64; 2] = [1e-5, 1e-11];
/// The shortest steps in a row that can pass a jump of the force. More of them are a fall into a singular point.
const JUMP: u32 = 4;
/// The same where a drive sets in on a body at rest, which no step resolves.
const ONSET: u32 = 400;

fn credit(state: &State) -> u32 {
    if largest(&state.v) == 0.0 { ONSET } else { JUMP }
}

/// A path with the length of its next step.
pub struct Adaptive {
    path: Path,
    longest: f64,
    dt: f64,
    before: State,
    /// At the path's state, and after a trial.
    accelerations: [Vec<f64>; 2],
    sizes: Vec<f64>,
    /// The last step, unless the force jumped in it, and what it added to each acceleration.
    last_step: Option<f64>,
    changes: Vec<f64>,
    /// Shortest steps that may still be taken whatever their defect.
    credit: u32,
}

impl Adaptive {
    /// No step is longer than `longest`.
    pub fn new(mut path: Path, longest: f64) -> Self {
        let mut acceleration = vec![0.0; path.state().q.len()];
        path.accelerate(&mut acceleration);
        let (before, sizes) = (path.state().clone(), acceleration.iter().map(|a| a.abs()).collect());
        let (changes, accelerations) = (vec![0.0; acceleration.len()], [acceleration.clone(), acceleration]);
        Self {
            credit: credit(path.state()),
            path,
            longest,
            dt: SHARES[0] * longest,
            before,
            accelerations,
            sizes,
            last_step: None,
            changes,
        }
    }

    /// The path so far.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Takes one step towards the time `end`, and not past it.
    pub fn step_towards(&mut self, end: f64) -> Result<(), Stop> {
        let (t, slips) = (self.path.time(), Vec::from_iter(self.path.slips()));
        let shortest = (SHARES[1] * self.longest).max(4.0 * f64::EPSILON * t.abs());
        self.before.q.clone_from(&self.path.state().q);
        self.before.v.clone_from(&self.path.state().v);
        loop {
            self.dt = self.dt.min(self.longest).max(shortest);
            let is_last = (end - t).abs() <= self.dt;
            let next = if is_last { end } else { t + self.dt.copysign(end - t) };
            let (dt, taken) = (next - t, self.path.step_to(next).map(drop));
            self.path.accelerate(&mut self.accelerations[1]);
            // A step finds a switch's jumps by itself.
            let has_switched = !self.path.slips().eq(slips.iter().copied());
            let excess = taken.map_or(f64::INFINITY, |()| if has_switched { 1.0 } else { self.excess(dt) });
            let is_forced = self.dt == shortest && excess > REFUSED;
            if is_forced {
                taken?;
                self.credit = self.credit.checked_sub(1).ok_or(Stop::Unresolved)?;
            } else if excess > REFUSED {
                self.dt = dt.abs() * excess.sqrt().recip().max(0.1);
                self.path.rewind(t, &self.before);
                continue;
            } else {
                self.credit = credit(self.path.state());
            }
            let grown = if is_last { self.dt.max(GROWTH * dt.abs()) } else { GROWTH * self.dt };
            self.dt = grown.min(dt.abs() / excess.sqrt());
            self.last_step = (!has_switched && !is_forced).then_some(dt);
            let [first, last] = &self.accelerations;
            self.changes.iter_mut().enumerate().for_each(|(i, change)| *change = last[i] - first[i]);
            self.accelerations.swap(0, 1);
            self.sizes.iter_mut().zip(&self.accelerations[0]).for_each(|(size, a)| *size = a.abs().max(MEMORY * *size));
            return Ok(());
        }
    }

    /// The largest defect of the step just taken, as a multiple of what is aimed for.
    fn excess(&self, dt: f64) -> f64 {
        let (State { q, v }, [first, last]) = (self.path.state(), &self.accelerations);
        // An acceleration that passes through zero keeps its remembered size, and one that fades loses it at once.
        let size =
            |i: usize| self.sizes[i].min((last[i] - first[i]).abs() / PHASE).max(first[i].abs()).max(last[i].abs());
        let least = LEAST_SHARE * (0..q.len()).map(size).fold(0.0, f64::max);
        let of = |i: usize| {
            let bend = |step: f64| (last[i] - first[i] - self.changes[i] * dt / step) * dt * dt / (6.0 * (dt + step));
            let defect =
                largest(&[v[i] - self.before.v[i] - 0.5 * dt * (first[i] + last[i]), self.last_step.map_or(0.0, bend)]);
            let rounding = 4.0 * f64::EPSILON * (v[i].abs() + (q[i] / dt).abs());
            defect / (DEFECT * dt.abs() * size(i).max(least) + rounding + f64::MIN_POSITIVE)
        };
        (0..q.len()).map(of).fold(0.0, |worst, own| if own.is_nan() { f64::INFINITY } else { own.max(worst) })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::integrate::{Integrator, Stepping};
    use crate::systems::{Formula, System};

    /// The last state, or why there is none, and the steps that it took.
    fn solved(system: Value, integrator: Integrator, end: f64) -> (Result<State, Stop>, usize) {
        let mut formula: Formula = serde_json::from_value(system).unwrap();
        formula.resolve().unwrap();
        let path = Path::of(formula.dynamics(), formula.start(), Stepping { integrator, ..Stepping::reference(1.0) });
        let (mut steps, mut count) = (Adaptive::new(path.of_true_system(), end.abs() / 8.0), 0);
        while steps.path().time() != end {
            count += 1;
            if let Err(stop) = steps.step_towards(end) {
                return (Err(stop), count);
            }
        }
        (Ok(steps.path().state().clone()), count)
    }

    fn line(lagrangian: &str, force: &str, [q, v]: [f64; 2]) -> Value {
        json!({"coordinates": ["x"], "lagrangian": lagrangian, "forces": {"x": force}, "q": [q], "v": [v]})
    }

    #[test]
    fn both_integrators_meet_exact_solutions_at_any_scale() {
        let pi = std::f64::consts::PI;
        let orbit = json!({"coordinates": ["x", "y"], "lagrangian": "(x'^2 + y'^2)/2 + 1/sqrt(x^2 + y^2)",
            "q": [1.99, 0], "v": [0, (0.01_f64 / 1.99).sqrt()]});
        let cases = [
            ("fast", line("x'^2/2 - 1e8*x^2/2", "0", [1.0, 0.0]), 3e-3, 30_f64.cos()),
            ("slow, and backwards", line("x'^2/2 - 1e-12*x^2/2", "0", [0.0, 1e-6]), -3e7, -(30_f64.sin())),
            ("an eccentricity of 0.99", orbit, 2.0 * pi, 1.99),
            ("a drive from rest", line("x'^2/2", "t^3", [0.0, 0.0]), 2.0, 1.6),
            ("at rest", line("x'^2/2 + cos(x)", "0", [2.0 * pi, 0.0]), 50.0, 2.0 * pi),
            ("a kink", line("x'^2/2 - abs(x)", "0", [0.5, 0.0]), 4.0, 0.5),
            ("a small jump", line("x'^2/2 + x - 0.1*abs(x)", "0", [-0.55, 0.0]), 2.0, 1.55),
            // Each half swing loses 0.2, until the spring is too weak.
            ("dry friction", line("x'^2/2 - x^2/2", "-0.1*sign(x')", [0.95, 0.0]), 40.0, 0.05),
        ];
        for (name, system, end, expected) in cases {
            for integrator in [Integrator::Rk4, Integrator::Variational] {
                let (state, steps) = solved(system.clone(), integrator, end);
                let miss = state.map(|own| (own.q[0] - expected).abs());
                assert!(miss.is_ok_and(|own| own < 1e-6) && steps < 4000, "{name}, {integrator:?}: {miss:?}, {steps}");
            }
        }
    }

    #[test]
    fn a_fall_into_the_centre_ends_the_path() {
        for integrator in [Integrator::Rk4, Integrator::Variational] {
            let (state, steps) = solved(line("x'^2/2 + 1/abs(x)", "0", [1.0, 0.0]), integrator, 2.0);
            assert!(state.is_err() && steps < 10_000, "{state:?} after {steps}");
        }
    }
}
