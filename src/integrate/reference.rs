//! RK4 that divides its step wherever the energy shows that it must: for true paths, which others are judged by.

use super::Stop;
use super::guard::Guarded;
use super::rk4::Rk4;
use super::stepper::Stepper;
use crate::mechanics::{Slopes, State};
use crate::numeric::dot;

/// The change of energy that a step may make beyond the work of the forces, as a share of the largest |v·p| so far.
const TOLERANCE: f64 = 2e-9;
/// What is still accepted at the finest division, where a force that jumps allows no better.
const LAST_RESORT: f64 = 1e-4;
/// Energies below this have lost digits, as in the far tail of a pulse.
const UNDERFLOW: f64 = 1e-280;
const MOST_PARTS: u32 = 256;

pub struct Reference {
    rk4: Rk4<f64>,
    slopes: Slopes,
    trial: State,
    parts: u32,
    energy: Option<f64>,
    scale: f64,
}

impl Reference {
    pub fn new(dof: usize) -> Self {
        Self {
            rk4: Rk4::new(dof),
            slopes: Slopes::new(dof),
            trial: State::default(),
            parts: 1,
            energy: None,
            scale: 0.0,
        }
    }

    /// The trial state's energy, and its |v·p|.
    fn measure(&mut self, system: &mut Guarded) -> (f64, f64) {
        system.dynamics.lagrangian().slopes(&self.trial.q, &self.trial.v, &mut self.slopes);
        let action = dot(&self.trial.v, &self.slopes.momentum);
        (action - self.slopes.value, action.abs())
    }
}

impl Stepper for Reference {
    fn step(&mut self, system: &mut Guarded, t: f64, state: &mut State, dt: f64) -> Result<(), Stop> {
        loop {
            self.trial.q.clone_from(&state.q);
            self.trial.v.clone_from(&state.v);
            let before = self.energy.unwrap_or_else(|| self.measure(system).0);
            let (part, mut work) = (dt / f64::from(self.parts), 0.0);
            let taken = (0..self.parts).try_for_each(|i| {
                self.rk4.step(system, t + f64::from(i) * part, &mut self.trial, part)?;
                work += self.rk4.work;
                Ok(())
            });
            let (after, action) = self.measure(system);
            let (scale, finest) = (self.scale.max(action).max(system.push.action), self.parts == MOST_PARTS);
            // A large constant in the energy adds only rounding.
            let within = |share: f64| (after - before - work).abs() <= share * scale + 1e-14 * before.abs() + UNDERFLOW;
            if taken.is_ok() && within(if finest { LAST_RESORT } else { TOLERANCE }) {
                self.parts = if within(TOLERANCE / 64.0) { self.parts.div_ceil(2) } else { self.parts };
                (self.energy, self.scale) = (Some(after), scale);
                std::mem::swap(state, &mut self.trial);
                return Ok(());
            }
            if finest {
                return taken.and(Err(Stop::Unresolved));
            }
            self.parts *= 2;
        }
    }

    fn restart(&mut self) {
        self.energy = None;
    }
}
