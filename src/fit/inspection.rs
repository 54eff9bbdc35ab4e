//! How a file was read, as `noether inspect` prints it and the page's preview shows it.

use serde::Serialize;

use super::smoothing::{CompleteRows, Motion, Pivot};
use crate::recording::table::{Layout, Role, Table};
use crate::statistics::range;

/// A column and its role.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct ColumnSummary {
    /// The key for `system.columns`.
    pub name: String,
    /// As the header gives it.
    pub unit: Option<String>,
    /// Chosen or guessed.
    pub role: Role,
}

/// A run, in the file's times.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct RunSummary {
    /// Rows with a time and every coordinate.
    pub rows: usize,
    /// The first time.
    pub t_start: f64,
    /// The last time.
    pub t_end: f64,
    /// Rows left out as wild points.
    pub wild_points: usize,
    /// Set where only a part of it is used.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    pub used: Option<Used>,
}

/// The free motion of a run.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "UsedRows"))]
pub struct Used {
    /// How many rows it has.
    pub rows: usize,
    /// Its first time.
    pub from: f64,
    /// Its last.
    pub to: f64,
}

impl RunSummary {
    /// The part that is used, which may be the whole.
    pub fn free(&self) -> Used {
        self.used.unwrap_or(Used { rows: self.rows, from: self.t_start, to: self.t_end })
    }
}

/// A coordinate and its range over all runs. Angles are unwrapped.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct CoordinateSummary {
    /// The column's name.
    pub name: String,
    /// The column's unit.
    pub unit: Option<String>,
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
}

/// Everything that was read or decided.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Inspection {
    /// The kind of file, in words.
    pub format: String,
    /// Every column of the file.
    pub columns: Vec<ColumnSummary>,
    /// Every run.
    pub runs: Vec<RunSummary>,
    /// The number of samples, where the rows are states in no order and so there is no run.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    pub samples: Option<usize>,
    /// Body by body and then the rest, unless their order is kept.
    pub coordinates: Vec<CoordinateSummary>,
    /// The columns of each body.
    pub bodies: Vec<Vec<String>>,
    /// Whether the file gives every coordinate's velocity.
    pub has_velocities: bool,
    /// Set where x and y are learned as angles.
    pub pivot: Option<Pivot>,
    /// Rows in the smoothing window of each learned coordinate.
    pub smoothing_rows: Vec<usize>,
    /// Whether the motion dies down, so that drag is learned by default.
    pub decays: bool,
    /// What was skipped or guessed, and what may spoil a fit.
    pub warnings: Vec<String>,
}

/// Every column with its role.
pub fn columns(table: &Table, layout: &Layout) -> Vec<ColumnSummary> {
    let pairs = table.columns.iter().zip(&layout.roles);
    pairs.map(|(column, &role)| ColumnSummary { name: column.name.clone(), unit: column.unit.clone(), role }).collect()
}

impl Inspection {
    /// Sums up the stages of reading a file.
    pub fn new(table: &Table, layout: &Layout, rows: &CompleteRows, motion: &Motion) -> Self {
        let runs = rows.runs.iter().zip(&motion.splits).zip(&rows.cut_off).map(|((run, split), cut_off)| {
            let ((from, to), rows_used) = (range(&run.t), run.t.len());
            let (more, [t_start, t_end]) = cut_off.unwrap_or((0, [from, to]));
            let used = cut_off.map(|_| Used { rows: rows_used, from, to });
            RunSummary { rows: rows_used + more, t_start, t_end, wild_points: split.wild.len(), used }
        });
        let coordinates = rows.coordinates.iter().enumerate().map(|(i, coordinate)| {
            let all = rows.runs.iter().map(|run| &run.q).chain(rows.states.iter().map(|states| &states.q));
            let ends: Vec<f64> = all.flat_map(|q| <[f64; 2]>::from(range(&q[i]))).collect();
            let (min, max) = range(&ends);
            CoordinateSummary { name: coordinate.name.clone(), unit: coordinate.unit.clone(), min, max }
        });
        let names = |body: &Vec<usize>| body.iter().map(|&i| rows.coordinates[i].name.clone()).collect();
        Self {
            format: table.format.clone(),
            columns: columns(table, layout),
            runs: runs.collect(),
            coordinates: coordinates.collect(),
            bodies: rows.bodies.iter().map(names).collect(),
            samples: rows.states.as_ref().map(|states| states.q[0].len()),
            has_velocities: rows.runs.first().is_none_or(|run| !run.v.is_empty()),
            pivot: motion.pivot.clone(),
            smoothing_rows: motion.windows.clone(),
            decays: motion.decays,
            // Rotation about the origin is the default for an ephemeris.
            warnings: motion.warnings.iter().cloned().chain(rows.barycentre_warning()).collect(),
        }
    }
}
