//! A recording → proposed symmetries → trained networks → the best, fitted to all rows.

use super::contest::Contest;
use super::design::{Kind, Settings};
use super::lessons::Lessons;
use super::part::Part;
use super::trial::Ground;
use crate::error::{Error, Result};
use crate::fit::formula::{Alternative, Discovered, of_network};
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Accelerations, Quality, Rows};
use crate::fit::slices::Slices;
use crate::fit::statement::Statement;
use crate::fit::symmetries::{Proposal, propose};
use crate::fit::terms::{Scene, library};

/// The accelerations that a network's forces and kind are first judged on.
const STATES: usize = 1000;

/// The best network of a contest, as it stands on a sketch of the rows.
pub struct Winner {
    statement: Statement,
    part: Part,
    terms: Vec<String>,
    pub kind: Kind,
    pub weights: usize,
    /// The symmetries that it has.
    pub proposal: Proposal,
    /// For each length of stretch that it was fitted on, how well.
    pub levels: Vec<(f64, Quality)>,
    alternatives: Vec<Alternative>,
    /// The larger symmetries that lost, each with its network's error over this one's.
    pub rejected: Vec<(Proposal, f64)>,
}

fn failed() -> Error {
    Error::File("no network can follow the training rows; check the columns' roles, or try another seed".into())
}

impl Winner {
    /// Fitted to all training rows.
    pub async fn finish(&self, data: &Measurements, slices: &Slices) -> Result<Discovered> {
        let mut own = of_network(data, &self.statement, self.part.clone(), slices).await?.ok_or_else(failed)?;
        (own.law.terms, own.alternatives, own.rejected) =
            (self.terms.clone(), self.alternatives.clone(), self.rejected.clone());
        Ok(own)
    }
}

/// From the training rows alone. `typed` forces stand in place of those that would be found.
pub async fn learn(
    data: &Measurements,
    (settings, typed): (&Settings, Option<&Statement>),
    lessons: &Lessons,
    slices: &Slices,
) -> Result<Winner> {
    let (samples, rows) = (Accelerations::of(data, None, STATES), Rows::of(data, None));
    let library = library(Scene::of(data, samples.samples.clone(), samples.inputs.clone()));
    let mut proposals = propose(data);
    if !settings.symmetry.is_empty() {
        proposals.drain(..proposals.len() - 1);
        // A symmetry that is given is about the origin.
        proposals[0].rigid.centre *= 0.0;
    }
    slices.spend(30_000_000).await;
    let mut contest =
        Contest::new(Ground { data, library: &library, typed, slices }, (settings, lessons), &samples, &rows);
    let winner = contest.hold(&proposals).await.ok_or_else(failed)?;
    let best = contest.entries.swap_remove(winner);
    let top = best.ladder.last().ok_or_else(failed)?;
    let (mut alternatives, mut rejected) = (Vec::new(), Vec::new());
    for other in &contest.entries {
        let [own, theirs] = best.beside(other);
        let (misfit, charges) = (theirs.error() / own.error(), theirs.outline.proposal.charges());
        let alternative = Alternative::of_network(theirs.outline.kind.name(), theirs.part.model.weights.len(), misfit);
        alternatives.push(Alternative { charges: Some(charges), ..alternative });
        rejected.extend((charges > own.outline.proposal.charges()).then(|| (theirs.outline.proposal.clone(), misfit)));
    }
    alternatives.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    let (statement, part) = top.law();
    Ok(Winner {
        statement,
        terms: top.forces.words(&library),
        kind: top.outline.kind,
        weights: part.model.weights.len(),
        part,
        proposal: top.outline.proposal.clone(),
        levels: best.ladder.iter().map(|own| (own.level.length, own.level.quality)).collect(),
        alternatives,
        rejected,
    })
}
