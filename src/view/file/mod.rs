//! A visitor's file as it was read, and what was learned from it.

pub(super) mod charts;
mod law;
mod reading;
mod tiles;

use serde::Serialize;

use super::chart::Chart;
use crate::experiment::Report;
use crate::experiment::study::Study;
use crate::fit::{Findings, Reading, Verdict};
use crate::train::Method;
use crate::view::words::count;
use charts::Fit;
pub use reading::{Span, measured, raw, samples};
use tiles::Tile;

/// All that is shown of a study on a file.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Learned {
    /// The main figures.
    pub tiles: Vec<Tile>,
    /// Those that the reading has not given already.
    pub warnings: Vec<String>,
    /// The prediction, the force and the charges.
    pub charts: [Chart; 3],
    /// How the lines' model was trained.
    pub recipe: String,
    /// Its place among the ended runs.
    pub first: usize,
}

impl Learned {
    /// Of the study's `ended` runs, each with its findings on the file's `run`. None until one with the study's own
    /// symmetry has given a model.
    pub fn new(reading: &Reading, study: &Study, ended: &[(Report, Option<Findings>)], run: usize) -> Option<Self> {
        let is_drawn = |findings: &&Findings| !findings.runs.is_empty() && run < reading.runs.len();
        let mut all: Vec<Fit> =
            ended.iter().filter_map(|(report, findings)| Some((report, findings.as_ref().filter(is_drawn)?))).collect();
        all.sort_by_key(|fit| fit.0.experiment.training.seed);
        let is_free = |report: &Report| report.experiment.model.symmetry.is_empty();
        let has_sides = !study.runs()[0].model.symmetry.is_empty() && study.runs().len() > 1;
        let (free, fits): (Vec<Fit>, Vec<Fit>) = all.iter().partition(|fit| has_sides && is_free(fit.0));
        let first = fits.first()?.0;

        let summary = study.summary(&ended.iter().map(|(report, _)| report.clone()).collect::<Vec<_>>());
        let mut warnings: Vec<String> = Vec::new();
        for warning in all.iter().flat_map(|fit| &fit.0.warnings) {
            if !warnings.contains(warning) && !reading.inspection.warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        let (form, training) = (first.experiment.model.form.name(), &first.experiment.training);
        let method = if training.method == Method::Fast { "fast" } else { "paper's" };
        let (steps, seed) = (count(training.steps.into()), training.seed);
        Some(Self {
            tiles: tiles::of(
                reading,
                &summary,
                first.assessment.as_ref().is_some_and(|own| own.verdict == Verdict::Poor),
            ),
            warnings,
            charts: [
                law::prediction(reading, &fits, &free, run),
                law::force(reading, &fits),
                law::charges(reading, fits[0], run),
            ],
            recipe: format!("the {method} method, {form} form, {steps} steps. Lines are of seed {seed}."),
            first: ended.iter().position(|(report, _)| std::ptr::eq(report, first))?,
        })
    }
}
