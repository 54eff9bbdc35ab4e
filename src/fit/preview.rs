//! How a table is read, thinned for drawing.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Measurements;
use super::inspection::{ColumnSummary, Inspection, columns};
use super::smoothing::{Coordinate, Split, Track};
use crate::error::{Error, Result};
use crate::recording::table::{DataFile, Layout, Table};
use crate::recording::{Series, Trimmed};
use crate::statistics::{peaks, probes};
use crate::symmetry::Symmetry;

/// The most runs, coordinates and points of a curve that are drawn.
pub const RUNS: usize = 12;
pub(super) const COORDINATES: usize = 6;
pub(super) const POINTS: usize = 1500;

/// Values against time, or against the number of the row.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Points {
    /// Rising, if they are times.
    pub t: Vec<f64>,
    /// One for each.
    pub y: Vec<f64>,
}

impl Points {
    pub(super) fn of(t: &[f64], y: &[f64], rows: impl Iterator<Item = usize>) -> Self {
        let (t, y) = rows.map(|row| (t[row], y[row])).unzip();
        Self { t, y }
    }

    /// Thinned without regard to the values, as noise must be.
    pub(super) fn sample(t: &[f64], y: &[f64]) -> Self {
        Self::of(t, y, probes(0..y.len(), POINTS))
    }

    /// Thinned so that the peaks stay.
    pub(super) fn outline(t: &[f64], y: &[f64]) -> Self {
        Self::of(t, y, peaks(y, POINTS))
    }
}

/// One coordinate in one run.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct CoordinateParts {
    /// What training sees.
    pub training: Points,
    /// What the prediction is judged by.
    pub held_out: Points,
    /// What is left out of both.
    pub wild: Points,
    /// What lies before the free motion, and after it.
    pub cut_off: [Points; 2],
}

/// A table that can be fitted.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Reading {
    /// As `noether inspect` prints it.
    pub inspection: Inspection,
    /// The unit of the file's times.
    pub time_unit: Option<String>,
    /// The unit of time in velocities and accelerations.
    pub rate_unit: Option<String>,
    /// How many of the second make one of the first.
    pub clock: f64,
    /// The symmetries that a model of it may be given.
    pub admitted: Vec<Symmetry>,
    /// The model's coordinates.
    pub learned: Vec<Coordinate>,
    /// `[run][coordinate]`, of the first few.
    pub runs: Vec<Vec<CoordinateParts>>,
    /// For each of them, its place in the lists of `system.from` and `system.to`.
    pub origins: Vec<usize>,
    /// The length of those lists.
    pub run_count: usize,
    /// Where the rows are samples in no order: the first coordinates as `t`, and their accelerations as `y`.
    pub samples: Vec<Points>,
    /// Whether anything was done that `system.mend` turns off.
    pub is_mended: bool,
}

/// A question about a table, or its refusal.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Problem {
    /// The field that answers it, if one does.
    pub path: Option<String>,
    /// The cause and the remedy.
    pub message: String,
    /// The first few coordinates by name, against the number of the row.
    pub raw: Vec<(String, Points)>,
}

/// A table's columns, and what they give.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Preview {
    /// Every column with its role.
    pub columns: Vec<ColumnSummary>,
    /// Each column's first cells: numbers, words or null.
    pub head: Vec<Vec<Value>>,
    /// The names of the file's tables, if it is a workbook or an archive.
    pub sheets: Vec<String>,
    /// The one that is chosen, or else the longest.
    pub sheet: Option<String>,
    /// How the chosen table was read, and its number of rows.
    pub format: (String, usize),
    /// Set where the table can be fitted.
    pub reading: Option<Reading>,
    /// Set where it cannot.
    pub problem: Option<Problem>,
}

impl Preview {
    /// `measured` is what [`Measurements::new`] gave for this table and these choices.
    pub fn new(
        table: &Table,
        choices: &DataFile,
        measured: std::result::Result<&Measurements, &Error>,
    ) -> Result<Self> {
        let sheets = table.sheets.iter().map(|sheet| sheet.name.clone()).collect();
        let chosen = choices.sheet.as_deref().and_then(|name| table.find_sheet(name).ok());
        let sheet = chosen.map(|own| own.name.as_str()).or(table.sheet()).map(str::to_owned);
        let table = &*table.chosen(choices)?;
        let layout = Layout::guess(table, choices)?;
        let head = table.columns.iter().map(|column| {
            let label = |x: f64| column.labels.get(x as usize).filter(|_| x.is_finite());
            column.values.iter().take(3).map(|&x| label(x).map_or(json!(x), |label| json!(label))).collect()
        });
        Ok(Self {
            columns: columns(table, &layout),
            head: head.collect(),
            sheets,
            sheet,
            format: (table.format.clone(), table.rows()),
            reading: measured.ok().map(|data| Reading::new(table, &layout, data)),
            problem: measured.err().map(|error| Problem::new(table, &layout, error)),
        })
    }
}

impl Reading {
    fn new(table: &Table, layout: &Layout, data: &Measurements) -> Self {
        let (rows, motion) = (&data.recording, &data.motion);
        let all = rows.runs.iter().zip(&motion.splits).zip(&rows.origins).take(RUNS);
        let samples = rows.states.iter().flat_map(|states| states.q.iter().zip(&states.a).take(COORDINATES));
        Self {
            inspection: Inspection::new(table, layout, rows, motion),
            time_unit: rows.time_unit.clone(),
            rate_unit: rows.rate_unit().map(str::to_owned),
            clock: rows.clock,
            admitted: data.space.admitted(),
            learned: motion.coordinates.clone(),
            runs: all.map(|((run, split), &origin)| parts(run, split, data.original.trimmed(origin))).collect(),
            origins: rows.origins.iter().copied().take(RUNS).collect(),
            run_count: data.original.runs().len(),
            samples: samples.map(|(q, a)| Points::sample(q, a)).collect(),
            is_mended: data.original.is_mended,
        }
    }
}

fn parts(run: &Track, split: &Split, trimmed: Option<&Trimmed>) -> Vec<CoordinateParts> {
    let points = |series: &Series| Points { t: series.t().to_vec(), y: series.values().to_vec() };
    let of = |(i, y): (usize, &Vec<f64>)| {
        let mut tame = y.clone();
        split.wild.iter().for_each(|&row| tame[row] = f64::NAN);
        CoordinateParts {
            training: Points::outline(&run.t[..split.cut], &tame[..split.cut]),
            held_out: Points::outline(&run.t[split.cut..], &tame[split.cut..]),
            wild: Points::of(&run.t, y, probes(0..split.wild.len(), POINTS).map(|k| split.wild[k])),
            cut_off: trimmed.map(|own| own.parts[i].each_ref().map(points)).unwrap_or_default(),
        }
    };
    run.q.iter().take(COORDINATES).enumerate().map(of).collect()
}

impl Problem {
    fn new(table: &Table, layout: &Layout, error: &Error) -> Self {
        let numbers: Vec<f64> = (1..=table.rows()).map(|row| row as f64).collect();
        let against_rows =
            |i: usize| (table.columns[i].name.clone(), Points::outline(&numbers, &table.columns[i].values));
        let (path, message) = match error {
            Error::Field { path, message } => (Some(path.clone()), message.clone()),
            error => (None, error.to_string()),
        };
        Self { path, message, raw: layout.coordinates().into_iter().take(COORDINATES).map(against_rows).collect() }
    }
}
