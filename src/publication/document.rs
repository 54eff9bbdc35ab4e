//! The format of a published page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::error::{Error, Result};
use crate::experiment::Report;
use crate::experiment::sweep::{Results, Row};
use crate::json::whole_numbers;

pub(super) const VERSION: u32 = 1;

/// Each file's bytes by its name.
pub type Files = BTreeMap<String, Vec<u8>>;

/// A page with the files that it names.
#[derive(Clone, Debug, PartialEq)]
pub struct Publication {
    /// Its `publication.json`.
    pub document: Document,
    /// Models, results files and recordings.
    pub files: Files,
}

/// All text is plain, with empty lines between paragraphs and LaTeX between dollar signs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "PageDocument"))]
#[serde(deny_unknown_fields, expecting = "an object")]
pub struct Document {
    /// Of the format.
    pub version: u32,
    /// The page's.
    pub title: String,
    /// As they call themselves.
    #[serde(default)]
    pub authors: String,
    /// Above the first part.
    #[serde(default)]
    pub text: String,
    /// In their order on the page.
    pub parts: Vec<Part>,
}

/// One result: runs of one system side by side, a fit of a recording, or a sweep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "PagePart"))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct Part {
    /// Above it.
    pub heading: String,
    /// Above its figures.
    pub text: String,
    /// Of a sweep: those of its points that were run again, for their models.
    pub runs: Vec<StoredRun>,
    /// If it is one.
    pub sweep: Option<StoredSweep>,
    /// Of a fit: the experiment that simulates its model.
    #[cfg_attr(feature = "types", ts(type = "Experiment | null"))]
    pub system: Option<Value>,
    /// Of a fit: the period and the like, each a name and a value in the file's units.
    pub derived: Vec<(String, String)>,
    /// Of a fit: the figures that its recording gives.
    pub charts: Vec<FigureKind>,
    /// The file of the measurements.
    pub recording: Option<String>,
    /// Whether readers get that file.
    pub shares_recording: bool,
    /// In their order on the page.
    pub figures: Vec<ChosenFigure>,
    /// Likewise.
    pub sliders: Vec<Slider>,
}

/// A finished run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct StoredRun {
    /// The one that computed it, if that is known: a version, and after a `+` the site's build.
    pub release: Option<String>,
    /// As its release wrote it.
    #[cfg_attr(feature = "types", ts(type = "Report"))]
    pub report: Value,
    /// The file of its model.
    pub model: Option<String>,
    /// Whether the run took that model in place of training one.
    pub given: bool,
    /// Its place in the sweep's results.
    pub point: Option<usize>,
}

/// A sweep, and how its author looked at it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct StoredSweep {
    /// As for a run.
    pub release: Option<String>,
    /// The results file.
    pub results: String,
    /// The choices of its figure.
    #[cfg_attr(feature = "types", ts(type = "Record<string, unknown>"))]
    pub view: Map<String, Value>,
}

/// A figure that the author chose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(deny_unknown_fields, expecting = "an object")]
pub struct ChosenFigure {
    /// What it shows.
    pub kind: FigureKind,
    /// The author's.
    #[serde(default)]
    pub caption: String,
    /// Of paths, as in a link. Empty for the usual one.
    #[serde(default)]
    pub projection: String,
}

/// What a part can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum FigureKind {
    /// The formula, its constants, the verdict and the symmetries.
    Law,
    /// A sweep's chart.
    Sweep,
    /// Its runs.
    Table,
    /// The orbit of a recording on the sky.
    Sky,
    /// The prediction of its held-out rows.
    Prediction,
    /// Its residuals.
    Residuals,
    /// The accelerations of its samples.
    Accelerations,
    /// The charges along it.
    Found,
    /// The potential over its range.
    Potential,
    /// Its friction.
    Friction,
    /// Paths in a plane or against time, whose start can be dragged.
    Paths,
    /// Paths in three coordinates.
    Space,
    /// Their charges.
    Charges,
    /// Their distances from the truth and from a twin.
    Distances,
    /// The training's loss.
    Loss,
    /// The reports' figures.
    Numbers,
}

impl FigureKind {
    /// Whether it is drawn from models that run in the reader's browser.
    pub(super) fn is_live(self) -> bool {
        matches!(self, Self::Paths | Self::Space | Self::Charges | Self::Distances | Self::Loss)
    }

    /// Whether it shows measurements.
    pub(super) fn is_measured(self) -> bool {
        !self.is_live() && !matches!(self, Self::Law | Self::Sweep | Self::Table | Self::Numbers)
    }
}

/// A parameter that readers can move.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(deny_unknown_fields, expecting = "an object")]
pub struct Slider {
    /// The experiment's field.
    pub path: String,
    /// Its ends, where the system runs anew. A sweep's steps through the swept values.
    #[serde(default)]
    pub range: Option<[f64; 2]>,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::File(format!("the published page is damaged ({:.300}); ask its author for it again", cause.to_string()))
}

impl StoredRun {
    pub(super) fn read(&self) -> Result<Report> {
        Report::deserialize(&self.report).map_err(damaged)
    }
}

impl Part {
    /// The names of its files.
    pub(super) fn file_names(&self) -> impl Iterator<Item = &String> {
        let models = self.runs.iter().flat_map(|run| &run.model);
        models.chain(self.sweep.iter().map(|sweep| &sweep.results)).chain(&self.recording)
    }

    pub(super) fn results(&self, files: &Files) -> Result<Option<Results>> {
        let read = |sweep: &StoredSweep| Results::from_json(&String::from_utf8_lossy(file(files, &sweep.results)?));
        let results = self.sweep.as_ref().map(read).transpose()?;
        if results.iter().any(|all| !all.points.iter().all(|row| is_labelled_rightly(row, &all.sweep.paths()))) {
            return Err(damaged("a point of its sweep stands under other values than it ran with"));
        }
        Ok(results)
    }
}

/// The axes and the sliders go by a point's values, and "Recompute" by its experiment. A fit may decide its own.
fn is_labelled_rightly(Row { values, report, .. }: &Row, paths: &[&str]) -> bool {
    if report.experiment.data_file().is_some() || report.experiment.model.goal.is_some() {
        return true;
    }
    let ran = whole_numbers(json!(report.experiment));
    paths.iter().zip(values).filter(|(path, _)| !path.ends_with("backend")).all(|(path, value)| {
        ran.pointer(&format!("/{}", path.replace('.', "/"))).is_none_or(|own| *own == whole_numbers(value.clone()))
    })
}

pub(super) fn file<'a>(files: &'a Files, name: &str) -> Result<&'a [u8]> {
    files.get(name).map(Vec::as_slice).ok_or_else(|| damaged(format!("it lacks its file {name:.80}")))
}
