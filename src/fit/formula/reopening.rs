//! A saved model on a recording.

use nalgebra::DMatrix;

use super::discovered::Discovered;
use super::discovery::{unfollowed, worst};
use super::estimate::{Beside, Estimate, RunFit, Start};
use super::law::FittedLaw;
use super::through;
use crate::error::Result;
use crate::fit::measurements::Measurements;
use crate::fit::network::{Learned, Part};
use crate::fit::paths::Freedom;
use crate::fit::slices::Slices;
use crate::model::Model;

/// A law from elsewhere on this recording: its constants stay, and only the starts are fitted.
pub async fn reopen(
    data: &Measurements,
    (law, model): (FittedLaw, Option<Model>),
    slices: &Slices,
) -> Result<Discovered> {
    let count = data.motion.splits.len();
    let mut warnings = match law.runs.len() {
        0 => Vec::new(),
        own if own == count => vec!["The law has constants for each run, and they are taken in their order.".into()],
        own => {
            vec![format!("The law has constants for each of {own} runs. Those of the first are used for this file.")]
        }
    };
    warnings.extend(model.as_ref().map(|_| "A saved network's band leaves out how well its weights are known.".into()));
    let mut law = FittedLaw { runs: if law.runs.len() == count { law.runs } else { Vec::new() }, ..law };
    let kind = data.motion.view.or(law.view.take().map(|own| own.kind)).filter(|_| model.is_none());
    let view = kind.and_then(|kind| through::view(data, kind));
    let (mut runs, mut estimates) = (vec![RunFit::default(); count], Vec::new());
    for index in 0..law.runs.len().max(1) {
        let (run, values) = ((!law.runs.is_empty()).then_some(index), law.values_of(index).clone());
        let part = |model| Beside::Networks(Part { model, place: None, freedom: Freedom::None }.into());
        let own = (
            &law.statement(index),
            model.clone().map(part).or(view.clone().map(Beside::View)).unwrap_or(Beside::Nothing),
        );
        let mut estimate = Estimate::of(data, run, own, Start::Fixed, slices).await?.ok_or_else(unfollowed)?;
        let places: Vec<_> = estimate
            .parsed
            .constants
            .iter()
            .map(|name| values.constants.iter().position(|own| own.name == *name))
            .collect();
        let all = places.len() + view.as_ref().map_or(0, |own| own.constants.len());
        let covariance = DMatrix::from_fn(all, all, |i, j| {
            places
                .get(i)
                .copied()
                .flatten()
                .zip(places.get(j).copied().flatten())
                .map_or(0.0, |(i, j)| values.covariance(i, j))
        });
        estimate.finish(&covariance, &mut runs).await;
        if let Some(kind) = kind.filter(|_| view.is_some() && index == 0) {
            let all = covariance + estimate.covariance().await.matrix;
            law.view = Some(through::seen(data, &estimate, (kind, &law), &all));
        }
        estimates.push(estimate);
    }
    let (network, quality) = (model.map(|model| Learned { model, place: None, is_given: true }), worst(&estimates));
    Ok(Discovered {
        runs,
        quality,
        warnings,
        network,
        observations: estimates[0].observations(),
        ..Discovered::given(law)
    })
}
