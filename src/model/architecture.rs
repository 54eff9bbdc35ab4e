//! A model without its weights: an explicit kinetic energy plus a sum of terms.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::network::Shape;
use crate::symmetry::{Layer, Space, Symmetry};
use crate::systems::Form;

/// The most coordinates that one network may read.
pub const MAX_DENSE_DOF: usize = 24;
/// The most inputs of a network.
pub const MAX_INPUTS: usize = 128;
/// The most units in a hidden layer.
pub const MAX_WIDTH: usize = 512;

/// Coordinates that share a mass in the explicit kinetic energy Σ½mv².
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inertia {
    /// A body's, a single one, or all sites of a lattice.
    pub coordinates: Vec<usize>,
    /// The mass, or if it is learned its initial value. A time-like coordinate takes it with a minus sign.
    pub mass: f64,
    /// Whether the mass is multiplied by the exponential of a weight.
    pub learned: bool,
}

/// The kinetic energy of a space whose masses are all given.
pub(super) fn given_kinetic(space: &Space) -> Option<Vec<Inertia>> {
    let given = |coordinates, mass| Inertia { coordinates, mass, learned: false };
    if space.ring.is_some() {
        return Some(vec![given(space.scalars(), 1.0)]);
    }
    let masses = space.masses.as_ref().filter(|_| space.scalars().is_empty())?;
    Some(space.bodies.iter().zip(masses).map(|(body, &mass)| given(body.clone(), mass)).collect())
}

/// Where a term's network is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sites {
    /// Once, to the whole state.
    Whole,
    /// To the positions of every pair of bodies.
    Pairs,
    /// To every site of a ring and the next.
    Bonds,
}

/// One application of a term's network.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// The coordinates that its layer reads.
    pub coordinates: Vec<usize>,
    /// What its output is multiplied by.
    pub weight: f64,
    /// What is added to the last of its positions: a ring's twist.
    pub offset: f64,
}

/// `Σ over sites of weight · factor · network(layer(state))`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Term {
    /// The symmetry layer.
    pub layer: Layer,
    /// The network's hidden units.
    pub width: usize,
    /// Where it is applied.
    pub sites: Sites,
    /// A factor in every site's weight.
    pub scale: f64,
    /// The least and the greatest value of each input on the training data; empty if they are not known.
    pub covered: Vec<[f64; 2]>,
}

impl Term {
    /// The network's sizes.
    pub fn shape(&self) -> Shape {
        Shape { inputs: self.layer.outputs.len(), width: self.width }
    }

    /// Every application on `space`.
    pub fn sites_on(&self, space: &Space) -> Vec<Site> {
        let site = |coordinates, weight: f64, offset| Site { coordinates, weight: weight * self.scale, offset };
        let (dof, bodies) = (space.dof(), &space.bodies);
        let charge = |body: usize| space.masses.as_ref().filter(|_| space.gravitational).map_or(1.0, |m| m[body]);
        let twist = space.ring.map_or(0.0, |ring| ring.twist);
        match self.sites {
            Sites::Whole => vec![site((0..dof).collect(), 1.0, 0.0)],
            Sites::Pairs => (0..bodies.len())
                .flat_map(|i| (i + 1..bodies.len()).map(move |j| (i, j)))
                .map(|(i, j)| site([bodies[i].as_slice(), &bodies[j]].concat(), charge(i) * charge(j), 0.0))
                .collect(),
            Sites::Bonds => {
                (0..dof).map(|i| site(vec![i, (i + 1) % dof], 1.0, if i + 1 == dof { twist } else { 0.0 })).collect()
            }
        }
    }

    fn is_consistent(&self, space: &Space) -> bool {
        let dof = match self.sites {
            Sites::Whole => space.dof(),
            Sites::Pairs => 2 * space.dimension(),
            Sites::Bonds => 2,
        };
        self.layer.dof == dof
            && (1..=MAX_DENSE_DOF).contains(&dof)
            && self.layer.nodes.len() <= 100 * MAX_INPUTS
            && self.layer.is_consistent()
            && (1..=MAX_INPUTS).contains(&self.layer.outputs.len())
            && (1..=MAX_WIDTH).contains(&self.width)
            && (self.sites == Sites::Whole || self.layer.is_potential())
            && [0, self.layer.outputs.len()].contains(&self.covered.len())
    }
}

/// L = Σ½mv² + Σ terms, with an optional force −γ m₀ v.
///
/// The weights are each term's network in turn, then the logarithm of each learned mass's factor, then with drag one
/// γ for each [`Inertia`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Architecture {
    /// The coordinates.
    pub space: Space,
    /// What the layers were built to respect.
    pub symmetry: Vec<Symmetry>,
    /// What the terms were built to be.
    pub form: Form,
    /// The explicit kinetic energy; empty in the paper's model.
    pub kinetic: Vec<Inertia>,
    /// Whether there is a learned linear drag.
    pub drag: bool,
    /// The terms.
    pub terms: Vec<Term>,
}

impl Architecture {
    /// Where each term's weights lie.
    pub fn term_ranges(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let next = |term: &Term| {
            let start = end;
            end += term.shape().weight_count();
            start..end
        };
        self.terms.iter().map(next).collect()
    }

    /// Where the logarithms of the learned masses' factors lie.
    pub fn mass_range(&self) -> Range<usize> {
        let start: usize = self.terms.iter().map(|term| term.shape().weight_count()).sum();
        start..start + self.kinetic.iter().filter(|inertia| inertia.learned).count()
    }

    /// Where the drag coefficients lie.
    pub fn drag_range(&self) -> Range<usize> {
        let start = self.mass_range().end;
        start..start + if self.drag { self.kinetic.len() } else { 0 }
    }

    /// The number of weights.
    pub fn weight_count(&self) -> usize {
        self.drag_range().end
    }

    /// Each coordinate's signed mass before any learned factor; zero outside the explicit kinetic energy.
    pub fn base_masses(&self) -> Vec<f64> {
        let mut masses = vec![0.0; self.space.dof()];
        for inertia in &self.kinetic {
            inertia.coordinates.iter().for_each(|&i| masses[i] = inertia.mass);
        }
        let first_axes = self.space.bodies.iter().filter(|_| self.space.minkowski).map(|body| body[0]);
        first_axes.chain(self.space.time).for_each(|i| masses[i] = -masses[i]);
        masses
    }

    /// Whether every index and size is in order, as it may not be in a file.
    pub fn is_consistent(&self) -> bool {
        self.space.is_consistent()
            && self.space.dof() <= 1024
            && (1..=MAX_INPUTS).contains(&self.terms.len())
            && self.kinetic.iter().flat_map(|inertia| &inertia.coordinates).all(|&i| i < self.space.dof())
            && self.terms.iter().all(|term| term.is_consistent(&self.space))
    }
}
