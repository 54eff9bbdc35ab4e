//! A file as named columns of numbers, and the limits on its size.

use super::Role;
use super::quantity::{self, Kind};
use super::text::quoted;
use crate::error::{Error, Result};
use crate::recording::Ephemeris;

/// The largest file, in bytes.
pub const MAX_BYTES: u64 = 200_000_000;
/// The most rows in a file.
pub const MAX_ROWS: usize = 2_000_000;
/// The most columns in a file.
pub const MAX_COLUMNS: usize = 512;
/// The most cells in a file, which bounds the table's memory at 8 bytes each.
pub const MAX_CELLS: usize = 16_000_000;

/// One column of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    /// Unique in its table: the header's name without its unit, or `column 3`.
    pub name: String,
    /// What the header calls it, without unit and group. Empty where it has no name.
    pub quantity: String,
    /// What the header calls it, with any word for its run. A user may call it that too.
    pub header: String,
    /// The run or the body under whose heading it stands.
    pub group: Option<String>,
    /// As the header gives it.
    pub unit: Option<String>,
    /// NaN where a cell is empty. A column of words holds indices into `labels`.
    pub values: Vec<f64>,
    /// The distinct words of a column of words.
    pub labels: Vec<String>,
    /// Its role, if it has gone into other columns: a fraction into the time, or the bodies into their headings.
    pub spent_as: Option<Role>,
}

impl Column {
    /// What its name and unit say that it holds. `time_x` is a time if it rises.
    pub(super) fn kind(&self) -> Kind {
        let kind = quantity::kind(&self.quantity, self.unit.as_deref());
        let start = || rises_and_falls(&self.values[..self.values.len().min(2000)]);
        let is_clock =
            || quantity::may_be_time(&self.quantity) && matches!(start(), (rises, falls) if rises > 20 * falls);
        if kind != Kind::Time && is_clock() { Kind::Time } else { kind }
    }

    /// Whether its numbers go up, but for a few new starts.
    pub(super) fn rises(&self) -> bool {
        let (rises, falls) = rises_and_falls(&self.values);
        self.labels.is_empty() && rises > 8 * falls
    }

    /// The same with other values.
    pub(super) fn with_values(&self, values: Vec<f64>) -> Self {
        let Self { name, quantity, header, group, unit, labels, spent_as, .. } = self;
        let [name, quantity, header] = [name, quantity, header].map(String::clone);
        Self {
            name,
            quantity,
            header,
            group: group.clone(),
            unit: unit.clone(),
            values,
            labels: labels.clone(),
            spent_as: *spent_as,
        }
    }
}

/// One of the tables in a workbook or an archive.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// The sheet's name, or the file's path in the archive.
    pub name: String,
    /// Its place among all sheets or files, from 1.
    pub number: usize,
    /// None for the table that lists it.
    pub(super) other: Option<Table>,
}

/// Columns of equal length.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// In the file's order.
    pub columns: Vec<Column>,
    /// How the file was read, in words.
    pub format: String,
    /// Set for a Horizons table.
    pub ephemeris: Option<Ephemeris>,
    /// What was skipped or guessed.
    pub warnings: Vec<String>,
    /// Every table of its workbook or archive, itself included.
    pub sheets: Vec<Sheet>,
    /// As it was before its runs were stacked, for a user who names one run's column.
    pub(super) unstacked: Option<Box<Table>>,
}

impl Table {
    pub(super) fn new(columns: Vec<Column>, format: String) -> Self {
        Self { columns, format, ephemeris: None, warnings: Vec::new(), sheets: Vec::new(), unstacked: None }
    }

    /// Of columns that stay as they are: none is taken for another run or another clock.
    pub fn of_columns(columns: Vec<Column>) -> Result<Self> {
        let table = Self::new(columns, "Arrays".into());
        check_shape(table.rows(), table.columns.len()).map(|()| table)
    }

    /// Its own name among its `sheets`.
    pub fn sheet(&self) -> Option<&str> {
        self.sheets.iter().find(|sheet| sheet.other.is_none()).map(|sheet| sheet.name.as_str())
    }

    /// How many numbers it holds, with those of its other sheets.
    pub fn cells(&self) -> usize {
        self.rows() * self.columns.len()
            + self.sheets.iter().flat_map(|sheet| &sheet.other).map(Self::cells).sum::<usize>()
    }

    /// The length of every column.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }
}

/// Refuses a file that is too large, before it is read.
pub fn check_size(bytes: u64) -> Result<()> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let [size, limit] = [bytes, MAX_BYTES].map(|bytes| bytes.div_ceil(1_000_000));
    Err(Error::File(format!("the file has {size} MB and the limit is {limit} MB; keep fewer rows or columns")))
}

/// Refuses a table that is too large, before its numbers are read.
pub fn check_shape(rows: usize, columns: usize) -> Result<()> {
    check_count(columns, "columns", MAX_COLUMNS)?;
    check_count(rows, "rows", MAX_ROWS)?;
    check_cells(rows * columns)
}

/// Whether a file was refused for its size, which is never made good by reading another part of it.
pub(super) fn is_limit(error: &Error) -> bool {
    error.to_string().contains("the limit")
}

pub(super) fn check_cells(cells: usize) -> Result<()> {
    check_count(cells, "cells", MAX_CELLS)
}

fn check_count(count: usize, what: &str, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::File(format!(
        "the file has {count} {what} and the limit is {limit}; keep fewer, with one row for each moment in time"
    )))
}

/// Whether the values mostly rise or stand still, as times, row numbers and run numbers do.
pub(super) fn counts_up(values: &[f64]) -> bool {
    let (rises, falls) = rises_and_falls(values);
    falls * 8 <= rises || falls * 50 < values.len() && rises <= falls
}

/// How many steps go up, and how many down, from one number to the next.
pub(super) fn rises_and_falls(values: &[f64]) -> (usize, usize) {
    let numbers = values.iter().filter(|value| value.is_finite());
    let steps = numbers.clone().zip(numbers.skip(1));
    steps.fold((0, 0), |(rises, falls), (a, b)| (rises + usize::from(b > a), falls + usize::from(b < a)))
}

/// The column with this name, or this number counted from 1.
pub(super) fn find(table: &Table, path: &str, name: &str) -> Result<usize> {
    let all: Vec<usize> = (0..table.columns.len()).collect();
    let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < all.len());
    let by =
        |text: fn(&Column) -> &str| table.columns.iter().position(|column| !name.is_empty() && text(column) == name);
    let found = by(|column| &column.name)
        .or_else(|| by(|column| &column.header).filter(|&i| table.columns[i].quantity != name));
    let found = found.or_else(numbered);
    found.ok_or_else(|| Error::field(path, format!("the file has no column \"{name}\"; it has {}", list(table, &all))))
}

/// The names of some columns, for a message.
pub(super) fn list(table: &Table, columns: &[usize]) -> String {
    const SHOWN: usize = 12;
    quoted(columns.iter().take(SHOWN).map(|&i| &table.columns[i].name))
        + if columns.len() > SHOWN { ", …" } else { "" }
}
