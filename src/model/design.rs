//! Builds an untrained model from a choice of symmetry and form, and from a look at the data.

use super::architecture::given_kinetic;
use super::statistics::{Spread, scrambled, spreads};
use super::{Architecture, Inertia, MAX_DENSE_DOF, MAX_INPUTS, Model, Sites, Term};
use crate::error::{Error, Result};
use crate::mechanics::State;
use crate::numeric::random::{Purpose, Stream};
use crate::symmetry::{Invariants, Node, Quantity, Space, Symmetry};
use crate::systems::Form;

/// An input is never magnified beyond this share of its natural size, or noise would pass for signal.
const LEAST_SPREAD: f64 = 0.05;
/// The logarithm of a squared distance levels off below this share of its mean.
const LOG_FLOOR: f64 = 1e-3;
/// The standard deviation of the initial output weights, small so that the explicit kinetic energy leads.
const OUTPUT_DEVIATION: f64 = 0.01;

/// The choices behind a model.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// What it respects by construction.
    pub symmetry: Vec<Symmetry>,
    /// Any but `exact`.
    pub form: Form,
    /// Units in each hidden layer.
    pub width: usize,
    /// Whether it learns a linear drag.
    pub drag: bool,
    /// The paper's network as it is: raw invariants, no explicit kinetic energy and large output weights.
    pub bare: bool,
}

impl Design {
    /// The architecture before any look at the data. It has the final number of weights.
    pub fn outline(&self, space: &Space) -> Result<Architecture> {
        Ok(self.assemble(space, &self.terms(space)?))
    }

    /// The initial model, with its inputs standardised on the noisy `states`.
    pub fn build(&self, space: &Space, states: &[State], seed: u32) -> Result<Model> {
        Ok(self.build_of(space, &self.terms(space)?, states, seed))
    }

    /// The same with these layers, each with its network's width.
    pub fn build_of(&self, space: &Space, terms: &[(Invariants, usize)], states: &[State], seed: u32) -> Model {
        let mut architecture = self.assemble(space, terms);
        if !self.bare {
            let (energy, natural) = (balance_masses(&mut architecture, states), scrambled(space, states));
            for (term, (invariants, _)) in architecture.terms.iter_mut().zip(terms) {
                standardise(term, &invariants.quantities, space, [states, &natural], energy);
            }
        }
        let mut weights = Vec::new();
        for (index, term) in (0..).zip(&mut architecture.terms) {
            let outputs: Vec<usize> = term.layer.outputs.iter().map(|input| input.value).collect();
            term.covered = spreads(term, space, states, &outputs).iter().map(|spread| spread.range).collect();
            let shape = term.shape();
            let [first, second] = [shape.inputs, shape.width].map(|fan_in| 1.0 / (fan_in as f64).sqrt());
            let deviations = if self.bare { shape.paper_deviations() } else { [first, second, OUTPUT_DEVIATION] };
            weights.extend(shape.random_weights(deviations, &mut Stream::new(seed, Purpose::Weights, index)));
        }
        weights.resize(architecture.weight_count(), 0.0);
        Model { architecture, weights }
    }

    fn terms(&self, space: &Space) -> Result<Vec<(Invariants, usize)>> {
        Ok(self.invariants(space)?.into_iter().map(|own| (own, self.width)).collect())
    }

    fn sites(&self, space: &Space) -> Sites {
        match space.ring {
            Some(_) => Sites::Bonds,
            None if self.symmetry.contains(&Symmetry::Permutation) => Sites::Pairs,
            None => Sites::Whole,
        }
    }

    /// One set for each term.
    pub fn invariants(&self, space: &Space) -> Result<Vec<Invariants>> {
        let refuse = |path: &str, message: String| Err(Error::field(path, message));
        if self.sites(space) != Sites::Whole && self.form != Form::Mechanical {
            let message = "a shared network is a potential; use the mechanical form, or drop the permutation symmetry";
            return refuse("model.form", message.into());
        }
        if self.sites(space) == Sites::Whole && space.dof() > MAX_DENSE_DOF {
            let message =
                format!("one network reads at most {MAX_DENSE_DOF} coordinates, and there are {}", space.dof());
            return refuse("model.symmetry", format!("{message}; add permutation, or use fewer bodies"));
        }
        let mut all = vec![match (self.sites(space), space.ring) {
            (_, Some(ring)) => Invariants::of_bond(ring, !space.angles.is_empty(), &self.symmetry),
            (Sites::Pairs, _) => Invariants::of_pair(space.dimension()),
            _ => Invariants::of_state(space, &self.symmetry, self.form == Form::General),
        }];
        let inputs = all[0].layer.outputs.len();
        if inputs == 0 {
            return refuse("model.symmetry", "it leaves the network nothing to depend on; drop a symmetry".into());
        }
        if inputs > MAX_INPUTS {
            let message = format!("it gives {inputs} invariants and the limit is {MAX_INPUTS}");
            return refuse("model.symmetry", format!("{message}; add reflection, or use fewer bodies"));
        }
        if self.form == Form::Quadratic {
            all.extend(Invariants::quadratic_terms(space, &self.symmetry));
        }
        if all.len() > MAX_INPUTS {
            let message = format!("it needs {} networks and the limit is {MAX_INPUTS}", all.len());
            return refuse("model.form", format!("{message}; use the general form"));
        }
        Ok(all)
    }

