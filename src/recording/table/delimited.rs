//! Rows of separated cells, below any number of titles, comments and headers.

use std::collections::HashMap;

use super::cell::{self, Cell};
use super::columns::{Column, MAX_COLUMNS, Table, check_shape};
use super::dialect::{self, Dialect, Tally};
use super::text::{self, Line, excerpt};
use super::{header, paired, units};
use crate::error::{Error, Result};

/// Lines that decide the dialect.
const SAMPLE: usize = 400;
/// No row of numbers within the limit on columns is longer.
const MAX_LINE: usize = 64 * MAX_COLUMNS;
/// A column with more distinct words than this labels nothing.
const MAX_LABELS: usize = 4096;

/// Reads a CSV file or any of its relatives.
pub fn read(text: &str, progress: &mut dyn FnMut(f64)) -> Result<Table> {
    let lines = text::lines(text);
    let rows = lines.clone().count();
    check_shape(rows.saturating_sub(SAMPLE), 1)?;
    if let Some(line) = lines.clone().find(|line| line.text.len() > MAX_LINE) {
        return Err(Error::File(format!(
            "line {} has over {MAX_LINE} characters; save one row for each moment in time, of at most {MAX_COLUMNS} columns",
            line.number
        )));
    }
    let sample: Vec<Line> = lines.clone().filter(|line| !dialect::is_comment(line.text)).take(SAMPLE).collect();
    if let Some(mended) = paired::mended(text, &sample)? {
        let table = read(&mended, progress)?;
        return Ok(Table { format: "Separated by commas, with a decimal comma too".into(), ..table });
    }
    let dialect = Dialect::sniff(&sample).ok_or_else(no_rows)?;
    let starts =
        |line: &&Line| 2 * dialect.tally(line.text).cells > dialect.width && dialect.is_row(dialect.tally(line.text));
    let mut candidates = sample.iter().filter(|line| starts(line));
    let mut first = candidates.next().ok_or_else(no_rows)?;
    if numbers_the_columns(dialect.cells(first.text).map(|cell| cell.1)) {
        first = candidates.next().ok_or_else(no_rows)?;
    }
    let above: Vec<&str> = lines.clone().take_while(|line| line.number < first.number).map(|line| line.text).collect();
    let width = sample.iter().filter(|line| starts(line)).map(|line| dialect.tally(line.text).cells).max().unwrap_or(1);
    check_shape(rows - above.len(), width)?;

    let mut builders: Vec<Builder> = (0..width).map(|_| Builder::new(rows - above.len())).collect();
    let (mut skipped, mut misshapen) = (Oddities::default(), Oddities::default());
    let mut row = Vec::with_capacity(width);
    for (count, line) in lines.skip(above.len()).filter(|line| !dialect::is_comment(line.text)).enumerate() {
        if count % 16_384 == 0 {
            progress(line.share);
        }
        row.clear();
        row.extend(dialect.cells(line.text));
        let tally = Tally::of(row.iter().map(|cell| cell.1));
        // Between spaces an empty cell leaves no trace, so the cells of a short row could be any columns'.
        let shifted = if dialect.separator == ' ' {
            row.len() != dialect.width
        } else {
            row.iter().skip(dialect.width).any(|cell| cell.1 != Cell::Missing) && width == dialect.width
        };
        if !dialect.is_row(tally) {
            if tally.words > 0 && !above.iter().rev().take(8).any(|header| *header == line.text) {
                skipped.note(line.number, line.text);
            }
        } else if shifted {
            misshapen.note(line.number, line.text);
        } else {
            for (i, builder) in builders.iter_mut().enumerate() {
                builder.push(line.number, row.get(i).copied().unwrap_or(("", Cell::Missing)));
            }
        }
    }

    let mut warnings = Vec::new();
    warnings.extend(skipped.warning("Lines that are not rows of numbers were skipped"));
    warnings.extend(misshapen.warning(&format!("Rows that do not have {} cells were skipped", dialect.width)));
    if dialect.ambiguous {
        let [decimal, other] = if dialect.decimal == '.' { [".", ","] } else { [",", "."] };
        warnings.push(format!(
            "1{other}234 was read as 1234, and 1{decimal}234 as a fraction. If that is wrong, save the file without thousands separators."
        ));
    }
    let mut columns: Vec<Column> = builders.into_iter().map(|builder| builder.finish(&mut warnings)).collect();
    while columns.len() > 1 && columns.last().is_some_and(|column| column.values.iter().all(|value| value.is_nan())) {
        columns.pop();
    }
    header::apply(&above, dialect.separator, &mut columns, &mut warnings);
    Ok(Table { warnings, ..Table::new(columns, dialect.describe()) })
}

