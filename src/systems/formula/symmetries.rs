//! Which symmetries a formula has, by applying random group elements to random states near its start.

use serde::Serialize;

use super::scales;
use crate::mechanics::{Dynamics, Slopes, State};
use crate::numeric::random::{Purpose, Stream};
use crate::numeric::{distance, dot, norm};
use crate::symmetry::{Space, Symmetry};
use crate::systems::System;

/// States that are tried.
const TRIALS: usize = 24;
/// A relative difference above this is no rounding error.
const TOLERANCE: f64 = 1e-8;

/// Whether a formula has a symmetry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// A network with this symmetry can learn it.
    Holds,
    /// The equations of motion have it and no equivalent Lagrangian does, as with a uniform force and translation.
    MotionOnly,
    /// The equations of motion lack it.
    Lacks,
}

/// q → R q + c and v → R v + u, where R acts on coordinates in pairs.
struct Element {
    /// Each `(i, j, matrix)` replaces `(x[i], x[j])` by `matrix · (x[i], x[j])`.
    linear: Vec<(usize, usize, [f64; 4])>,
    offset: State,
}

impl Element {
    fn random(space: &Space, symmetry: Symmetry, size: [f64; 2], stream: &mut Stream) -> Self {
        let mut linear = Vec::new();
        let mut offset = State::from_flat(&vec![0.0; 2 * space.dof()]);
        let axes = 0..space.dimension();
        match symmetry {
            Symmetry::Rotation | Symmetry::Lorentz => {
                for (j, k) in axes.clone().flat_map(|j| axes.clone().skip(j + 1).map(move |k| (j, k))) {
                    let (sin, cos) = libm::sincos(stream.normal());
                    linear.extend(space.bodies.iter().map(|body| (body[j], body[k], [cos, -sin, sin, cos])));
                }
            }
            Symmetry::Reflection => {
                linear.extend(space.bodies.iter().map(|body| (body[0], body[0], [-1.0, 0.0, -1.0, 0.0])))
            }
            Symmetry::Permutation => {
                let other = 1 + (1e6 * stream.normal().abs()) as usize % (space.bodies.len() - 1);
                linear.extend(
                    space.bodies[0].iter().zip(&space.bodies[other]).map(|(&i, &j)| (i, j, [0.0, 1.0, 1.0, 0.0])),
                );
            }
            Symmetry::Translation | Symmetry::Galilean => {
                for axis in axes {
                    let boost = if symmetry == Symmetry::Galilean { 0.1 * size[1] * stream.normal() } else { 0.0 };
                    let shift = 0.3 * size[0] * stream.normal();
                    space.bodies.iter().for_each(|body| (offset.q[body[axis]], offset.v[body[axis]]) = (shift, boost));
                }
            }
            Symmetry::Shift => {
                let shift = 0.3 * size[0] * stream.normal();
                space.scalars().into_iter().for_each(|i| offset.q[i] = shift);
            }
        }
        Self { linear, offset }
    }

    fn turn(&self, x: &[f64]) -> Vec<f64> {
        let mut x = x.to_vec();
        for &(i, j, [a, b, c, d]) in &self.linear {
            (x[i], x[j]) = (a * x[i] + b * x[j], c * x[i] + d * x[j]);
        }
        x
    }

    fn apply(&self, state: &State) -> State {
        let affine =
            |x: &[f64], offset: &[f64]| self.turn(x).iter().zip(offset).map(|(x, offset)| x + offset).collect();
        State { q: affine(&state.q, &self.offset.q), v: affine(&state.v, &self.offset.v) }
    }
}

/// The part of the forces that does not turn round with the velocity.
fn even_force(dynamics: &mut Dynamics, t: f64, state: &State) -> Vec<f64> {
    let back: Vec<f64> = state.v.iter().map(|v| -v).collect();
    let forth = dynamics.force(t, &state.q, &state.v).to_vec();
    forth.iter().zip(dynamics.force(t, &state.q, &back)).map(|(a, b)| a.midpoint(*b)).collect()
}

/// Tries one symmetry of `dynamics` near the start of `system`, at times up to many times its time scale `time`.
/// States at which the formula is undefined count neither way.
pub fn verdict(system: &dyn System, mut dynamics: Dynamics, symmetry: Symmetry, time: f64) -> Verdict {
    let (space, start) = (system.space(), system.start());
    let (mut slopes, rest) = (Slopes::new(space.dof()), vec![0.0; space.dof()]);
    let size = [&start.q, &start.v].map(|x| scales::size(x));
    let mut stream = Stream::new(0, Purpose::Calibration, 0);
    let (mut equivariant, mut invariant) = (true, true);
    for trial in 0..TRIALS {
        let (t, state) = (std::f64::consts::E * time * trial as f64, scales::near(&start, 0.2, &mut stream));
        let element = Element::random(&space, symmetry, size, &mut stream);
        let image = element.apply(&state);
        let [before, after] = [&state, &image].map(|state| {
            let mut acceleration = vec![0.0; space.dof()];
            dynamics.accelerate(t, &state.q, &state.v, &mut acceleration);
            acceleration
        });
        let differs = |error: f64, size: f64| error > TOLERANCE * size;
        equivariant &= !differs(distance(&element.turn(&before), &after), norm(&before) + norm(&after));
        // Exchanged bodies keep their masses, and a boost changes the kinetic energy, so those two compare potentials.
        let at_rest = matches!(symmetry, Symmetry::Permutation | Symmetry::Galilean);
        let [before, after] = [&state, &image].map(|state| {
            dynamics.lagrangian().slopes(&state.q, if at_rest { &rest } else { &state.v }, &mut slopes);
            slopes.value
        });
        invariant &= !differs((before - after).abs(), before.abs() + after.abs());
        if dynamics.has_forces() {
            // Friction aside, the forces must be as symmetric as those of a potential, and not push along a shift.
            let [before, after] = [&state, &image].map(|state| even_force(&mut dynamics, t, state));
            let (shift, size) = (&element.offset.q, norm(&before) + norm(&after));
            invariant &= !differs(distance(&element.turn(&before), &after), size);
            invariant &= !differs(dot(&before, shift).abs(), size * norm(shift));
        }
    }
    match symmetry {
        Symmetry::Permutation if invariant => Verdict::Holds,
        _ if !equivariant || symmetry == Symmetry::Permutation => Verdict::Lacks,
        // Averaging over all rotations or reflections makes an equivalent Lagrangian that is invariant.
        Symmetry::Rotation | Symmetry::Reflection => Verdict::Holds,
        _ if invariant => Verdict::Holds,
        _ => Verdict::MotionOnly,
    }
}
