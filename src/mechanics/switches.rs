//! The values of the signs in a sum of forces: Filippov's solution, which for dry friction is Coulomb's law.
//!
//! Off g = 0 a sign is ±1. On it, the sign takes the value between −1 and 1 that keeps g at zero, if there is one: the
//! switch sticks. Otherwise it slips.

use super::force::Forces;
use super::lagrangian::Lagrangian;
use crate::numeric::{dot, largest};

/// What is left of a sum, as a share of its terms, counts as rounding below this.
pub const ROUNDING: f64 = 1e-12;
/// The most passes over switches that are coupled.
const MAX_SWEEPS: usize = 1000;

#[derive(Default)]
struct Switch {
    stuck: bool,
    /// Whether the last solve found no sign that holds it.
    slips: bool,
    /// dg/dt = drift + normal · a.
    drift: f64,
    normal: Vec<f64>,
    /// The force and the acceleration that a unit of its sign adds.
    force: Vec<f64>,
    acceleration: Vec<f64>,
}

/// The state of every switch.
#[derive(Default)]
pub struct Switches {
    switches: Vec<Switch>,
    pub signs: Vec<f64>,
    scratch: Vec<f64>,
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

impl Switches {
    pub fn new(count: usize, dof: usize) -> Self {
        let zeros = || vec![0.0; dof];
        let switch = |_| Switch { normal: zeros(), force: zeros(), acceleration: zeros(), ..Switch::default() };
        Self { switches: (0..count).map(switch).collect(), signs: vec![0.0; count], scratch: zeros() }
    }

    pub fn any_stuck(&self) -> bool {
        self.switches.iter().any(|switch| switch.stuck)
    }

    /// Whether a stuck switch depends on this coordinate's velocity.
    pub fn holds(&self, coordinate: usize) -> bool {
        self.switches.iter().any(|switch| switch.stuck && switch.normal[coordinate] != 0.0)
    }

    /// Whether the last solve found a stuck switch that cannot be held.
    pub fn any_slips(&self) -> bool {
        self.switches.iter().any(|switch| switch.stuck && switch.slips)
    }

    /// Lets every switch slip with this sign.
    pub fn set_all(&mut self, sign: f64) {
        self.signs.fill(sign);
        self.switches.iter_mut().for_each(|switch| switch.stuck = false);
    }

    /// Whether the g of a slipping switch has left the side that its sign stands for.
    pub fn any_crossed(&self, forces: &mut Forces, t: f64, q: &[f64], v: &[f64]) -> bool {
        (0..self.signs.len()).filter(|&k| !self.switches[k].stuck).any(|k| {
            let [g, _] = forces.argument(k, t, q, v, None);
            g != 0.0 && sign(g) != self.signs[k]
        })
    }

    /// Gives each slipping switch the sign of its g. One that has come to within the speed `slack` of zero from the
    /// other side is taken to be stuck.
    pub fn read(&mut self, forces: &mut Forces, t: f64, q: &[f64], v: &[f64], slack: f64) {
        for (k, switch) in self.switches.iter_mut().enumerate().filter(|(_, switch)| !switch.stuck) {
            let [g, _] = forces.argument(k, t, q, v, Some(&mut switch.normal));
            switch.stuck = g * self.signs[k] <= 0.0 && g.abs() <= slack * largest(&switch.normal);
            self.signs[k] = sign(g);
        }
    }

    /// Frees the switches that the last solve could not hold.
    pub fn release(&mut self) {
        self.switches.iter_mut().for_each(|switch| switch.stuck &= !switch.slips);
    }

    /// Zeroes the signs of the stuck switches, as [`Self::solve`] expects.
    pub fn clear_stuck(&mut self) {
        self.signs.iter_mut().zip(&self.switches).filter(|pair| pair.1.stuck).for_each(|(sign, _)| *sign = 0.0);
    }

