//! What is learned from a file, over several seeds. The page schedules the runs.

use serde::{Deserialize, Serialize};

use super::message::{Document, Json, OfExperiment};
use super::table::{reading, with_table};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::experiment::study::Study;
use crate::experiment::sweep::Effort;
use crate::fit::Findings;
use crate::view::file::Learned;

/// Enough to show whether the seed matters, in the time that a visitor waits.
const SEEDS: u32 = 3;

fn study(experiment: &Document) -> Result<Study> {
    Ok(Study::new(&with_table(experiment.experiment()?, None)?, SEEDS))
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct StudyRuns {
    runs: Vec<Experiment>,
    efforts: Vec<Effort>,
}

pub(super) fn runs(request: OfExperiment) -> Result<Json<StudyRuns>> {
    let mut runs = study(&request.experiment)?.runs().to_vec();
    if runs[0].is_fitted_once() {
        runs.truncate(1);
    }
    Ok(Json(StudyRuns { efforts: runs.iter().map(Effort::of).collect::<Result<_>>()?, runs }))
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct EndedRuns {
    experiment: Document,
    /// Each report, with its findings cut down to the one run of the file that is drawn.
    ended: Vec<(Document, Option<Findings>)>,
    /// That run.
    run: usize,
}

pub(super) fn learned(EndedRuns { experiment, ended, run }: EndedRuns) -> Result<Json<Option<Learned>>> {
    let ended = ended.into_iter().map(|(report, findings)| Ok((report.parse("report")?, findings)));
    let (ended, study) = (ended.collect::<Result<Vec<_>>>()?, study(&experiment)?);
    Ok(Json(reading(&study.runs()[0])?.and_then(|reading| Learned::new(&reading, &study, &ended, run))))
}
