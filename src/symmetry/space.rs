//! What the coordinates are, and the symmetries that can act on them.

use serde::{Deserialize, Serialize};

/// A symmetry that a model can have by construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Symmetry {
    /// SO(D), on all bodies together.
    Rotation,
    /// With rotation, O(D).
    Reflection,
    /// All bodies move by the same vector.
    Translation,
    /// Bodies are exchanged, with their masses: one shared network on each pair's distance.
    Permutation,
    /// All plain coordinates, or all sites of a field, move by the same amount.
    Shift,
    /// All bodies gain the same velocity. It includes translation.
    Galilean,
    /// Rotations and boosts of four-vectors.
    Lorentz,
}

impl Symmetry {
    /// The name in an experiment.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rotation => "rotation",
            Self::Reflection => "reflection",
            Self::Translation => "translation",
            Self::Permutation => "permutation",
            Self::Shift => "shift",
            Self::Galilean => "galilean",
            Self::Lorentz => "lorentz",
        }
    }
}

/// A periodic lattice with one coordinate on each site.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Ring {
    /// What the field gains once around the ring.
    pub twist: f64,
    /// Whether the difference across a bond counts only modulo 2π.
    pub angular_bonds: bool,
}

/// The roles of a system's coordinates. One that has none of them is a plain number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Space {
    /// One name for each coordinate.
    pub names: Vec<String>,
    /// The coordinates of each body's position vector. All bodies have the same dimension.
    pub bodies: Vec<Vec<usize>>,
    /// Coordinates that count only modulo 2π.
    pub angles: Vec<usize>,
    /// A coordinate time: never a network's input, negative in the kinetic term, and no part of a distance.
    pub time: Option<usize>,
    /// Whether a body's first component is time-like, with the signature (−, +, +, +).
    pub minkowski: bool,
    /// The bodies' masses, where they are given instead of learned.
    pub masses: Option<Vec<f64>>,
    /// Whether the term of a pair carries the product of its given masses.
    pub gravitational: bool,
    /// Present if the coordinates are the sites of a lattice.
    pub ring: Option<Ring>,
}

impl Space {
    /// Plain coordinates with these names.
    pub fn plain(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// `count` bodies in `dimension` ≤ 6 dimensions, one after the other: x, y, z or x1, y1, z1, x2, …
    pub fn of_bodies(count: usize, dimension: usize) -> Self {
        let label = |body: usize| if count == 1 { String::new() } else { (body + 1).to_string() };
        let axes = || "xyzwus".chars().take(dimension);
        let names = (0..count).flat_map(|body| axes().map(move |axis| format!("{axis}{}", label(body))));
        let bodies = (0..count).map(|body| (body * dimension..(body + 1) * dimension).collect()).collect();
        Self { bodies, ..Self::plain(names) }
    }

    /// The number of coordinates.
    pub fn dof(&self) -> usize {
        self.names.len()
    }

    /// The dimension of a body's position; zero without bodies.
    pub fn dimension(&self) -> usize {
        self.bodies.first().map_or(0, Vec::len)
    }

    /// The coordinates that belong to no body.
    pub fn scalars(&self) -> Vec<usize> {
        let mut free = vec![true; self.dof()];
        self.bodies.iter().flatten().for_each(|&i| free[i] = false);
        (0..self.dof()).filter(|&i| free[i]).collect()
    }

    /// The symmetries that can act on Euclidean bodies and plain coordinates like these.
    pub fn admitted(&self) -> Vec<Symmetry> {
        use Symmetry::{Galilean, Permutation, Reflection, Rotation, Shift, Translation};
        let (bodies, scalars, turns) = (self.bodies.len(), self.scalars().len(), self.dimension() > 1);
        let all = [
            (Rotation, turns),
            (Reflection, turns),
            (Translation, bodies > 0),
            (Permutation, bodies > 1 && scalars == 0),
            (Shift, scalars > 1),
            (Galilean, bodies > 1),
        ];
        all.into_iter().filter_map(|(symmetry, acts)| acts.then_some(symmetry)).collect()
    }

    /// The metric's diagonal entry for a body's `axis`.
    pub fn metric(&self, axis: usize) -> f64 {
        if self.minkowski && axis == 0 { -1.0 } else { 1.0 }
    }

    /// The Euclidean distance between two positions, over all coordinates but the time.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..self.dof()).filter(|&i| Some(i) != self.time).map(|i| (a[i] - b[i]) * (a[i] - b[i])).sum::<f64>().sqrt()
    }

    /// Whether every index and count is in order, as it may not be in a file.
    pub fn is_consistent(&self) -> bool {
        self.dof() > 0
            && self.bodies.iter().flatten().chain(&self.angles).chain(&self.time).all(|&i| i < self.dof())
            && self.bodies.iter().all(|body| !body.is_empty() && body.len() == self.dimension())
            && self.bodies.len() * self.dimension() + self.scalars().len() == self.dof()
            && self.masses.as_ref().is_none_or(|masses| masses.len() == self.bodies.len())
    }
}
