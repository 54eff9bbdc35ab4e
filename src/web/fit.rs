//! What is learned from a file, by one run and over several seeds. The page schedules the runs.

use serde::{Deserialize, Serialize};

use super::message::{Document, Json, OfExperiment};
use super::table::{COORDINATES, Line, POINTS, RUNS, with_table};
use crate::error::Result;
use crate::experiment::measured::{Drift, Law, drifts};
use crate::experiment::study::{Study, Summary};
use crate::experiment::sweep::Effort;
use crate::experiment::{Experiment, Report, Run};

/// Enough to show whether the seed matters, in the time that a visitor waits.
const SEEDS: u32 = 3;
/// A prediction that is off by more than this share of the signal has lost the motion.
const LOST: f64 = 0.5;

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
    let runs = study(&request.experiment)?.runs().to_vec();
    Ok(Json(StudyRuns { efforts: runs.iter().map(Effort::of).collect::<Result<_>>()?, runs }))
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct StudyReports {
    experiment: Document,
    /// Of the runs that have ended.
    reports: Document,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "StudyVerdict"))]
pub(super) struct Verdict {
    summary: Summary,
    loses_the_motion: bool,
}

pub(super) fn summary(request: StudyReports) -> Result<Json<Verdict>> {
    let summary = study(&request.experiment)?.summary(&request.reports.parse::<Vec<Report>>("reports")?);
    let error = summary.spread.figures.iter().find(|(key, _)| key == "holdout_error").map(|(_, figure)| figure.median);
    Ok(Json(Verdict { loses_the_motion: error.is_some_and(|error| error > LOST), summary }))
}

/// One run of the file, as a model predicts it.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Predicted {
    coordinates: Vec<Line>,
    error: Line,
    drifts: Json<Vec<Drift>>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Findings {
    law: Json<Law>,
    runs: Vec<Predicted>,
}

impl Findings {
    /// None unless the run is on a file, and has a model.
    pub fn of(run: &Run) -> Option<Self> {
        let (forecast, model, data) = (run.forecast()?, run.model()?, run.experiment().measurements.as_ref()?);
        let of_run = |index: usize| {
            let (track, split) = (&forecast.predictions[index].track, &data.motion.splits[index]);
            // Every seed's prediction is thinned to the same times.
            let stride = (data.recording.runs[index].t.len() - split.cut).div_ceil(2 * POINTS).max(1);
            let thinned = |y: &Vec<f64>| Line::new(&track.t, y, (0..y.len()).step_by(stride));
            let (t, errors): (Vec<f64>, Vec<f64>) = forecast.errors(index).unzip();
            Predicted {
                coordinates: track.q.iter().take(COORDINATES).map(thinned).collect(),
                error: Line::thinned(&t, &errors),
                drifts: Json(drifts(&model, &data.motion, index)),
            }
        };
        Some(Self { law: Json(forecast.law()), runs: (0..forecast.predictions.len().min(RUNS)).map(of_run).collect() })
    }
}
