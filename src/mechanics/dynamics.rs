//! A Lagrangian plus a sum of forces: all that integrators, samplers and ledgers see of a system, true or learned.

use super::force::{Force, Forces, Input};
use super::lagrangian::{Lagrangian, Regularity, Slopes};
use super::switches::{ROUNDING, Switches};
use crate::numeric::{dot, largest};

/// In a state that comes without its past, a switch is at zero if it is within this share of the speed from it.
const AT_ZERO: f64 = 1e-9;

/// The equations of motion d/dt ∂L/∂v = ∂L/∂q + Q(t, q, v, u).
///
/// The signs in its forces follow from each state that it is given. A path instead fixes them between their jumps.
pub struct Dynamics {
    lagrangian: Box<dyn Lagrangian>,
    forces: Forces,
    switches: Switches,
    signs_are_fixed: bool,
    applied: Vec<f64>,
    scratch: Vec<f64>,
}

impl Dynamics {
    /// Without forces.
    pub fn new(lagrangian: Box<dyn Lagrangian>) -> Self {
        let [applied, scratch] = [(); 2].map(|()| vec![0.0; lagrangian.dof()]);
        Self {
            lagrangian,
            forces: Forces::default(),
            switches: Switches::default(),
            signs_are_fixed: false,
            applied,
            scratch,
        }
    }

    /// With one more force.
    pub fn with_force(mut self, force: impl Force + 'static) -> Self {
        self.switches = Switches::new(self.switches.signs.len() + force.switches(), self.dof());
        self.forces.terms.push(Box::new(force));
        self
    }

    /// With `count` inputs for its forces.
    pub fn with_input(mut self, count: usize, input: Input) -> Self {
        (self.forces.u, self.forces.input) = (vec![0.0; count], Some(input));
        self
    }

    /// The number of coordinates.
    pub fn dof(&self) -> usize {
        self.applied.len()
    }

    /// The Lagrangian alone. Its `solve_mass` uses the mass matrix of the last [`Self::accelerate`].
    pub fn lagrangian(&mut self) -> &mut dyn Lagrangian {
        self.lagrangian.as_mut()
    }

    /// The same, for good.
    pub fn into_lagrangian(self) -> Box<dyn Lagrangian> {
        self.lagrangian
    }

    /// The mass of each coordinate in an explicit kinetic term Σ½mv², where there is one.
    pub fn masses(&self) -> Option<Vec<f64>> {
        self.lagrangian.masses()
    }

    /// Whether there is any force.
    pub fn has_forces(&self) -> bool {
        !self.forces.terms.is_empty()
    }

    /// Whether every force [is steady](Force::is_steady).
    pub fn is_steady(&self) -> bool {
        self.forces.terms.iter().all(|force| force.is_steady())
    }

    /// The acceleration.
    #[inline]
    pub fn accelerate(&mut self, t: f64, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        if !self.has_forces() {
            return self.lagrangian.accelerate(q, v, acceleration);
        }
        self.apply(t, q, v);
        self.accelerate_applied(t, q, v, acceleration)
    }

    /// L, the momentum and its rate ∂L/∂q + Q.
    #[inline]
    pub fn slopes(&mut self, t: f64, q: &[f64], v: &[f64], slopes: &mut Slopes) {
        if !self.has_forces() {
            return self.lagrangian.slopes(q, v, slopes);
        }
        self.force(t, q, v);
        self.lagrangian.slopes_under(q, v, &self.applied, slopes);
        if self.switches.any_stuck() {
            let rates = slopes.force.iter_mut().zip(&self.applied);
            rates.filter(|(rate, applied)| rate.abs() <= ROUNDING * applied.abs()).for_each(|(rate, _)| *rate = 0.0);
        }
    }

    /// Q, with the force that holds whatever is stuck.
    pub fn force(&mut self, t: f64, q: &[f64], v: &[f64]) -> &[f64] {
        self.apply(t, q, v);
        if self.switches.any_stuck() {
            let mut acceleration = std::mem::take(&mut self.scratch);
            self.accelerate_applied(t, q, v, &mut acceleration);
            self.scratch = acceleration;
        }
        &self.applied
    }

    /// Q at the state that was last evaluated.
    pub fn last_force(&self) -> &[f64] {
        &self.applied
    }

    /// The power v·Q.
    pub fn power(&mut self, t: f64, q: &[f64], v: &[f64]) -> f64 {
        dot(v, self.force(t, q, v))
    }

    /// The value of each sign at the state that was last evaluated. One that is stuck lies between −1 and 1.
    pub fn signs(&self) -> &[f64] {
        &self.switches.signs
    }

    /// Sums the forces, with nothing yet from the stuck switches.
    fn apply(&mut self, t: f64, q: &[f64], v: &[f64]) {
        if !self.signs_are_fixed && !self.signs().is_empty() {
            self.switches.set_all(0.0);
            self.switches.read(&mut self.forces, t, q, v, AT_ZERO * largest(v));
        }
        self.switches.clear_stuck();
        self.forces.total(t, q, v, &self.switches.signs, &mut self.applied);
    }

    fn accelerate_applied(&mut self, t: f64, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        let regularity = self.lagrangian.accelerate_under(q, v, &self.applied, acceleration);
        if self.switches.any_stuck() {
            let parts = (self.lagrangian.as_mut() as &mut dyn Lagrangian, &mut self.forces);
            self.switches.solve(parts, (t, q, v), &mut self.applied, acceleration);
        }
        regularity
    }
}

/// What a path needs to step from one jump of the forces to the next.
impl Dynamics {
    /// Fixes every sign at this value, which makes the forces smooth.
    pub(crate) fn fix_signs_at(&mut self, sign: f64) {
        self.switches.set_all(sign);
        self.signs_are_fixed = true;
    }

    /// Decides which switches stick and which way the others slip, and fixes that. One that has just crossed zero may
    /// have passed it by the speed `slack`.
    pub(crate) fn fix_signs(&mut self, t: f64, q: &[f64], v: &[f64], slack: f64) {
        self.switches.read(&mut self.forces, t, q, v, slack);
        self.signs_are_fixed = true;
        self.force(t, q, v);
        self.switches.release();
    }

    /// Whether the fixed signs are still right at this state.
    pub(crate) fn signs_hold(&mut self, t: f64, q: &[f64], v: &[f64]) -> bool {
        if self.switches.any_stuck() {
            self.force(t, q, v);
        }
        !self.switches.any_slips() && !self.switches.any_crossed(&mut self.forces, t, q, v)
    }

    /// Takes a step's error out of the velocities that are stuck, on a path whose top speed is `speed`.
    pub(crate) fn hold(&mut self, t: f64, q: &[f64], v: &mut [f64], speed: f64) {
        self.switches.project(&mut self.forces, t, q, v, speed);
    }

    /// Whether a stuck switch depends on this coordinate's velocity.
    pub(crate) fn holds(&self, coordinate: usize) -> bool {
        self.switches.holds(coordinate)
    }
}
