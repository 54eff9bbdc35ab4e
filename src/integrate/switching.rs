//! Any integrator, for forces that jump. A step is cut at each jump, which is found by bisection, so the integrator
//! sees only smooth forces and keeps its order.

use super::guard::{Guarded, Stop};
use super::stepper::Stepper;
use crate::mechanics::State;
use crate::numeric::largest;

/// A jump is found to 2⁻⁴⁰ of the step.
const BISECTIONS: u32 = 40;
/// The most jumps of each switch in one step. A relay that rings down switches ever faster, without end.
const MOST_JUMPS: usize = 4;
/// How far past zero a switch may be found, as a share of the top speed. It allows for f32.
const SLACK: f64 = 1e-5;

pub struct Switching {
    smooth: Box<dyn Stepper>,
    trial: State,
    /// None before the first step.
    top_speed: Option<f64>,
}

impl Switching {
    pub fn new(smooth: Box<dyn Stepper>) -> Self {
        Self { smooth, trial: State::default(), top_speed: None }
    }

    /// Steps from `state` into `trial` with the signs as they are, and says whether they are still right there.
    fn attempt(&mut self, system: &mut Guarded, t: f64, state: &State, dt: f64) -> Result<bool, Stop> {
        self.trial.q.clone_from(&state.q);
        self.trial.v.clone_from(&state.v);
        self.smooth.restart();
        self.smooth.step(system, t, &mut self.trial, dt)?;
        Ok(system.dynamics.signs_hold(t + dt, &self.trial.q, &self.trial.v))
    }

    /// The shortest step after which the signs are wrong, if they are wrong after `dt`.
    fn first_jump(&mut self, system: &mut Guarded, t: f64, state: &State, dt: f64) -> f64 {
        let (mut before, mut after) = (0.0_f64, dt);
        for _ in 0..BISECTIONS {
            let middle = before.midpoint(after);
            if self.attempt(system, t, state, middle) == Ok(true) {
                before = middle;
            } else {
                after = middle;
            }
        }
        after
    }

    /// Moves `state` to `trial`, which is at the time `t`. What rests at both has not moved.
    fn accept(&mut self, system: &mut Guarded, t: f64, state: &mut State, has_jumped: bool) {
        let speeds = [self.top_speed.unwrap_or(0.0), largest(&state.v), largest(&self.trial.v), system.push.speed];
        let (speed, dynamics, State { q, v }) = (largest(&speeds), &mut system.dynamics, &mut self.trial);
        dynamics.hold(t, q, v, speed);
        for i in (0..q.len()).filter(|&i| state.v[i] == 0.0 && v[i] == 0.0 && dynamics.holds(i)) {
            q[i] = state.q[i];
        }
        if has_jumped {
            dynamics.fix_signs(t, q, v, SLACK * speed);
            dynamics.hold(t, q, v, speed);
        }
        self.top_speed = Some(speed);
        std::mem::swap(state, &mut self.trial);
    }
}

impl Stepper for Switching {
    fn step(&mut self, system: &mut Guarded, mut t: f64, state: &mut State, mut dt: f64) -> Result<(), Stop> {
        if self.top_speed.is_none() {
            system.dynamics.fix_signs_at(0.0);
            system.dynamics.fix_signs(t, &state.q, &state.v, 0.0);
        }
        for _ in 0..MOST_JUMPS * system.dynamics.signs().len() {
            let whole = self.attempt(system, t, state, dt);
            if whole == Ok(true) {
                self.accept(system, t + dt, state, false);
                return Ok(());
            }
            let part = self.first_jump(system, t, state, dt);
            self.attempt(system, t, state, part)?;
            (t, dt) = (t + part, dt - part);
            self.accept(system, t, state, true);
        }
        let holds = self.attempt(system, t, state, dt)?;
        self.accept(system, t + dt, state, !holds);
        Ok(())
    }

    fn restart(&mut self) {
        self.top_speed = None;
    }
}
