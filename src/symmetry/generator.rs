//! The generators δq(q, t) of each continuous symmetry. Noether's charge is p·δq − F.

use serde::{Deserialize, Serialize};

use super::{Space, Symmetry};

/// A family of charges that is reported as one vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ChargeKind {
    /// L: from rotations, or from rotations and boosts of four-vectors.
    AngularMomentum,
    /// M: from translations, or from a shift of a field.
    Momentum,
    /// K = Σmx − tP: from Galilean boosts.
    CentreOfMass,
    /// The momentum conjugate to a coordinate time.
    TimeMomentum,
}

/// One infinitesimal transformation.
#[derive(Clone, Debug, PartialEq)]
pub enum Generator {
    /// `δq[i] = c q[j]` for each `(i, c, j)`.
    Linear(Vec<(usize, f64, usize)>),
    /// `δq[i] = 1` for each of these coordinates.
    Constant(Vec<usize>),
    /// `δq[i] = −t` for each of these coordinates, with the boundary term `F = −Σ m[i] q[i]`.
    Boost(Vec<usize>),
}

impl Generator {
    /// The charge at time `t`. Only a boost reads `masses`, one for each coordinate.
    pub fn charge(&self, t: f64, q: &[f64], momentum: &[f64], masses: &[f64]) -> f64 {
        match self {
            Self::Linear(entries) => entries.iter().map(|&(i, c, j)| momentum[i] * c * q[j]).sum(),
            Self::Constant(coordinates) => coordinates.iter().map(|&i| momentum[i]).sum(),
            Self::Boost(coordinates) => coordinates.iter().map(|&i| masses[i] * q[i] - t * momentum[i]).sum(),
        }
    }
}

impl ChargeKind {
    /// The symbol in a report's keys: `max_dL_nn`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::AngularMomentum => "L",
            Self::Momentum => "M",
            Self::CentreOfMass => "K",
            Self::TimeMomentum => "Ptau",
        }
    }

    /// Every family of charges that these symmetries give on this space, with its generators.
    pub fn all(space: &Space, symmetry: &[Symmetry]) -> Vec<(Self, Vec<Generator>)> {
        let has = |one: Symmetry| symmetry.contains(&one);
        let axes = || (0..space.dimension()).map(|axis| space.bodies.iter().map(|body| body[axis]).collect::<Vec<_>>());
        let mut translations = Vec::new();
        if has(Symmetry::Translation) || has(Symmetry::Galilean) {
            translations.extend(axes().map(Generator::Constant));
        }
        if has(Symmetry::Shift) {
            translations.push(Generator::Constant(space.scalars()));
        }
        let turning = has(Symmetry::Rotation) || has(Symmetry::Lorentz);
        let families = [
            (Self::AngularMomentum, if turning { rotations(space) } else { Vec::new() }),
            (Self::Momentum, translations),
            (Self::CentreOfMass, axes().filter(|_| has(Symmetry::Galilean)).map(Generator::Boost).collect()),
            (Self::TimeMomentum, space.time.iter().map(|&time| Generator::Constant(vec![time])).collect()),
        ];
        families.into_iter().filter(|(_, generators)| !generators.is_empty()).collect()
    }
}

/// One for each plane j < k, with the charge Σ xʲpᵏ − xᵏpʲ (the momentum's index raised by the metric).
fn rotations(space: &Space) -> Vec<Generator> {
    let planes = (0..space.dimension()).flat_map(|j| (j + 1..space.dimension()).map(move |k| (j, k)));
    let turn = |(j, k): (usize, usize)| {
        let entries = |body: &Vec<usize>| [(body[k], space.metric(k), body[j]), (body[j], -space.metric(j), body[k])];
        Generator::Linear(space.bodies.iter().flat_map(entries).collect())
    };
    planes.map(turn).collect()
}