    /// Finds the signs of the stuck switches by projected Gauss–Seidel, which also takes two that say the same, and
    /// adds their share to `applied` and `acceleration`.
    pub fn solve(
        &mut self,
        (lagrangian, forces): (&mut dyn Lagrangian, &mut Forces),
        (t, q, v): (f64, &[f64], &[f64]),
        applied: &mut [f64],
        acceleration: &mut [f64],
    ) {
        for (k, switch) in self.switches.iter_mut().enumerate().filter(|(_, switch)| switch.stuck) {
            switch.drift = forces.argument(k, t, q, v, Some(&mut switch.normal))[1];
            for (value, force) in [(1.0, &mut switch.force), (-1.0, &mut self.scratch)] {
                self.signs[k] = value;
                forces.total(t, q, v, &self.signs, force);
            }
            self.signs[k] = 0.0;
            // A stuck force lies between those of the two sides, whatever the formula gives for a sign of zero.
            forces.total(t, q, v, &self.signs, &mut switch.acceleration);
            for ((force, opposite), at_zero) in switch.force.iter_mut().zip(&mut self.scratch).zip(&switch.acceleration)
            {
                let (offset, size) = (0.5 * (*force + *opposite) - at_zero, force.abs() + opposite.abs());
                (*force, *opposite) =
                    (0.5 * (*force - *opposite), if offset.abs() > ROUNDING * size { offset } else { 0.0 });
            }
            if largest(&self.scratch) > 0.0 {
                applied.iter_mut().zip(&self.scratch).for_each(|(applied, offset)| *applied += offset);
                lagrangian.solve_mass(&mut self.scratch);
                acceleration.iter_mut().zip(&self.scratch).for_each(|(a, offset)| *a += offset);
            }
            switch.acceleration.copy_from_slice(&switch.force);
            lagrangian.solve_mass(&mut switch.acceleration);
        }
        for _ in 0..MAX_SWEEPS {
            if self.sweep(acceleration) <= 4.0 * f64::EPSILON {
                break;
            }
        }
        for (i, (applied, acceleration)) in applied.iter_mut().zip(acceleration).enumerate() {
            let mut size = 0.0;
            for (switch, sign) in self.switches.iter().zip(&self.signs).filter(|pair| pair.0.stuck) {
                *applied += sign * switch.force[i];
                size += (sign * switch.acceleration[i]).abs();
            }
            if acceleration.abs() <= ROUNDING * size {
                *acceleration = 0.0;
            }
        }
    }

    /// Corrects each stuck sign in turn, and gives the largest change.
    fn sweep(&mut self, acceleration: &mut [f64]) -> f64 {
        let mut largest_change = 0.0_f64;
        for (switch, value) in self.switches.iter_mut().zip(&mut self.signs).filter(|pair| pair.0.stuck) {
            let rate = switch.drift + dot(&switch.normal, acceleration);
            // How much a unit of the sign brakes g. A switch that does not brake its g cannot stick.
            let grip = -dot(&switch.normal, &switch.acceleration);
            let wanted = if grip > 0.0 { *value + rate / grip } else { sign(rate) };
            switch.slips = grip <= 0.0 || wanted.abs() > 1.0 + ROUNDING;
            let change = wanted.clamp(-1.0, 1.0) - *value;
            *value = wanted.clamp(-1.0, 1.0);
            acceleration.iter_mut().zip(&switch.acceleration).for_each(|(a, unit)| *a += change * unit);
            largest_change = largest_change.max(change.abs());
        }
        largest_change
    }

    /// Moves `v` to where the g of every stuck switch is zero. What is then left of a held velocity, below the
    /// rounding of `speed`, is rest.
    pub fn project(&mut self, forces: &mut Forces, t: f64, q: &[f64], v: &mut [f64], speed: f64) {
        let rest = ROUNDING * speed.max(largest(v));
        for _ in 0..MAX_SWEEPS {
            let mut moved = 0.0_f64;
            for (k, switch) in self.switches.iter_mut().enumerate().filter(|(_, switch)| switch.stuck) {
                let [g, _] = forces.argument(k, t, q, v, Some(&mut switch.normal));
                let step = g / dot(&switch.normal, &switch.normal);
                if step.is_finite() {
                    v.iter_mut().zip(&switch.normal).for_each(|(v, normal)| *v -= step * normal);
                    moved = moved.max(step.abs() * largest(&switch.normal));
                }
            }
            if moved <= 0.01 * rest {
                break;
            }
        }
        v.iter_mut().enumerate().filter(|(i, v)| v.abs() <= rest && self.holds(*i)).for_each(|(_, v)| *v = 0.0);
    }
}
