//! What an integrator's file provides.

use super::guard::{Guarded, Stop};
use crate::mechanics::State;

pub trait Stepper {
    /// Takes `state` from the time `t` to `t + dt`.
    fn step(&mut self, system: &mut Guarded, t: f64, state: &mut State, dt: f64) -> Result<(), Stop>;

    /// Forgets where the last step ended, since the next begins elsewhere.
    fn restart(&mut self) {}
}
