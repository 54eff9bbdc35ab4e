//! The simplest form of network that can hold a formula's Lagrangian, by trial on random states near its start.

use super::scales::near;
use crate::mechanics::{Slopes, State};
use crate::numeric::random::{Purpose, Stream};
use crate::numeric::{distance, norm};
use crate::systems::{Form, System};

/// States that are tried.
const TRIALS: usize = 12;
/// A relative difference above this is no rounding error.
const TOLERANCE: f64 = 1e-7;

/// The form, with what in the formula rules out a simpler one. States at which it is undefined count neither way.
pub fn simplest(formula: &dyn System) -> (Form, &'static str) {
    let (space, mut lagrangian) = (formula.space(), formula.lagrangian());
    let (dof, mut stream) = (space.dof(), Stream::new(0, Purpose::Calibration, 1));
    let mut slopes = Slopes::new(dof);
    let (mut found, mut first_masses) = ((Form::Mechanical, ""), None);
    for _ in 0..TRIALS {
        let [State { q, v }, State { v: other, .. }] = [(); 2].map(|()| near(&formula.start(), 0.2, &mut stream));
        let middle: Vec<f64> = v.iter().zip(&other).map(|(a, b)| a.midpoint(*b)).collect();
        let [(p, a), (p_other, a_other), (p_middle, _)] = [&v, &other, &middle].map(|v| {
            let mut acceleration = vec![0.0; dof];
            lagrangian.slopes(&q, v, &mut slopes);
            lagrangian.accelerate(&q, v, &mut acceleration);
            (slopes.momentum.clone(), acceleration)
        });
        let mean: Vec<f64> = p.iter().zip(&p_other).map(|(a, b)| a.midpoint(*b)).collect();
        if differ(&mean, &p_middle) {
            return (Form::General, "it is not quadratic in the velocities");
        }
        // Each coordinate's momentum over its velocity is one number for all velocities only if no other has a say.
        let masses: Vec<f64> = (0..dof).map(|i| (p[i] - p_other[i]) / (v[i] - other[i])).collect();
        if !masses.iter().chain(&a).chain(&a_other).all(|x| x.is_finite()) {
            continue;
        }
        let first: &Vec<f64> = first_masses.get_or_insert_with(|| masses.clone());
        let unequal = |body: &Vec<usize>| body.iter().any(|&i| differ(&[masses[i]], &[masses[body[0]]]));
        if (0..dof).any(|i| differ(&[masses[i]], &[first[i]])) {
            found = (Form::Quadratic, "its masses depend on the position or couple the coordinates");
        } else if space.bodies.iter().any(unequal) || masses.iter().any(|mass| mass * masses[0] < 0.0) {
            found = (Form::Quadratic, "its masses differ in sign, or among the components of a vector");
        } else if differ(&a, &a_other) && found.0 == Form::Mechanical {
            found = (Form::Quadratic, "its forces depend on the velocity, as a magnetic one does");
        }
    }
    found
}

fn differ(a: &[f64], b: &[f64]) -> bool {
    distance(a, b) > TOLERANCE * (norm(a) + norm(b))
}
