//! Candidates that are fitted to the same evidence, and so can be ranked.

use std::collections::BTreeSet;

use super::candidate::{Candidate, Key};
use super::proposals::{Picture, Scoring};
use crate::fit::paths::{Evidence, Guess, Quality, Wanted};
use crate::fit::slices::Slices;
use crate::fit::terms::Library;

/// A fitted candidate.
#[derive(Clone)]
pub struct Trial {
    pub candidate: Candidate,
    pub guess: Guess,
    pub quality: Quality,
    pub growth: f64,
    pub size: f64,
    is_expanded: bool,
}

pub struct Arena<'a> {
    pub library: &'a Library,
    evidence: &'a dyn Evidence,
    wanted: Wanted,
    slices: &'a Slices,
    /// The best first.
    pub trials: Vec<Trial>,
    tried: BTreeSet<Key>,
}

impl<'a> Arena<'a> {
    pub fn new(library: &'a Library, evidence: &'a dyn Evidence, wanted: Wanted, slices: &'a Slices) -> Self {
        Self { library, evidence, wanted, slices, trials: Vec::new(), tried: BTreeSet::new() }
    }

    /// The closest fit tells how much of the residuals is noise.
    pub fn scoring(&self) -> Scoring {
        let closest = self.trials.iter().map(|trial| trial.quality).min_by(|a, b| a.misfit.total_cmp(&b.misfit));
        let independent = closest.map_or(1.0, |quality| quality.independent());
        // Smoothing ties neighbours together and biases them all, which thinned samples do not show.
        Scoring { independent: if self.wanted == Wanted::Paths { independent } else { independent.min(100.0) } }
    }

    pub fn score(&self, trial: &Trial) -> f64 {
        self.scoring().of(trial.quality.misfit, trial.size)
    }

    /// Fits a candidate, with the starts and the noise levels of `from`.
    pub async fn enter(&mut self, mut candidate: Candidate, from: &Guess, passes: usize) {
        let (library, free) = (self.library, candidate.free(self.library));
        self.tried.insert(candidate.key(library));
        let guess = Guess { constants: free.iter().map(|&c| candidate.values[c]).collect(), ..from.clone() };
        let mut problem = candidate.problem(library, self.wanted, self.slices);
        let fitted = problem.minimise(self.evidence, guess, passes, 0.2).await;
        free.iter().zip(&fitted.guess.constants).for_each(|(&c, &value)| candidate.values[c] = value);
        if fitted.quality.misfit.is_finite() && candidate.is_natural(library) {
            let (size, growth) = (candidate.size(library), fitted.pass.growth);
            self.trials.push(Trial {
                candidate,
                guess: fitted.guess,
                quality: fitted.quality,
                growth,
                size,
                is_expanded: false,
            });
            self.rank();
        }
    }

    /// Takes the trials of another arena on the same evidence.
    pub fn merge(&mut self, other: Self) {
        self.trials.extend(other.trials);
        self.rank();
    }

    fn rank(&mut self) {
        let scoring = self.scoring();
        self.trials
            .sort_by(|a, b| scoring.of(a.quality.misfit, a.size).total_cmp(&scoring.of(b.quality.misfit, b.size)));
    }

    /// Fits the most promising changes of a trial: up to `most`, of those that may come within `margin` of the best.
    pub async fn expand(&mut self, index: usize, most: usize, margin: f64) {
        self.trials[index].is_expanded = true;
        let parent = self.trials[index].clone();
        let picture =
            Picture::of(self.library, &parent.candidate, (self.evidence, self.wanted), &parent.guess, self.slices)
                .await;
        let (mut identities, mut proposals) = (BTreeSet::new(), picture.proposals(self.hopeful(&parent), &self.tried));
        self.slices.spend(20_000 * self.library.terms.len() as u64).await;
        proposals.retain(|(_, candidate)| identities.insert(candidate.identity(self.library)));
        // The picture can promise too much of a bold change, so the best modest one is always among them.
        let is_modest = |pair: &(f64, Candidate)| pair.1.terms.difference(&parent.candidate.terms).count() <= 1;
        if let Some(place) = proposals.iter().position(is_modest).filter(|&place| place >= most) {
            proposals.swap(most - 1, place);
        }
        for (gain, candidate) in proposals.into_iter().take(most) {
            if self.score(&parent) - gain < self.score(&self.trials[0]) + margin {
                self.enter(candidate, &parent.guess, 12).await;
            }
        }
    }

    /// Structure in the residuals counts against every further term, but the right term would remove it.
    fn hopeful(&self, parent: &Trial) -> Scoring {
        Scoring { independent: self.scoring().independent.max(parent.quality.freedom.min(100.0) - 3.0) }
    }

    /// Expands the best trial until none of its changes is better, or until the work has reached `limit`.
    pub async fn descend(&mut self, most: usize, limit: u64) {
        while self.trials.first().is_some_and(|best| !best.is_expanded) && self.slices.spent() < limit {
            self.expand(0, most, 2.0 * self.scoring().penalty()).await;
        }
    }

    /// The best trials, without those that are another in all but their start.
    pub fn distinct(&self) -> Vec<&Trial> {
        let mut identities = BTreeSet::new();
        self.trials.iter().filter(|trial| identities.insert(trial.candidate.identity(self.library))).collect()
    }
}
