//! Noether's charge p·δq − F: its value in a state, and its text.

use nalgebra::DVector;

use super::basis::{Action, tidy};
use super::probes::{Field, Probes};
use crate::expression::{Expression, Graph, Id, Leaf};
use crate::mechanics::{Lagrangian, Slopes};
use crate::numeric::dot;
use crate::systems::Formula;

/// The significant digits of a number in a text.
const DIGITS: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct Charge {
    pub field: Field,
    /// ∇F.
    pub gauge: Field,
}

impl Charge {
    pub(super) fn new(field: Field, Field { matrix, offset }: Field, probes: &Probes) -> Self {
        let reach = matrix.amax() * DVector::from_column_slice(&probes.mean).amax();
        Self { field, gauge: Field { offset: offset.map(|own| tidy(own, own.abs() + reach)), matrix } }
    }

    /// Its value, and the size of the terms that it is the sum of.
    pub fn at(&self, lagrangian: &mut dyn Lagrangian, q: &[f64], v: &[f64]) -> [f64; 2] {
        let mut slopes = Slopes::new(q.len());
        lagrangian.slopes(q, v, &mut slopes);
        self.with_momentum(q, &slopes.momentum)
    }

    /// The same where the momentum is known.
    pub fn with_momentum(&self, q: &[f64], momentum: &[f64]) -> [f64; 2] {
        let terms = self.field.at(q).component_mul(&DVector::from_column_slice(momentum));
        [terms.sum() - 0.5 * dot((self.gauge.at(q) + &self.gauge.offset).as_slice(), q), terms.abs().sum()]
    }

    /// Whether its transformation leaves this Lagrangian's value as it is, in one state.
    pub fn leaves(&self, lagrangian: &mut dyn Lagrangian, q: &[f64], v: &[f64]) -> bool {
        let mut slopes = Slopes::new(q.len());
        lagrangian.slopes(q, v, &mut slopes);
        let (change, rate) = (self.field.at(q), self.field.rate(v));
        let terms = || change.iter().zip(&slopes.force).chain(rate.iter().zip(&slopes.momentum)).map(|(a, b)| a * b);
        terms().sum::<f64>().abs() <= 1e-7 * terms().map(f64::abs).sum::<f64>()
    }

    /// In the formula's names. The momentum of x is `p_x` unless the formula `has_momenta` and they are short.
    pub(super) fn text(&self, action: &Action, formula: &Formula, has_momenta: bool) -> String {
        let (dof, mut graph) = (formula.coordinates.len(), Graph::default());
        let symbols = formula.coordinates.iter().map(|name| format!("p_{name}"));
        let names: Vec<String> = formula.parameters.keys().cloned().chain(symbols).collect();
        let constants: Vec<Id> = (0..names.len()).map(|i| graph.leaf(Leaf::Constant(i))).collect();
        let number = |graph: &mut Graph, x: f64, factors: &[f64]| {
            let mut all = formula
                .parameters
                .values()
                .zip(&constants)
                .flat_map(|own| factors.iter().map(move |&factor| (own, factor)));
            match all.find(|((value, _), factor)| (factor * *value - x).abs() < 1e-6 * x.abs()) {
                Some(((_, &name), factor)) => graph.add_product(Graph::ZERO, factor, [name, Graph::ONE]),
                None => graph.number(format!("{x:.*e}", DIGITS - 1).parse().unwrap_or(x)),
            }
        };
        let (places, field): (Vec<Id>, _) = ((0..dof).map(|i| graph.leaf(Leaf::Position(i))).collect(), &self.field);
        let (mut from_centre, mut offset) = (places.clone(), field.offset.clone());
        if let Action::Turn { vector, centre: Some(centre), .. } = action {
            for (i, place) in from_centre.iter_mut().enumerate() {
                // Every vector has the first one's matrix.
                let own = |j: usize| field.matrix.column(j).iter().copied().filter(|x| *x != 0.0).collect::<Vec<_>>();
                let centre = vector.iter().position(|&j| own(j) == own(i)).map_or(0.0, |k| centre[k]);
                let centre = number(&mut graph, centre, &[1.0, -1.0]);
                (*place, offset[i]) = (graph.subtract(*place, centre), 0.0);
            }
        }
        let lagrangian = formula.parse(&formula.lagrangian, false).ok().filter(|_| has_momenta);
        let lagrangian = lagrangian.map(|own| own.build(&mut graph, dof, &constants));
        let mut terms = Vec::new();
        for i in 0..dof {
            let first = number(&mut graph, offset[i], &[]);
            let change = (0..dof).fold(first, |sum, j| {
                let entry = number(&mut graph, field.matrix[(i, j)], &[]);
                graph.add_product(sum, 1.0, [entry, from_centre[j]])
            });
            let momentum = lagrangian.map(|own| graph.derivative(own, Leaf::Velocity(i)));
            terms.push(graph.multiply(change, momentum.unwrap_or(constants[names.len() - dof + i])));
            let factors = (0..i).map(|j| (self.gauge.matrix[(i, j)], places[j]));
            for (entry, factor) in
                factors.chain([(0.5 * self.gauge.matrix[(i, i)], places[i]), (self.gauge.offset[i], Graph::ONE)])
            {
                let (entry, monomial) =
                    (number(&mut graph, -entry, &[1.0, -1.0, 0.5, -0.5]), graph.multiply(factor, places[i]));
                terms.push(graph.multiply(entry, monomial));
            }
        }
        let written = |&term: &Id| Expression::of_graph(&graph, term, &formula.coordinates, &names);
        let Some(mut terms) = terms.iter().filter(|&&own| own != Graph::ZERO).map(written).collect::<Option<Vec<_>>>()
        else {
            return self.text(action, formula, false);
        };
        if let Action::Turn { .. } = action {
            // As in x y′ − y x′.
            terms
                .chunks_exact_mut(2)
                .filter(|pair| pair[0].to_string().starts_with('-'))
                .for_each(|pair| pair.swap(0, 1));
        }
        let mut text = String::new();
        terms.iter().for_each(|term| term.add_to(&mut text));
        text
    }
}
