//! One choice of terms, and of the constants that are free in them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::expression::{Graph, Id, Leaf};
use crate::fit::paths::{Equations, Problem, Sides, Wanted};
use crate::fit::slices::Slices;
use crate::fit::terms::{Library, Rest, Term};
use crate::systems::formula::LARGEST_PARAMETER;

/// What tells candidates apart before they are fitted: the terms, the loose constants, and twice the fixed exponents.
pub type Key = (Vec<usize>, Vec<usize>, Vec<i64>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub terms: BTreeSet<usize>,
    /// The constants that have a simple value, and are free all the same once a term uses them.
    pub loose: BTreeSet<usize>,
    /// A coefficient that sets the Lagrangian's scale in place of a mass.
    pub held: Option<usize>,
    /// Of all the library's constants.
    pub values: Vec<f64>,
}

/// What a free exponent adds to a law's size, besides being a constant: it can imitate almost any other term.
const FREE_EXPONENT: f64 = 0.3;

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
    pub fn size(&self, library: &Library, is_rough: bool) -> f64 {
        let coefficients = self.each(library).filter(|term| term.coefficient.is_some()).count();
        let exponents = self.used(library).into_iter().filter(|&c| library.constants[c].rest == Rest::Exponent);
        let exponents: f64 = exponents
            .map(|c| if self.loose.contains(&c) { FREE_EXPONENT } else { exponent_cost(self.values[c]) })
            .sum();
        let of_sign = |term: &Term| self.reversal(term).map_or(0.0, |reversed| reversed.1);
        let terms: f64 = self.each(library).map(|term| term.size(is_rough) + of_sign(term)).sum();
        // No real sensor has its zero in the right place, though a body's coordinates may well be about its centre.
        // A zero that cost nothing would win by rounding alone.
        let constant = |&c: &usize| match library.scene.parts.iter().find(|part| is_rough && part.contains(&c)) {
            Some(part) if part.len() == 1 => 0.02,
            Some(_) => 0.25,
            None => 1.0,
        };
        terms + self.free(library).iter().map(constant).sum::<f64>() - coefficients as f64 + exponents
    }

    /// A term's [`Term::reversed`], if it is so here.
    pub fn reversal<'a>(&self, term: &'a Term) -> Option<&'a (String, f64)> {
        term.reversed.as_ref().filter(|_| term.coefficient.is_some_and(|c| self.values[c] < 0.0))
    }

    /// Its terms in words, but for those of inertia.
    pub fn words(&self, library: &Library) -> Vec<String> {
        let words = |term: &Term| self.reversal(term).map_or(&term.name, |reversed| &reversed.0).clone();
        self.each(library).filter(|term| term.coefficient.is_some()).map(words).collect()
    }

    /// Whether a constant means the same in both: it is free, and its terms have the same shapes.
    pub fn shares(&self, other: &Self, library: &Library, constant: usize) -> bool {
        let is_alike = |&c: &usize| {
            library.constants[c].rest != Rest::Exponent
                || self.loose.contains(&c) == other.loose.contains(&c)
                    && (self.loose.contains(&c) || self.values[c] == other.values[c])
        };
        let mut own = self.each(library).filter(|term| term.coefficient == Some(constant));
        other.free(library).contains(&constant) && own.all(|term| term.constants.iter().all(is_alike))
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

    /// Whether a term's coefficient must be positive in this law.
    pub fn needs_positive(&self, term: &Term) -> bool {
        term.is_positive && !term.excused_by.is_some_and(|other| self.terms.contains(&other))
    }

    /// Whether no friction pushes, and no constant has run off beyond what a formula can hold.
    pub fn is_natural(&self, library: &Library) -> bool {
        let brakes = |term: &Term| !self.needs_positive(term) || term.coefficient.is_some_and(|c| self.values[c] > 0.0);
        let has_run_off = |&c: &usize| self.values[c].abs() > LARGEST_PARAMETER && self.is_geometric(library, c);
        self.each(library).all(brakes) && !self.each(library).flat_map(|term| &term.constants).any(has_run_off)
    }

    /// Whether a constant steps by factors: a scale in a term, or the coefficient that must follow that or an exponent.
    pub fn is_geometric(&self, library: &Library, constant: usize) -> bool {
        let is_shape = |&c: &usize| {
            library.constants[c].is_scale || library.constants[c].rest == Rest::Exponent && self.loose.contains(&c)
        };
        library.constants[constant].is_scale
            || self.each(library).any(|term| term.coefficient == Some(constant) && term.constants.iter().any(is_shape))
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

    /// Its accelerations well off the recorded path. Two ways to write one law agree even there.
    pub fn far_accelerations(&self, library: &Library, slices: &Slices) -> Vec<f64> {
        let (scene, mut equations) = (&library.scene, self.problem(library, Wanted::Accelerations, slices).equations);
        equations.set(&self.free(library).iter().map(|&c| self.values[c]).collect::<Vec<_>>());
        let (mut all, mut rows) = (Vec::new(), vec![0.0; scene.dof() * (1 + equations.columns)]);
        for (k, (sample, inputs)) in scene.samples.iter().zip(&scene.drives).enumerate().take(40) {
            let other = &scene.samples[(7 * k + 3) % scene.samples.len()];
            let q = scene.axes.iter().zip(&sample.q).map(|(axis, q)| axis.mean + 1.7 * (q - axis.mean));
            equations
                .evaluate(q.chain(other.v.iter().map(|v| 1.7 * v)).chain([sample.t]).chain(inputs.iter().copied()));
            equations.write(&[], &mut rows);
            all.extend(rows.iter().step_by(1 + equations.columns).zip(&scene.axes).map(|(a, axis)| a / axis.spread));
        }
        all
    }

    /// The fit of its free constants.
    pub fn problem(&self, library: &Library, wanted: Wanted, slices: &Slices) -> Problem {
        let (free, mut graph) = (self.free(library), Graph::default());
        let law = self.build(&mut graph, library.scene.dof(), self.each(library), &free);
        let mut equations =
            Equations::new(graph, &law, &[], [library.scene.inputs.len(), free.len(), free.len()], wanted);
        equations.needs_positive_masses = library.scene.timelike.is_none();
        let geometric = free.iter().map(|&c| self.is_geometric(library, c)).collect();
        Problem { geometric, ..Problem::new(equations, slices) }
    }
}