    fn assemble(&self, space: &Space, terms: &[(Invariants, usize)]) -> Architecture {
        let sites = self.sites(space);
        let term = |&(ref x, width): &(Invariants, usize)| Term {
            layer: x.layer.clone(),
            width,
            sites,
            scale: 1.0,
            covered: Vec::new(),
        };
        let groups = space.bodies.iter().cloned().chain(space.scalars().into_iter().map(|i| vec![i]));
        let learned = groups.enumerate().map(|(i, coordinates)| Inertia { coordinates, mass: 1.0, learned: i > 0 });
        Architecture {
            space: space.clone(),
            symmetry: self.symmetry.clone(),
            form: self.form,
            kinetic: if self.bare { Vec::new() } else { given_kinetic(space).unwrap_or_else(|| learned.collect()) },
            drag: self.drag,
            terms: terms.iter().map(term).collect(),
        }
    }
}

/// Starts each learned mass where its coordinates hold as much kinetic energy as the first; gives that m⟨v²⟩.
fn balance_masses(architecture: &mut Architecture, states: &[State]) -> f64 {
    let per_part = if architecture.space.ring.is_some() { 1 } else { usize::MAX };
    let mean_square = |inertia: &Inertia| {
        let speeds = Spread::of(states.iter().flat_map(|state| inertia.coordinates.iter().map(|&i| state.v[i])));
        let square = speeds.root_mean_square().powi(2) * inertia.coordinates.len().min(per_part) as f64;
        if square > 0.0 { square } else { 1.0 }
    };
    let energy = architecture.kinetic[0].mass * mean_square(&architecture.kinetic[0]);
    for inertia in architecture.kinetic.iter_mut().filter(|inertia| inertia.learned) {
        inertia.mass = energy / mean_square(inertia);
    }
    energy
}

/// Gives each input zero mean and unit spread, a squared distance after its logarithm, and the term the size `energy`.
fn standardise(term: &mut Term, quantities: &[Quantity], space: &Space, [data, natural]: [&[State]; 2], energy: f64) {
    let outputs = |term: &Term| term.layer.outputs.iter().map(|input| input.value).collect::<Vec<_>>();
    let raw = spreads(term, space, data, &outputs(term));
    let sizes = spreads(term, space, natural, &outputs(term));
    // A vector's natural size counts from the origin, which would flatten a small motion far from it.
    let components = raw.iter().zip(quantities).filter(|(_, quantity)| **quantity == Quantity::Component);
    let widest = components.map(|(spread, _)| spread.deviation).fold(0.0, f64::max);
    let logarithmic = |i: usize| quantities[i] == Quantity::SquaredDistance && raw[i].range[0] > 0.0;
    for i in (0..raw.len()).filter(|&i| logarithmic(i)) {
        let lifted = term.layer.push(Node::affine(1.0 / raw[i].mean, term.layer.outputs[i].value, LOG_FLOOR));
        term.layer.outputs[i].value = term.layer.push(Node::Log(lifted));
    }
    for (i, spread) in spreads(term, space, data, &outputs(term)).into_iter().enumerate() {
        let least = match quantities[i] {
            _ if logarithmic(i) => LEAST_SPREAD,
            Quantity::Periodic => 0.5,
            Quantity::Component => sizes[i].deviation.min(widest),
            Quantity::SquaredDistance | Quantity::Plain => LEAST_SPREAD * sizes[i].deviation,
        };
        let deviation = Some(spread.deviation.max(least)).filter(|&x| x > 0.0).unwrap_or(1.0);
        let value = term.layer.outputs[i].value;
        term.layer.outputs[i].value = term.layer.push(Node::affine(1.0 / deviation, value, -spread.mean / deviation));
    }
    let size = term.layer.factor.map_or(1.0, |factor| spreads(term, space, natural, &[factor])[0].root_mean_square());
    term.scale = if size > 0.0 { energy / size } else { energy };
}
