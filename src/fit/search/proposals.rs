//! Which changes of a law are worth a fit.
//!
//! One pass gives the residuals' derivatives by every constant and by a little of every term. In that linear picture a
//! change costs microseconds, so thousands are weighed, and only the best are fitted.

use std::collections::{BTreeMap, BTreeSet};

use super::candidate::{Candidate, Key, exponent_cost};
use super::subset::Subset;
use crate::expression::{Graph, Leaf};
use crate::fit::paths::{Equations, Evidence, Guess, Problem, Quadratic, Wanted, moved};
use crate::fit::slices::Slices;
use crate::fit::terms::{Library, Rest, Term};

/// Candidates whose own neighbours are weighed.
const EXPANSIONS: usize = 6;
/// The most free constants of a law that is found.
pub const MOST_FREE: usize = 24;

/// What a law's fit and its size count for.
#[derive(Clone, Copy)]
pub struct Scoring {
    /// How many independent values the residuals are worth.
    pub independent: f64,
    /// Whether no law is exact, as on most real rows.
    pub is_rough: bool,
}

impl Scoring {
    /// As BIC, and more for each constant, since each term is the best of about a hundred.
    pub fn penalty(self) -> f64 {
        libm::log(self.independent.max(20.0)) + 6.0
    }

    pub fn of(self, misfit: f64, size: f64) -> f64 {
        self.independent * misfit + self.penalty() * size
    }
}

/// The cost near a fitted candidate.
pub struct Picture<'a> {
    library: &'a Library,
    parent: &'a Candidate,
    quadratic: Quadratic,
    /// The cost at the parent, which is the number of residuals.
    count: f64,
    /// The column of each of the parent's constants that can move.
    own: BTreeMap<usize, usize>,
    /// For each term that the parent lacks: each constant's column, the coefficient's first.
    others: BTreeMap<usize, Vec<(usize, usize)>>,
}

/// What stays as it is in a least squares: the inner constants of new terms, and the masses.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Nothing,
    Shapes,
    ShapesAndMasses,
}

impl<'a> Picture<'a> {
    /// At the parent's fit, whose starts and noise levels `guess` has, and with the terms that are eligible.
    pub async fn of(
        library: &'a Library,
        parent: &'a Candidate,
        (evidence, wanted): (&dyn Evidence, Wanted),
        (guess, is_eligible): (&Guess, &dyn Fn(&Term) -> bool),
        slices: &Slices,
    ) -> Self {
        let (mut graph, dof, mut unit) = (Graph::default(), library.scene.dof(), parent.clone());
        let mut variable = parent.used(library);
        variable.retain(|&c| library.can_move(c));
        let (own, law): (BTreeMap<usize, usize>, _) = (
            variable.iter().copied().zip(0..).collect(),
            parent.build(&mut graph, dof, parent.each(library), &variable),
        );
        let (mut extras, mut others) = (Vec::new(), BTreeMap::new());
        for (index, term) in library.terms.iter().enumerate().filter(|(index, _)| !parent.terms.contains(index)) {
            let Some(coefficient) = term.coefficient.filter(|_| is_eligible(term)) else { continue };
            let can_move = |c: &&usize| **c != coefficient && !own.contains_key(c) && parent.frees(library, **c);
            let inner: Vec<usize> = term.constants.iter().filter(can_move).copied().collect();
            variable.extend(inner.iter().filter(|c| !variable.contains(c)).collect::<Vec<_>>());
            unit.values[coefficient] = 1.0;
            let sides = unit.build(&mut graph, dof, [term].into_iter(), &variable);
            others.insert(index, [coefficient].iter().chain(&inner).copied().zip(own.len() + extras.len()..).collect());
            extras.push(sides.clone());
            let places = inner.iter().filter_map(|c| variable.iter().position(|other| other == c));
            extras.extend(places.map(|place| sides.derivative(&mut graph, Leaf::Constant(place))));
        }
        let equations =
            Equations::new(graph, &law, &extras, [library.scene.inputs.len(), own.len(), variable.len()], wanted);
        slices.spend(60 * equations.work(0)).await;
        let mut problem = Problem::new(equations, slices);
        let fitted = problem
            .assess(
                evidence,
                Guess { constants: variable.iter().map(|&c| parent.values[c]).collect(), ..guess.clone() },
            )
            .await;
        Self { library, parent, quadratic: fitted.pass.normal.reduced(0.0), count: fitted.quality.count, own, others }
    }

