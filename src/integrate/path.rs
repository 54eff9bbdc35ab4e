//! One trajectory, step by step.

use serde::{Deserialize, Serialize};

use super::guard::Guarded;
use super::reference::Reference;
use super::rk4::Rk4;
use super::variational::Variational;
use super::{Bounds, Stop};
use crate::mechanics::{Lagrangian, State};
use crate::model::Precision;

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

/// What an integrator's file provides.
pub trait Stepper {
    fn step(&mut self, system: &mut Guarded, state: &mut State, dt: f64) -> Result<(), Stop>;
}

/// A Lagrangian's trajectory from one start.
pub struct Path {
    system: Guarded,
    stepper: Box<dyn Stepper>,
    dt: f64,
    bounds: Bounds,
    state: State,
    next: State,
    stop: Option<Stop>,
}

impl Path {
    /// The path at its start.
    pub fn new(lagrangian: Box<dyn Lagrangian>, start: State, stepping: Stepping) -> Self {
        let dof = lagrangian.dof();
        let stepper: Box<dyn Stepper> = match (stepping.integrator, stepping.precision) {
            (Integrator::Rk4, Precision::F64) => Box::new(Rk4::<f64>::new(dof)),
            (Integrator::Rk4, Precision::F32) => Box::new(Rk4::<f32>::new(dof)),
            (Integrator::Variational, Precision::F64) => Box::new(Variational::<f64>::new(dof)),
            (Integrator::Variational, Precision::F32) => Box::new(Variational::<f32>::new(dof)),
        };
        let (system, bounds) = (Guarded::new(lagrangian), Bounds::around(&start));
        Self { system, stepper, dt: stepping.dt, bounds, next: start.clone(), state: start, stop: None }
    }

    /// A true system's path, accurate whatever `dt` is: a step is divided where the energy shows that it must be.
    pub fn reference(lagrangian: Box<dyn Lagrangian>, start: State, dt: f64) -> Self {
        let stepper = Box::new(Reference::new(lagrangian.dof()));
        Self { stepper, ..Self::new(lagrangian, start, Stepping::reference(dt)).of_true_system() }
    }

    /// The same path with far wider bounds, since a true system's units may make any speed an ordinary one.
    pub fn of_true_system(self) -> Self {
        Self { bounds: Bounds { q: 1e9 * self.bounds.q, v: 1e9 * self.bounds.v }, ..self }
    }

    /// The last good state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Takes `steps` steps. A path that has stopped stays at its last good state.
    pub fn advance(&mut self, steps: u64) -> Result<&State, Stop> {
        for _ in 0..steps {
            self.step_by(self.dt)?;
        }
        Ok(&self.state)
    }

    /// Takes one step of another length.
    pub fn step_by(&mut self, dt: f64) -> Result<&State, Stop> {
        if self.stop.is_none() {
            self.stop = self.stepper.step(&mut self.system, &mut self.next, dt).err();
        }
        if self.stop.is_none() && !self.bounds.contain(&self.next.q, &self.next.v) {
            self.stop = Some(Stop::Diverged);
        }
        self.stop.map_or(Ok(()), Err)?;
        self.state.q.copy_from_slice(&self.next.q);
        self.state.v.copy_from_slice(&self.next.v);
        Ok(&self.state)
    }
}
