//! A formula's typed forces, and how much of them a model can learn.

use num_dual::Dual64;

use super::scales::near;
use crate::expression::Program;
use crate::mechanics::{Force, Moment};
use crate::numeric::random::{Purpose, Stream};
use crate::systems::System;

/// States and times at which the forces are compared with a linear drag.
const TRIALS: u32 = 1024;
/// A relative difference above this is no rounding error.
const TOLERANCE: f64 = 1e-8;

/// The forces on all coordinates. Each `sign` in them is a switch.
#[derive(Clone, Debug, Default)]
pub struct TypedForce {
    /// Each with its coordinate.
    components: Vec<(usize, Program)>,
    arguments: Vec<Program>,
    given: Vec<f64>,
    /// The positions, and after them the inputs.
    places: Vec<f64>,
    duals: Vec<Dual64>,
}

impl PartialEq for TypedForce {
    fn eq(&self, other: &Self) -> bool {
        (&self.components, &self.arguments) == (&other.components, &other.arguments)
    }
}

impl TypedForce {
    /// Adds the force on a coordinate.
    pub fn push(&mut self, coordinate: usize, mut program: Program) {
        program.take_signs(&mut self.arguments);
        self.components.push((coordinate, program));
    }

    pub fn signs(&self) -> usize {
        self.arguments.len()
    }

    /// The greatest [`Program::frequency`] of its parts.
    pub fn frequency(&self, q: &[f64], v: &[f64]) -> f64 {
        let programs = self.components.iter().map(|component| &component.1).chain(&self.arguments);
        programs.map(|program| program.frequency(self.signs(), q, v)).fold(0.0, f64::max)
    }
}

fn with_inputs<'a>(room: &'a mut Vec<f64>, at: Moment<'a>) -> &'a [f64] {
    if at.u.is_empty() {
        return at.q;
    }
    room.clear();
    room.extend(at.q.iter().chain(at.u));
    room
}

impl Force for TypedForce {
    fn add(&mut self, at: Moment, signs: &[f64], force: &mut [f64]) {
        self.given.clear();
        self.given.push(at.t);
        self.given.extend(signs);
        let places = with_inputs(&mut self.places, at);
        for (coordinate, program) in &self.components {
            force[*coordinate] += program.eval(&self.given, places, at.v);
        }
    }

    fn switches(&self) -> usize {
        self.signs()
    }

    fn argument(&mut self, switch: usize, at: Moment) -> f64 {
        self.arguments[switch].eval(&[at.t], with_inputs(&mut self.places, at), at.v)
    }

    fn argument_rate(&mut self, switch: usize, at: Moment, normal: &mut [f64]) -> f64 {
        let (argument, dof) = (&self.arguments[switch], at.q.len());
        self.duals.clear();
        self.duals.extend(at.q.iter().chain(at.u).chain(at.v).map(|&x| Dual64::from(x)));
        let (q, v) = self.duals.split_at_mut(dof + at.u.len());
        for (i, slope) in normal.iter_mut().enumerate() {
            v[i].eps = 1.0;
            *slope = if argument.has_velocity(i) { argument.eval(&[at.t.into()], q, v).eps } else { 0.0 };
            v[i].eps = 0.0;
        }
        q.iter_mut().zip(at.v).for_each(|(q, &v)| q.eps = v);
        argument.eval(&[Dual64::new(at.t, 1.0)], q, v).eps
    }
}

/// A warning, unless the forces are zero, or are a linear drag and the model learns one. `time` is the time scale.
pub fn unlearned(system: &dyn System, time: f64, drag: bool) -> Option<String> {
    match drag_coefficients(system, time) {
        Some(all) if drag || all.iter().all(|&coefficient| coefficient == 0.0) => None,
        Some(_) => Some(
            "The forces are a linear drag, and the model has none, so it cannot learn this motion. Set model.drag to true."
                .into(),
        ),
        None => Some(
            "The only force that a model learns is a linear drag, alike along each vector, and these forces are \
             something else. Do not trust its path or its charges. Write what has a potential into the Lagrangian, or \
             choose the exact form."
                .into(),
        ),
    }
}

/// Each c in Q = −c v, if the forces are that with one c for each vector: by trial, near the start and far from it,
/// early and late. States at which they are undefined count neither way.
fn drag_coefficients(system: &dyn System, time: f64) -> Option<Vec<f64>> {
    let (start, mut dynamics) = (system.start(), system.dynamics());
    let mut stream = Stream::new(0, Purpose::Calibration, 2);
    let differ = |a: f64, b: f64| (a - b).abs() > TOLERANCE * (a.abs() + b.abs());
    let mut coefficients = vec![f64::NAN; start.q.len()];
    for trial in 0..TRIALS {
        let state = near(&start, [0.2, 2.0, 20.0][trial as usize % 3], &mut stream);
        let t = time * (libm::exp(12.0 * f64::from(trial) / f64::from(TRIALS)) - 1.0);
        for ((known, force), v) in coefficients.iter_mut().zip(dynamics.force(t, &state.q, &state.v)).zip(&state.v) {
            let found = -force / v;
            if differ(*known, found) {
                return None;
            }
            *known = if found.is_finite() { found } else { *known };
        }
    }
    let alike = |body: &Vec<usize>| body.iter().all(|&i| !differ(coefficients[i], coefficients[body[0]]));
    system.space().bodies.iter().all(alike).then_some(coefficients)
}
