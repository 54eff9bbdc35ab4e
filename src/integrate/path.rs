//! One trajectory, step by step.

use serde::{Deserialize, Serialize};

use super::guard::Guarded;
use super::reference::Reference;
use super::rk4::Rk4;
use super::stepper::Stepper;
use super::switching::Switching;
use super::variational::Variational;
use super::{Bounds, Stop};
use crate::mechanics::{Dynamics, State};
use crate::numeric::Precision;

/// A method of integration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Integrator {
    /// The paper's.
    Rk4,
    /// Gauss–Legendre, which keeps the charges to rounding.
    Variational,
}

/// How a path is advanced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stepping {
    /// The method.
    pub integrator: Integrator,
    /// The arithmetic.
    pub precision: Precision,
    /// The step.
    pub dt: f64,
}

impl Stepping {
    /// RK4 in f64.
    pub fn reference(dt: f64) -> Self {
        Self { integrator: Integrator::Rk4, precision: Precision::F64, dt }
    }
}

/// A system's trajectory from one start.
pub struct Path {
    system: Guarded,
    stepper: Box<dyn Stepper>,
    dt: f64,
    /// The time is `epoch + steps · dt`, so that no rounding adds up.
    epoch: f64,
    steps: u64,
    bounds: Bounds,
    state: State,
    next: State,
    stop: Option<Stop>,
}

impl Path {
    /// The path at its start, at the time 0.
    pub fn of(dynamics: Dynamics, start: State, stepping: Stepping) -> Self {
        let dof = dynamics.dof();
        let stepper: Box<dyn Stepper> = match (stepping.integrator, stepping.precision) {
            (Integrator::Rk4, Precision::F64) => Box::new(Rk4::<f64>::new(dof)),
            (Integrator::Rk4, Precision::F32) => Box::new(Rk4::<f32>::new(dof)),
            (Integrator::Variational, Precision::F64) => Box::new(Variational::<f64>::new(dof)),
            (Integrator::Variational, Precision::F32) => Box::new(Variational::<f32>::new(dof)),
        };
        Self::with_stepper(dynamics, start, stepper, stepping.dt)
    }

    /// A true system's path, accurate whatever `dt` is: a step is divided where the energy shows that it must be.
    pub fn accurate(dynamics: Dynamics, start: State, dt: f64) -> Self {
        let stepper = Box::new(Reference::new(dynamics.dof()));
        Self::with_stepper(dynamics, start, stepper, dt).of_true_system()
    }

    fn with_stepper(dynamics: Dynamics, start: State, smooth: Box<dyn Stepper>, dt: f64) -> Self {
        let stepper = if dynamics.signs().is_empty() { smooth } else { Box::new(Switching::new(smooth)) };
        let (system, bounds) = (Guarded::new(dynamics), Bounds::around(&start));
        Self { system, stepper, dt, epoch: 0.0, steps: 0, bounds, next: start.clone(), state: start, stop: None }
    }

    /// The same path, with its start at the time `t`.
    pub fn starting_at(self, t: f64) -> Self {
        Self { epoch: t, steps: 0, ..self }
    }

    /// The same path with far wider bounds, since a true system's units may make any speed an ordinary one.
    pub fn of_true_system(self) -> Self {
        Self { bounds: Bounds { q: 1e9 * self.bounds.q, v: 1e9 * self.bounds.v }, ..self }
    }

    /// The last good state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Its time.
    pub fn time(&self) -> f64 {
        self.epoch + self.steps as f64 * self.dt
    }

    /// Writes the acceleration there.
    pub fn accelerate(&mut self, acceleration: &mut [f64]) {
        self.system.dynamics.accelerate(self.time(), &self.state.q, &self.state.v, acceleration);
    }

    /// Takes `steps` steps. A path that has stopped stays at its last good state.
    pub fn advance(&mut self, steps: u64) -> Result<&State, Stop> {
        for _ in 0..steps {
            self.step(self.dt)?;
            self.steps += 1;
        }
        Ok(&self.state)
    }

    /// Takes one step of another length.
    pub fn step_by(&mut self, dt: f64) -> Result<&State, Stop> {
        self.step(dt)?;
        (self.epoch, self.steps) = (self.time() + dt, 0);
        Ok(&self.state)
    }

    /// Takes one step, to exactly the time `t`.
    pub fn step_to(&mut self, t: f64) -> Result<&State, Stop> {
        self.step(t - self.time())?;
        (self.epoch, self.steps) = (t, 0);
        Ok(&self.state)
    }

    /// Goes to exactly the time `t`, in the fewest equal steps that are no longer than its own. Only a path on which
    /// nothing sticks can go back.
    pub fn advance_to(&mut self, t: f64) -> Result<&State, Stop> {
        self.stop.map_or(Ok(()), Err)?;
        let span = t - self.time();
        // A span of whole steps is not to take one more for its rounding.
        let steps = ((span / self.dt).abs() * (1.0 - 1e-9)).ceil();
        if !steps.is_finite() {
            return Err(Stop::Diverged);
        }
        for _ in 0..steps as u64 {
            self.step_by(span / steps)?;
        }
        (self.epoch, self.steps) = (t, 0);
        Ok(&self.state)
    }

    /// Goes back to an earlier state, also after a stop.
    pub(super) fn rewind(&mut self, t: f64, state: &State) {
        (self.epoch, self.steps, self.stop) = (t, 0, None);
        self.state.clone_from(state);
        self.next.clone_from(state);
        self.stepper.restart();
    }

    /// For each switch in its forces: −1 or 1 where it slips, and 0 where it sticks.
    pub(super) fn slips(&self) -> impl Iterator<Item = f64> {
        self.system.dynamics.signs().iter().map(|sign| sign.trunc())
    }

    fn step(&mut self, dt: f64) -> Result<(), Stop> {
        if self.stop.is_none() {
            let t = self.time();
            self.system.foresee(t + dt, &self.state, dt);
            self.stop = self.stepper.step(&mut self.system, t, &mut self.next, dt).err();
        }
        if self.stop.is_none() && !self.bounds.contain(&self.next.q, &self.next.v) {
            self.stop = Some(Stop::Diverged);
        }
        self.stop.map_or(Ok(()), Err)?;
        self.state.q.copy_from_slice(&self.next.q);
        self.state.v.copy_from_slice(&self.next.v);
        Ok(())
    }
}
