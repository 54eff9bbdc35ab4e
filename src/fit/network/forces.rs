//! Which of the library's forces act beside a network. They are linear in their coefficients, so one pass weighs all
//! sets of them.

use std::collections::BTreeSet;

use crate::fit::paths::Quadratic;
use crate::fit::search::{Candidate, Scoring, Subset};
use crate::fit::terms::{Library, Term};

/// The sets of each size that are built on.
const BEAM: usize = 6;
/// The most forces.
const MOST: usize = 8;

/// The forces that a network may gain.
#[derive(Clone, Copy, PartialEq)]
pub enum Eligible {
    Everyday,
    Plain,
    /// A drive or a force of the place can imitate a magnetic term or a mass matrix on one path.
    All,
}

impl Eligible {
    /// Whether a term is such a force, and needs nothing of the library's own Lagrangians.
    pub fn has(self, library: &Library, term: &Term) -> bool {
        let has_mass = term.constants.iter().any(|constant| library.masses().contains(constant));
        let is_force = !term.parts.is_empty() && term.parts.iter().all(|part| part.0.is_some());
        is_force && term.needs.is_none() && !has_mass && [term.is_everyday, term.is_plain_force, true][self as usize]
    }
}

/// The cost near a fit, with a column for every force.
pub struct Choice<'a> {
    pub library: &'a Library,
    pub present: &'a Candidate,
    pub quadratic: Quadratic,
    /// The cost of that fit.
    pub count: f64,
    /// Each force, with its column.
    pub columns: Vec<(usize, usize)>,
    pub scoring: Scoring,
}

impl Choice<'_> {
    /// The best forces with their coefficients, unless they are the present ones.
    pub fn best(&self) -> Option<Candidate> {
        let (quadratic, mut gradient, mut cost) = (&self.quadratic, self.quadratic.gradient.clone(), self.count);
        let coefficient = |term: usize| self.library.terms[term].coefficient.unwrap_or_default();
        for &(term, column) in self.columns.iter().filter(|own| self.present.terms.contains(&own.0)) {
            let step = -self.present.values[coefficient(term)];
            cost += step * (2.0 * gradient[column] + step * quadratic.matrix[(column, column)]);
            gradient.axpy(step, &quadratic.matrix.column(column), 1.0);
        }
        let mut subset = Subset::new(quadratic, gradient, cost);
        let others = (0..quadratic.gradient.len()).filter(|column| self.columns.iter().all(|own| own.1 != *column));
        others.for_each(|column| _ = subset.push(column));
        let first = subset.columns.len();
        let mut weigh = |set: &BTreeSet<(usize, usize)>| {
            subset.truncate(first);
            set.iter().all(|own| subset.push(own.1)).then_some(())?;
            let mut candidate = Candidate { terms: set.iter().map(|own| own.0).collect(), ..self.present.clone() };
            set.iter().zip(subset.steps(first)).for_each(|(own, value)| candidate.values[coefficient(own.0)] = value);
            let misfit = libm::log(subset.least_cost().max(1e-3 * self.count) / self.count);
            let score = self.scoring.of(misfit, candidate.size(self.library, self.scoring.is_rough));
            (score.is_finite() && candidate.is_natural(self.library)).then_some((score, candidate))
        };
        let (mut best, mut beam) = (weigh(&BTreeSet::new())?, vec![BTreeSet::new()]);
        for size in 1..=MOST {
            let larger = |set: &BTreeSet<_>, more: &(usize, usize)| set.iter().chain([more]).copied().collect();
            let sets: BTreeSet<BTreeSet<_>> =
                beam.iter().flat_map(|set| self.columns.iter().map(|more| larger(set, more))).collect();
            let sets = sets.into_iter().filter(|set| set.len() == size);
            let mut all: Vec<_> = sets.filter_map(|set| Some((weigh(&set)?, set))).collect();
            all.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
            beam = all.iter().take(BEAM).map(|own| own.1.clone()).collect();
            match all.into_iter().next() {
                Some((own, _)) if own.0 < best.0 => best = own,
                _ if size > best.1.terms.len() + 1 => break,
                _ => {}
            }
        }
        Some(best.1).filter(|own| own.terms != self.present.terms)
    }
}
