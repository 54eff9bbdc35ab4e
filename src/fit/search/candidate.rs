//! One choice of terms, and of the constants that are free in them.

use std::collections::BTreeSet;

use crate::expression::{Graph, Id, Leaf};
use crate::fit::paths::{Equations, Problem, Sides, Wanted};
use crate::fit::slices::Slices;
use crate::fit::terms::{Library, Rest, Term};

/// What tells candidates apart before they are fitted: the terms, the loose constants, and twice the fixed exponents.
pub type Key = (Vec<usize>, Vec<usize>, Vec<i64>);

#[derive(Clone, Debug)]
pub struct Candidate {
    pub terms: BTreeSet<usize>,
    /// The constants that have a simple value, and are free all the same once a term uses them.
    pub loose: BTreeSet<usize>,
    /// A coefficient that sets the Lagrangian's scale in place of a mass.
    pub held: Option<usize>,
    /// Of all the library's constants.
    pub values: Vec<f64>,
}

/// What a fixed exponent adds to a law's size.
pub fn exponent_cost(exponent: f64) -> f64 {
    match exponent {
        -2.0 => 0.0,
        _ if exponent.fract() == 0.0 => 0.25,
        _ => 0.55,
    }
}

impl Candidate {
    pub fn each<'a>(&self, library: &'a Library) -> impl Iterator<Item = &'a Term> {
        self.terms.iter().map(|&term| &library.terms[term])
    }

    /// The constants of its terms, in order.
    pub fn used(&self, library: &Library) -> Vec<usize> {
        self.each(library).flat_map(|term| &term.constants).copied().collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Whether a constant would be free if a term used it.
    pub fn frees(&self, library: &Library, constant: usize) -> bool {
        library.constants[constant].rest == Rest::None && self.held != Some(constant) || self.loose.contains(&constant)
    }

    pub fn free(&self, library: &Library) -> Vec<usize> {
        self.used(library).into_iter().filter(|&constant| self.frees(library, constant)).collect()
    }

    /// The exponents that it fixes.
    pub fn snapped(&self, library: &Library) -> Vec<usize> {
        let is_snapped = |c: &usize| library.constants[*c].rest == Rest::Exponent && !self.loose.contains(c);
        self.used(library).into_iter().filter(is_snapped).collect()
    }

    /// About the number of its free constants, with more for rare terms.
    pub fn size(&self, library: &Library) -> f64 {
        let coefficients = self.each(library).filter(|term| term.coefficient.is_some()).count();
        let exponents: f64 = self.snapped(library).into_iter().map(|c| exponent_cost(self.values[c])).sum();
        self.each(library).map(|term| term.cost).sum::<f64>()
            + (self.free(library).len() - coefficients) as f64
            + exponents
    }

    pub fn key(&self, library: &Library) -> Key {
        let exponents = self.snapped(library).into_iter().map(|c| (2.0 * self.values[c]) as i64).collect();
        (self.terms.iter().copied().collect(), self.free(library), exponents)
    }

    /// The same for candidates that differ only in where their constants started.
    pub fn identity(&self, library: &Library) -> Vec<String> {
        let state = |&c: &usize| if self.frees(library, c) { "free".into() } else { self.values[c].to_string() };
        let mut all: Vec<String> = self
            .each(library)
            .map(|term| term.constants.iter().map(state).fold(term.name.clone(), |all, own| all + " " + &own))
            .collect();
        all.sort();
        all
    }

    /// Whether no friction pushes.
    pub fn is_natural(&self, library: &Library) -> bool {
        self.each(library).all(|term| !term.is_positive || term.coefficient.is_some_and(|c| self.values[c] > 0.0))
    }

    /// Whether a constant is the coefficient of a free power.
    pub fn is_geometric(&self, library: &Library, constant: usize) -> bool {
        let is_free_exponent = |c: &usize| library.constants[*c].rest == Rest::Exponent && self.loose.contains(c);
        self.each(library).any(|term| term.coefficient == Some(constant) && term.constants.iter().any(is_free_exponent))
    }

    /// The sum of these terms, in which the `variable` constants are the graph's, in that order.
    pub fn build<'a>(
        &self,
        graph: &mut Graph,
        dof: usize,
        terms: impl Iterator<Item = &'a Term>,
        variable: &[usize],
    ) -> Sides {
        let mut sides = Sides::zero(dof);
        for term in terms {
            let part = |&constant: &usize| match variable.iter().position(|&other| other == constant) {
                Some(place) => graph.leaf(Leaf::Constant(place)),
                None => graph.number(self.values[constant]),
            };
            let constants: Vec<Id> = term.constants.iter().map(part).collect();
            term.parts.iter().for_each(|(on, expression)| sides.add(graph, *on, expression, &constants));
        }
        sides
    }

    /// The fit of its free constants.
    pub fn problem(&self, library: &Library, wanted: Wanted, slices: &Slices) -> Problem {
        let (free, mut graph) = (self.free(library), Graph::default());
        let law = self.build(&mut graph, library.scene.dof(), self.each(library), &free);
        let mut equations =
            Equations::new(graph, &law, &[], [library.scene.inputs.len(), free.len(), free.len()], wanted);
        equations.needs_positive_masses = true;
        Problem {
            equations,
            geometric: free.iter().map(|&c| self.is_geometric(library, c)).collect(),
            slices: slices.clone(),
        }
    }
}
