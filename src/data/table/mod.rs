//! A user's file as named columns of numbers, whatever program saved it.

mod cell;
mod delimited;
mod dialect;
mod header;
mod horizons;
mod long_form;
pub mod quantity;
mod side_by_side;
mod text;

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};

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
    /// The run or the body under whose heading it stands.
    pub group: Option<String>,
    /// As the header gives it.
    pub unit: Option<String>,
    /// NaN where a cell is empty. A column of words holds indices into `labels`.
    pub values: Vec<f64>,
    /// The distinct words of a column of words.
    pub labels: Vec<String>,
}

/// What the head of a JPL Horizons table says.
#[derive(Clone, Debug, PartialEq)]
pub struct Ephemeris {
    /// The body at the origin.
    pub centre: String,
    /// Time units of the velocities in one day: 86,400 for km/s.
    pub clock: f64,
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
}

impl Table {
    /// Reads a file, calling `progress` now and then with the share that is done.
    pub fn read(bytes: &[u8], progress: &mut dyn FnMut(f64)) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let text = text::decode(bytes)?;
        let mut table =
            if text.contains("$$SOE") { horizons::read(&text, progress)? } else { delimited::read(&text, progress)? };
        side_by_side::stack(&mut table)?;
        long_form::widen(&mut table)?;
        name_columns(&mut table.columns);
        progress(1.0);
        Ok(table)
    }

    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path, progress: &mut dyn FnMut(f64)) -> Result<Self> {
        Self::read(&read_file(path)?, progress)
    }

    /// The length of every column.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }
}

/// The bytes of the file at `path`, or of standard input for `-`, for [`Table::read`].
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| Error::File(format!("{} cannot be read ({error}); check the path", path.display()));
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let size = std::fs::metadata(path).map_err(failed)?.len();
        check_size(size)?;
        bytes.reserve_exact(size as usize + 1);
        Box::new(std::fs::File::open(path).map_err(failed)?)
    };
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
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
pub(crate) fn check_shape(rows: usize, columns: usize) -> Result<()> {
    let (count, what, limit) = if columns > MAX_COLUMNS {
        (columns, "columns", MAX_COLUMNS)
    } else if rows > MAX_ROWS {
        (rows, "rows", MAX_ROWS)
    } else if rows * columns > MAX_CELLS {
        (rows * columns, "cells", MAX_CELLS)
    } else {
        return Ok(());
    };
    Err(Error::File(format!(
        "the file has {count} {what} and the limit is {limit}; keep fewer, with one row for each moment in time"
    )))
}

/// Gives every column a name of its own, by which a user can set its role.
fn name_columns(columns: &mut [Column]) {
    for i in 0..columns.len() {
        let column = &columns[i];
        let repeated = columns.iter().filter(|other| other.quantity == column.quantity).count() > 1;
        let stem = match &column.group {
            _ if column.quantity.is_empty() => format!("column {}", i + 1),
            Some(group) if repeated => format!("{} {group}", column.quantity),
            _ => column.quantity.clone(),
        };
        let (mut name, mut copy) = (stem.clone(), 1);
        while columns[..i].iter().any(|other| other.name == name) {
            copy += 1;
            name = format!("{stem} {copy}");
        }
        columns[i].name = name;
    }
}

/// Whether the values mostly rise or stand still, as times, row numbers and run numbers do.
pub(crate) fn counts_up(values: &[f64]) -> bool {
    let (rises, falls) = rises_and_falls(values);
    falls * 8 <= rises || falls * 50 < values.len() && rises <= falls
}

/// How many steps go up, and how many down, from one number to the next.
pub(crate) fn rises_and_falls(values: &[f64]) -> (usize, usize) {
    let numbers = values.iter().filter(|value| value.is_finite());
    let steps = numbers.clone().zip(numbers.skip(1));
    steps.fold((0, 0), |(rises, falls), (a, b)| (rises + usize::from(b > a), falls + usize::from(b < a)))
}