/// The refusal of a text that is something other than a table.
pub fn no_rows() -> Error {
    Error::File("the file has no rows of numbers; export a time and positions as columns".into())
}

/// pandas heads unnamed columns 0, 1, 2, …
fn numbers_the_columns(cells: impl Iterator<Item = Cell>) -> bool {
    let cells: Vec<Cell> = cells.collect();
    let names = cells.strip_prefix(&[Cell::Missing]).unwrap_or(&cells);
    cells.len() > 2 && names.iter().enumerate().all(|(i, cell)| *cell == Cell::Number(i as f64))
}

/// How often something was wrong, and where first.
#[derive(Default)]
struct Oddities {
    count: usize,
    first: Option<(usize, String)>,
}

impl Oddities {
    fn note(&mut self, line: usize, text: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, excerpt(text)));
    }

    fn warning(&self, what: &str) -> Option<String> {
        self.first
            .as_ref()
            .map(|(line, text)| format!("{what}: {}, the first on line {line} (\"{text}\").", self.count))
    }
}

/// A column that may yet turn out to hold numbers or words.
struct Builder<'a> {
    values: Vec<f64>,
    numbers: usize,
    words: Oddities,
    labels: HashMap<&'a str, u16>,
    /// The row and the label of each cell of words.
    labelled: Vec<(u32, u16)>,
    clock: bool,
    /// The unit of the first cell such as `0.5 s`, and how many such cells there are. Their values are in that unit.
    measures: Option<(&'a str, usize)>,
}

impl<'a> Builder<'a> {
    fn new(rows: usize) -> Self {
        let values = Vec::with_capacity(rows);
        Self {
            values,
            numbers: 0,
            words: Oddities::default(),
            labels: HashMap::new(),
            labelled: vec![],
            clock: false,
            measures: None,
        }
    }

    fn push(&mut self, line: usize, (text, cell): (&'a str, Cell)) {
        let mut value = f64::NAN;
        match cell {
            Cell::Number(own) => {
                value = own;
                self.clock |= self.numbers == 0 && cell::seconds(text).is_some();
                self.numbers += 1;
            }
            Cell::Words => {
                self.words.note(line, text);
                value = self.measure(text).unwrap_or(f64::NAN);
                if self.labels.len() < MAX_LABELS {
                    let next = self.labels.len() as u16;
                    self.labelled.push((self.values.len() as u32, *self.labels.entry(text).or_insert(next)));
                }
            }
            Cell::Missing => {}
        }
        self.values.push(value);
    }

    fn measure(&mut self, text: &'a str) -> Option<f64> {
        let (value, unit) =
            cell::measure(text).filter(|own| units::factor(Some(own.1), Some(own.1)).is_some() && self.numbers == 0)?;
        let (first, count) = self.measures.get_or_insert((unit, 0));
        let factor = units::factor(Some(unit), Some(first))?;
        *count += 1;
        Some(factor * value)
    }

    fn finish(mut self, warnings: &mut Vec<String>) -> Column {
        let mut labels = Vec::new();
        // A few such values, as `10 cm` and `20 cm` are, label runs.
        if let Some((unit, _)) =
            self.measures.filter(|own| own.1 == self.words.count && self.numbers == 0 && self.labels.len() > 12)
        {
            return Column { values: self.values, unit: Some(unit.into()), ..Column::default() };
        } else if self.numbers >= self.words.count {
            self.labelled.iter().for_each(|&(row, _)| self.values[row as usize] = f64::NAN);
            warnings.extend(self.words.warning("Cells that are not numbers were taken as empty"));
        } else {
            self.values.fill(f64::NAN);
            if self.labels.len() < MAX_LABELS {
                self.labelled.iter().for_each(|&(row, label)| self.values[row as usize] = f64::from(label));
                labels.resize(self.labels.len(), String::new());
                self.labels.iter().for_each(|(text, &label)| labels[usize::from(label)] = excerpt(text));
            }
        }
        Column { values: self.values, labels, unit: self.clock.then(|| "s".into()), ..Column::default() }
    }
}