    /// The least squares of a candidate's free constants, with the constant of each column.
    fn subset(&self, candidate: &Candidate, holds: Holds) -> (Subset<'_>, Vec<usize>) {
        let (library, quadratic, used) = (self.library, &self.quadratic, candidate.used(self.library));
        let (mut gradient, mut cost) = (quadratic.gradient.clone(), self.count);
        for (&constant, &column) in &self.own {
            let is_dropped =
                |term: &usize| !candidate.terms.contains(term) && library.terms[*term].coefficient == Some(constant);
            let target = match used.contains(&constant) {
                true if !candidate.frees(library, constant) => candidate.values[constant],
                false if self.parent.terms.iter().any(is_dropped) => 0.0,
                _ => continue,
            };
            let step = target - self.parent.values[constant];
            if step != 0.0 {
                cost += step * (2.0 * gradient[column] + step * quadratic.matrix[(column, column)]);
                gradient.axpy(step, &quadratic.matrix.column(column), 1.0);
            }
        }
        let (mut subset, mut places) = (Subset::new(quadratic, gradient, cost), Vec::new());
        for &constant in used.iter().filter(|&&c| {
            candidate.frees(library, c) && !(holds == Holds::ShapesAndMasses && library.masses().contains(&c))
        }) {
            places.extend(self.own.get(&constant).filter(|&&column| subset.push(column)).map(|_| constant));
        }
        for columns in candidate.terms.iter().filter_map(|term| self.others.get(term)) {
            let count = self.push_term(&mut subset, if holds == Holds::Nothing { columns } else { &columns[..1] });
            places.extend(columns[..count].iter().map(|pair| pair.0));
        }
        (subset, places)
    }

    /// Adds a term's columns, and gives how many. Its shape may move only as far as the linear picture holds.
    fn push_term(&self, subset: &mut Subset, columns: &[(usize, usize)]) -> usize {
        let first = subset.columns.len();
        let count = columns.iter().take_while(|pair| subset.push(pair.1)).count();
        if count < 2 {
            return count;
        }
        let steps = subset.steps(first);
        let is_near = |(step, pair): (&f64, &(usize, usize))| {
            (step / steps[0]).abs() < 2.0 * self.library.constants[pair.0].reach
        };
        let kept = if steps.iter().zip(columns).skip(1).all(is_near) { count } else { 1 };
        subset.truncate(first + kept);
        kept
    }

    fn score(&self, scoring: Scoring, cost: f64, size: f64) -> f64 {
        scoring.of(libm::log(cost.max(1e-3 * self.count) / self.count), size)
    }

    /// The candidate with the values that the picture expects, and its score.
    fn solved(&self, mut candidate: Candidate, scoring: Scoring) -> (f64, Candidate) {
        let (library, (mut subset, mut places)) = (self.library, self.subset(&candidate, Holds::Nothing));
        let cost = subset.least_cost();
        let is_coefficient = |c: usize| candidate.each(library).any(|term| term.coefficient == Some(c));
        if !places.iter().all(|&c| self.own.contains_key(&c) || is_coefficient(c)) {
            // A new term's shape trades against its coefficient, which could then start with the wrong sign.
            (subset, places) = self.subset(&candidate, Holds::Shapes);
        }
        let is_wild = |(&c, step): (&usize, f64)| library.masses().contains(&c) && step < -0.7 * self.parent.values[c];
        if places.iter().zip(subset.steps(0)).any(is_wild) {
            // The mass would vanish or turn negative, so its own fit must lower it.
            (subset, places) = self.subset(&candidate, Holds::ShapesAndMasses);
        }
        let before = candidate.clone();
        for (&constant, step) in places.iter().zip(subset.steps(0)) {
            let (start, reach) = (self.parent.values[constant], library.constants[constant].reach);
            let is_geometric = [self.parent, &before].iter().any(|one| one.is_geometric(library, constant));
            candidate.values[constant] = match self.own.contains_key(&constant) {
                true => moved(start, step.clamp(-reach, reach), is_geometric),
                false => step,
            };
        }
        (self.score(scoring, cost, candidate.size(library, scoring.is_rough)), candidate)
    }

    /// The candidate with one term less, or with one more constant at its simple value.
    fn smaller(&self, from: &Candidate) -> Vec<Candidate> {
        let (library, mut all) = (self.library, Vec::new());
        for term in from.terms.iter().filter(|&&term| library.terms[term].coefficient.is_some()) {
            all.push(Candidate {
                terms: from.terms.iter().filter(|&other| other != term).copied().collect(),
                ..from.clone()
            });
        }
        for constant in from.free(library).into_iter().filter(|c| self.own.contains_key(c)) {
            let now = self.parent.values[constant];
            let simple = match library.constants[constant].rest {
                Rest::At(value) => vec![value],
                Rest::Exponent => vec![now.round(), now.floor() + 0.5],
                Rest::None | Rest::Gauge => Vec::new(),
            };
            // The exponent −1 is the logarithm's.
            for value in simple.into_iter().filter(|&value| value != -1.0) {
                let mut fixed = from.clone();
                fixed.loose.remove(&constant);
                fixed.values[constant] = value;
                all.push(fixed);
            }
        }
        all
    }

