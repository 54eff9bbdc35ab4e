//! The requests that the CPU's workers take. Those of the figures are in `figures.rs`.

use std::rc::Rc;

use serde::Deserialize;
use serde_json::Value;

use super::answer::{self, LawCheck};
use super::cloud::CloudJob;
use super::explorer::{self, Exploration, Finished};
use super::fit::{self, EndedRuns, StudyRuns};
use super::formula::{self, FormulaCheck, TypedSystem};
use super::message::{Bytes, Document, Json, Nothing, OfExperiment, OfModel, Request};
use super::models::{self, CheckpointFile, MadeModel, Published, ReadCheckpoint};
use super::probes;
use super::publication::{self, Edition, OfDocument, OfPage, OfSite, OfSource, Outcomes, PageLink};
use super::run::{HelpJob, RunJob, RunRequest};
use super::sweep::{self, Brief, Export, OfSweep, PointJob, PointRequest, ReadResults, ResultsFile, SweepPlan};
use super::table::{self, Preview, ReadTable, TableFile};
pub use super::worker::clock;
use super::worker::{Job, requests};
use crate::error::{Error, Result};
use crate::experiment::probes::PairLaw;
use crate::experiment::study::without_and_with;
use crate::experiment::{Experiment, Host, simulated_star};
use crate::json::parse_text;
use crate::publication::{Agreement, Outline};
use crate::spreadsheet::{cell, line, marked};
use crate::systems::formula::Preset;
use crate::train::{Backend, Cpu};
use crate::view::answer::Discoveries;
use crate::view::file::Learned;
use crate::view::sweep::{Answer, Look, Shown};

requests! {
    enum CpuRequest;
    answers {
        ReadPublished(Published) -> MadeModel = models::read_published,
        ReadCheckpoint(CheckpointFile) -> ReadCheckpoint = models::read_checkpoint,
        ReadReport(ReportFile) -> Json<Experiment> = read_report,
        Discoveries(ReportFile) -> Json<Discoveries> = discoveries,
        Star(Star) -> String = star,
        Untrained(OfExperiment) -> MadeModel = models::untrained,
        Csv(Rows) -> String = csv,
        NewSeed(Nothing) -> u32 = new_seed,
        PairLaw(OfModel) -> Json<PairLaw> = probes::pair_law,
        KinkSpeeds(OfModel) -> Json<[f64; 2]> = probes::kink_speeds,
        Table(TableFile) -> ReadTable = table::read,
        Preview(OfExperiment) -> Json<Preview> = table::preview,
        StudyRuns(OfExperiment) -> Json<StudyRuns> = fit::runs,
        Learned(EndedRuns) -> Json<Option<Learned>> = fit::learned,
        TypedLaw(OfExperiment) -> Json<LawCheck> = answer::check,
        Formula(TypedSystem) -> Json<FormulaCheck> = formula::check,
        Presets(Nothing) -> Json<Vec<Preset>> = formula::presets,
        Brief(OfExperiment) -> Json<Brief> = sweep::brief,
        SweepPlan(OfSweep) -> Json<SweepPlan> = sweep::plan,
        SweepValues(OfSweep) -> Json<Vec<Value>> = sweep::values,
        SweepRead(ResultsFile) -> ReadResults = sweep::read,
        SweepWrite(Export) -> String = sweep::write,
        SweepAnswer(ResultsFile) -> Json<Answer> = sweep::answer,
        Explore(Exploration) -> () = explorer::open,
        ExploreAdd(Finished) -> () = explorer::add,
        ExploreShow(Look) -> Json<Shown> = explorer::show,
        Pair(OfExperiment) -> Json<[Experiment; 2]> = pair,
        PageOutlines(OfPage) -> Json<Vec<Outline>> = publication::outlines,
        PageFileNames(OfDocument) -> Vec<String> = publication::file_names,
        PageOpen(OfSource) -> Edition = publication::open,
        PageLink(OfPage) -> PageLink = publication::link,
        PagePlainFiles(OfPage) -> Vec<(String, Bytes)> = publication::plain_files,
        PageSite(OfSite) -> Bytes = publication::site,
        PageCompare(Outcomes) -> Agreement = publication::compare,
    }
    jobs {
        SweepPoint(PointRequest) -> PointJob,
        Run(RunRequest) -> RunJob,
        Help(RunRequest) -> HelpJob,
        Cloud(OfModel) -> CloudJob,
    }
}

/// Starts a request on the CPU.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    open_on(Rc::new(Cpu), name, request)
}

/// The same, with another backend for its training and its paths.
pub fn open_on(backend: Rc<dyn Backend>, name: &str, request: &Request) -> Result<Box<dyn Job>> {
    request.read::<CpuRequest>(name)?.start(Host { clock, backend })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct ReportFile {
    report: Document,
}

fn read_report(ReportFile { report }: ReportFile) -> Result<Json<Experiment>> {
    let experiment = parse_text("report", &report.text())?.get_mut("experiment").map(Value::take);
    Experiment::from_value(experiment.unwrap_or_default()).map(Json)
}

fn discoveries(ReportFile { report }: ReportFile) -> Result<Json<Discoveries>> {
    Ok(Json(Discoveries::of(&report.parse("report")?)))
}

fn pair(request: OfExperiment) -> Result<Json<[Experiment; 2]>> {
    without_and_with(&request.experiment.experiment()?).map(Json)
}

/// One that is to be simulated.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Star {
    exponent: f64,
    velocities: bool,
    seed: u32,
}

fn star(Star { exponent, velocities, seed }: Star) -> Result<String> {
    simulated_star(exponent, velocities, seed)
}

/// The cells of a file that the page saves.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "CsvRows"))]
pub(super) struct Rows {
    #[cfg_attr(feature = "types", ts(type = "unknown[][]"))]
    rows: Document,
}

fn csv(Rows { rows }: Rows) -> Result<String> {
    Ok(marked(rows.parse::<Vec<Vec<Value>>>("rows")?.iter().map(|row| line(row.iter().map(cell))).collect()))
}

/// A seed that is short enough to read out.
fn new_seed(_: Nothing) -> Result<u32> {
    let random = getrandom::u32().map_err(|error| Error::Backend(format!("No random seed: {error}. Type one.")))?;
    Ok(random % 1_000_000)
}
