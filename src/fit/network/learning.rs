//! A recording → proposed symmetries → trained networks → the best, fitted to all rows.

use super::contest::Contest;
use super::design::Settings;
use super::lessons::Lessons;
use super::trial::Ground;
use crate::error::{Error, Result};
use crate::fit::formula::{Alternative, Discovered, of_network};
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Accelerations, Rows};
use crate::fit::slices::Slices;
use crate::fit::statement::Statement;
use crate::fit::symmetries::{Proposal, propose};
use crate::fit::terms::{Scene, library};

/// The accelerations that a network's forces and kind are first judged on.
const STATES: usize = 1000;

/// The best network of a recording, from its training rows alone, and the symmetries that it has. `typed` forces stand in place of those that would be
/// found.
pub async fn learn(
    data: &Measurements,
    (settings, typed): (&Settings, Option<&Statement>),
    lessons: &Lessons,
    slices: &Slices,
) -> Result<(Discovered, Proposal)> {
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
    let failed =
        || Error::File("no network can follow the training rows; check the columns' roles, or try another seed".into());
    let winner = contest.hold(&proposals).await.ok_or_else(failed)?;
    let best = contest.entries.swap_remove(winner);
    let top = best.ladder.last().ok_or_else(failed)?;
    let (statement, part) = top.law();
    let mut discovered = of_network(data, &statement, part, slices).await?.ok_or_else(failed)?;
    discovered.law.terms = top.forces.words(&library);
    for other in &contest.entries {
        let [own, theirs] = best.beside(other);
        let (misfit, charges) =
            (theirs.level.quality.error() / own.level.quality.error(), theirs.outline.proposal.charges());
        let alternative = Alternative::of_network(theirs.outline.kind.name(), theirs.part.model.weights.len(), misfit);
        discovered.alternatives.push(Alternative { charges: Some(charges), ..alternative });
        discovered
            .rejected
            .extend((charges > own.outline.proposal.charges()).then(|| (theirs.outline.proposal.clone(), misfit)));
    }
    discovered.alternatives.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    Ok((discovered, top.outline.proposal.clone()))
}