    /// The candidate with one more constant free, or with one of the `most` best terms more.
    fn larger(&self, from: &Candidate, scoring: Scoring, most: usize) -> Vec<Candidate> {
        let (library, (mut subset, _), used) =
            (self.library, self.subset(from, Holds::Nothing), from.used(self.library));
        let (size, mut scores) = (subset.columns.len(), Vec::new());
        for (&index, columns) in self.others.iter().filter(|pair| !from.terms.contains(pair.0)) {
            let term = &library.terms[index];
            if term.needs.is_some_and(|inertia| !from.terms.contains(&inertia)) {
                continue;
            }
            let own_cost = |&c: &usize| match library.constants[c].rest {
                _ if used.contains(&c) || term.coefficient == Some(c) => 0.0,
                Rest::Exponent if !from.loose.contains(&c) => exponent_cost(from.values[c]),
                _ => f64::from(from.frees(library, c)),
            };
            if self.push_term(&mut subset, columns) > 0 && (!from.needs_positive(term) || subset.steps(size)[0] > 0.0) {
                scores.push((
                    self.score(
                        scoring,
                        subset.least_cost(),
                        term.size(scoring.is_rough) + term.constants.iter().map(own_cost).sum::<f64>(),
                    ),
                    index,
                ));
            }
            subset.truncate(size);
        }
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        let with = |set: &BTreeSet<usize>, more: usize| set.iter().copied().chain([more]).collect();
        let added =
            scores.into_iter().take(most).map(|(_, term)| Candidate { terms: with(&from.terms, term), ..from.clone() });
        let fixed = used.iter().filter(|&&c| self.own.contains_key(&c) && !from.frees(library, c));
        added.chain(fixed.map(|&c| Candidate { loose: with(&from.loose, c), ..from.clone() })).collect()
    }

    /// The parent with each of the `most` best terms.
    pub fn additions(&self, scoring: Scoring, most: usize) -> Vec<Candidate> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        let is_fresh = |own: &Candidate| {
            let Some(&term) = own.terms.difference(&self.parent.terms).next() else { return false };
            let (term, count) = (&self.library.terms[term], counts.len());
            let seen = counts.entry(&term.name).or_default();
            *seen += 1;
            // The picture is exact for a term without inner constants, so the first few of those are enough.
            *seen <= 3 && (count < 3 || term.constants.iter().filter(|&&c| c >= self.library.masses().end).count() > 1)
        };
        self.larger(self.parent, scoring, usize::MAX)
            .into_iter()
            .filter(is_fresh)
            .take(most)
            .map(|candidate| self.solved(candidate, scoring).1)
            .collect()
    }

    /// The best changes, each with how much it is expected to lower the score. Those in `tried` are left out.
    pub fn proposals(
        &self,
        scoring: Scoring,
        tried: &BTreeSet<Key>,
        allows: &dyn Fn(&Candidate) -> bool,
    ) -> Vec<(f64, Candidate)> {
        let (library, own) = (self.library, self.solved(self.parent.clone(), scoring));
        let (base, mut seen, mut waiting, mut all) =
            (own.0, BTreeSet::from([own.1.key(library)]), vec![own], Vec::new());
        for _ in 0..EXPANSIONS {
            waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
            let Some((_, from)) = waiting.pop() else { break };
            let (once, mut next) = (self.smaller(&from), self.larger(&from, scoring, 6));
            let mut bases: BTreeMap<Key, Candidate> = once.iter().map(|one| (one.key(library), one.clone())).collect();
            // Two or three terms can stand for one that is shorter.
            for _ in 0..usize::from(once.len() <= 12) + usize::from(once.len() <= 6) {
                let less: Vec<Candidate> = bases.values().flat_map(|base| self.smaller(base)).collect();
                bases.extend(less.into_iter().map(|one| (one.key(library), one)));
            }
            next.extend(bases.values().flat_map(|base| self.larger(base, scoring, 2)));
            for candidate in once
                .into_iter()
                .chain(next)
                .filter(|candidate| allows(candidate) && seen.insert(candidate.key(library)))
            {
                let solved = self.solved(candidate, scoring);
                if solved.0.is_finite() && solved.1.is_natural(library) && solved.1.free(library).len() <= MOST_FREE {
                    all.extend((!tried.contains(&solved.1.key(library))).then(|| (base - solved.0, solved.1.clone())));
                    waiting.push(solved);
                }
            }
        }
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        all
    }
}
