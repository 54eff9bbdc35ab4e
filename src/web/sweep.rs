//! Sweeps: their plan, one point's run, and their files. The page schedules and stores the points.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wasm_bindgen::JsValue;

use super::message::{Document, Json, OfExperiment};
use super::table::{self, Data, TableFile, with_table};
use super::worker::{Work, clock};
use crate::error::{Error, Result};
use crate::experiment::sweep::{Effort, Plan, Point, PointRun, Results, Sweep, digest};
use crate::experiment::{Experiment, Host, Progress, Report, Run};
use crate::train::Cpu;
use crate::view::sweep::Answer;

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct OfSweep {
    sweep: Document,
    /// Asks for the definition without its defaults too.
    brief: Option<bool>,
    /// The table of a sweep on measurements.
    data: Option<Data>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct SweepPlan {
    /// A digest of the points' keys.
    id: String,
    /// With every default.
    sweep: Sweep,
    /// With none.
    brief: Option<Sweep>,
    points: Vec<Point>,
}

pub(super) fn plan(request: OfSweep) -> Result<Json<SweepPlan>> {
    let written = Sweep::from_json(&request.sweep.text())?;
    let table = request.data.map(|data| table::read(TableFile { data, tell: JsValue::UNDEFINED })).transpose()?;
    let mut first_file = None;
    // As in the command, a point's key stands for its file's bytes too.
    let admit = |experiment: &Experiment| {
        let Some(name) = experiment.data_file().map(|own| &own.file) else {
            return Ok((String::new(), Effort::of(experiment)?));
        };
        if first_file.get_or_insert_with(|| name.clone()) != name {
            return Err(Error::field("system.file", "the page sweeps over one file; sweep several with noether sweep"));
        }
        let missing = || Error::field("system.file", format!("this sweep needs the file “{name:.80}”; open it here"));
        let (digest, measured) =
            (table.as_ref().ok_or_else(missing)?.digest.clone(), with_table(experiment.clone(), None)?);
        Ok((digest, Effort::of(Run::start(measured, None, Host { clock, backend: Rc::new(Cpu) })?.experiment())?))
    };
    let Plan { sweep, points } = Plan::with_efforts(&written, admit)?;
    let id = digest(points.iter().map(|point| point.key.as_str()).collect::<String>().as_bytes());
    Ok(Json(SweepPlan { id, brief: (request.brief == Some(true)).then(|| sweep.brief()), sweep, points }))
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Brief {
    /// With every default.
    experiment: Experiment,
    /// With none.
    #[cfg_attr(feature = "types", ts(type = "Draft"))]
    brief: Value,
}

pub(super) fn brief(request: OfExperiment) -> Result<Json<Brief>> {
    let experiment = request.experiment.experiment()?;
    let brief = Sweep::try_from(json!({"base": experiment, "vary": {}}))?.brief().draft(&[])?;
    Ok(Json(Brief { experiment, brief }))
}

/// The values of a sweep that varies one field.
pub(super) fn values(request: OfSweep) -> Result<Json<Vec<Value>>> {
    let sweep = Sweep::from_json(&request.sweep.text())?;
    let mut values: Vec<_> = (0..sweep.size()).flat_map(|index| sweep.values(index)).collect();
    values.dedup();
    Ok(Json(values))
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct ResultsFile {
    text: String,
}

/// A results file, checked.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct ReadResults {
    /// A digest of its text.
    id: String,
    sweep: Json<Sweep>,
    total: usize,
    /// Each `Row` as JSON.
    lines: Vec<String>,
}

pub(super) fn read(ResultsFile { text }: ResultsFile) -> Result<ReadResults> {
    let Results { sweep, total, points, .. } = Results::from_json(&text)?;
    let lines = points.into_iter().map(|row| serde_json::to_string(&row).unwrap_or_default()).collect();
    Ok(ReadResults { id: digest(text.as_bytes()), sweep: Json(sweep), total, lines })
}

pub(super) fn answer(ResultsFile { text }: ResultsFile) -> Result<Json<Answer>> {
    Answer::new(&Results::from_json(&text)?).map(Json)
}

/// A file that `noether sweep` writes.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) enum ExportName {
    #[serde(rename = "results.csv")]
    Runs,
    #[serde(rename = "summary.csv")]
    Medians,
    #[serde(rename = "results.json")]
    Whole,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Export {
    /// Of a results file.
    text: String,
    name: ExportName,
}

pub(super) fn write(Export { text, name }: Export) -> Result<String> {
    let results = Results::from_json(&text)?;
    Ok(match name {
        ExportName::Runs => results.table(),
        ExportName::Medians => results.summary(),
        ExportName::Whole => results.to_json(),
    })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct PointRequest {
    experiment: Document,
    /// Its training, if another point has done it.
    checkpoint: Option<String>,
    /// Asks for the training back.
    keep: Option<bool>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct PointResult {
    report: Json<Report>,
    checkpoint: Option<String>,
}

pub(super) struct PointJob {
    run: PointRun,
    keep: bool,
}

impl PointJob {
    pub fn new(request: PointRequest, host: Host) -> Result<Self> {
        let experiment = with_table(request.experiment.experiment()?, None)?;
        let run = PointRun::start(experiment, request.checkpoint.as_deref(), host)?;
        Ok(Self { run, keep: request.keep.unwrap_or(false) })
    }
}

impl Work for PointJob {
    type Progress = Progress;
    type Result = PointResult;

    async fn advance(&mut self) -> Result<bool> {
        Ok(self.run.advance().await)
    }

    fn progress(&mut self) -> Result<Progress> {
        Ok(self.run.progress())
    }

    fn result(&mut self) -> Result<PointResult> {
        let checkpoint = if self.keep { self.run.training()? } else { None };
        Ok(PointResult { report: Json(self.run.report()), checkpoint })
    }
}
