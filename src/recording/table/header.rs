//! Names, units and group headings, from the lines above the data.

use super::columns::{Column, counts_up};
use super::dialect::{SEPARATORS, split};
use super::quantity::{self, Kind};
use super::text::excerpt;
use super::units;

/// Names the columns from the lines `above` them, where those lines hold a header.
pub fn apply(above: &[&str], separator: char, columns: &mut [Column], warnings: &mut Vec<String>) {
    let width = columns.len();
    let worded = above.iter().rev().filter(|line| line.chars().any(char::is_alphabetic)).take(6);
    let mut rows: Vec<Vec<String>> = worded.map(|line| cells(line, separator, width)).collect();
    // A note may stand between the header and the data.
    let names_something =
        |row: &[String]| row.iter().any(|cell| quantity::kind(&parse(cell, true).0, None) != Kind::Unknown);
    let full = |row: &[String]| row.len() == width && (names_something(row) || is_units(row));
    let nearest = rows.iter().position(|row| full(row)).unwrap_or(0);
    rows.drain(..nearest);
    let has_units = rows.len() > 1 && is_units(&rows[0]) && rows[1].len() >= rows[0].len();
    let units = if has_units { rows.remove(0) } else { Vec::new() };
    let Some(names) = rows.first() else { return };
    let title = names.len() == 1 && width > 1 && !names_something(names);
    if title || names.len() > width && !names_something(names) {
        return;
    }

    let skip = if names.len() < width { unnamed_lead(names, columns) } else { 0 };
    if skip + names.len() < width || skip > 1 {
        warnings.push(format!(
            "The header names {} of {width} columns. Its names were given to the columns from number {} on.",
            names.len(),
            skip + 1
        ));
    }
    // A heading above the names holds until the next one.
    let headings = rows.get(1).filter(|row| is_headings(row, names));
    let mut heading = None;
    let finds_runs = names.iter().filter(|name| parse(name, true) != parse(name, false)).count() > 1;
    for (i, (column, name)) in columns.iter_mut().skip(skip).zip(names).enumerate() {
        let (quantity, unit, group) = parse(name, finds_runs);
        column.header = parse(name, false).0;
        heading = headings.and_then(|row| row.get(i)).filter(|cell| !cell.is_empty()).cloned().or(heading);
        let below = units.get(i).map(|unit| unbracket(unit).to_owned()).filter(|unit| !unit.is_empty());
        column.quantity = quantity;
        column.unit = column.unit.take().or(unit).or(below);
        column.group = group.or_else(|| heading.clone());
    }
    take_suffixes(columns);
}

impl Column {
    /// Under a heading such as `x (m)`.
    pub fn headed(heading: &str, values: Vec<f64>) -> Self {
        let (name, unit, _) = parse(heading, false);
        Self { quantity: name.clone(), header: name.clone(), name, unit, values, ..Self::default() }
    }
}

/// Reads `t_s, x_m, y_cm` as names with units. Without the time's, `x_m` may as well be the Moon's.
fn take_suffixes(columns: &mut [Column]) {
    let suffix = |column: &Column| {
        let (name, unit) = column.quantity.rsplit_once('_').filter(|_| column.unit.is_none())?;
        units::factor(Some(unit), Some(unit)).map(|_| (name.to_owned(), unit.to_owned()))
    };
    let is_timed = |(name, unit): (String, String)| {
        quantity::kind(&name, None) == Kind::Time && units::factor(Some(&unit), Some("s")).is_some()
    };
    if columns.iter().filter_map(suffix).any(is_timed) {
        let lengths: Vec<String> = columns
            .iter()
            .filter_map(suffix)
            .map(|own| own.1)
            .filter(|unit| units::factor(Some(unit), Some("m")).is_some())
            .collect();
        // The axes of a body are paired by the rest of their names.
        let differ = lengths.iter().any(|unit| *unit != lengths[0]);
        for column in columns {
            let Some((name, unit)) = suffix(column) else { continue };
            column.unit = Some(unit);
            column.quantity = if differ { name } else { std::mem::take(&mut column.quantity) };
        }
    }
}

/// A header's cells. A comment need not use the data's separator.
fn cells(line: &str, separator: char, width: usize) -> Vec<String> {
    let line = line.trim_start_matches(['#', '%', '!', '/', ' ']);
    let line = ["columns:", "Columns:"].iter().find_map(|lead| line.strip_prefix(lead)).unwrap_or(line);
    let by = |separator: char| {
        let mut cells: Vec<String> = Vec::new();
        for cell in split(line, separator) {
            match cells.last_mut() {
                Some(name) if separator == ' ' && cell.starts_with(['(', '[']) && !name.starts_with(['(', '[']) => {
                    *name = excerpt(&format!("{name} {cell}"));
                }
                _ => cells.push(excerpt(&cell.replace("\"\"", "\""))),
            }
        }
        while cells.len() > width && cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    };
    let own = if separator == ' ' && line.contains([',', ';', '\t']) { None } else { Some(separator) };
    let mut trials = own.into_iter().chain(SEPARATORS).map(by);
    trials.find(|cells| cells.len() == width).unwrap_or_else(|| by(separator))
}

fn unbracket(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']', ' '])
}

fn is_units(row: &[String]) -> bool {
    let filled = || row.iter().filter(|cell| !cell.is_empty());
    let units = filled().filter(|cell| cell.starts_with(['(', '[']) || quantity::is_unit(cell)).count();
    2 * units > filled().count()
}

/// Headings tell columns of the same name apart, so there are several, and names repeat.
fn is_headings(row: &[String], names: &[String]) -> bool {
    let repeats = names.iter().enumerate().any(|(i, name)| !name.is_empty() && names[..i].contains(name));
    repeats && row.iter().filter(|cell| !cell.is_empty()).count() > 1
}

/// How many columns a short header leaves out at the front: row numbers, run numbers and times.
fn unnamed_lead(names: &[String], columns: &[Column]) -> usize {
    let counters = columns.iter().take_while(|column| counts_up(&column.values)).count();
    let counts =
        |name: &&String| matches!(quantity::kind(&parse(name, true).0, None), Kind::Time | Kind::Frame | Kind::Run);
    counters.saturating_sub(names.iter().take_while(counts).count()).min(columns.len() - names.len())
}

/// The quantity, unit and group of `Angle (rad) Run #2`, `Latest: Time (s)`, `x (m) small`, `x [m]` or `t/s`. Without
/// `finds_runs`, a word after the unit and a `trial2` stay in the name.
pub fn parse(name: &str, finds_runs: bool) -> (String, Option<String>, Option<String>) {
    let plain = name.replace('（', "(").replace('）', ")").replace('：', ":");
    let (mut name, mut group) = (plain.trim(), None);
    if name.starts_with("Unnamed: ") {
        return (String::new(), None, None);
    }
    let without_run = without_run(name).filter(|_| finds_runs);
    let after_unit =
        name.rfind([')', ']']).filter(|&end| finds_runs && end + 1 < name.len()).map(|end| name.split_at(end + 1));
    let is_unit =
        |named: &str| named.rfind(['(', '[']).is_some_and(|at| at > 0 && quantity::is_unit(unbracket(&named[at..])));
    if let Some(at) = name.to_ascii_lowercase().rfind(" run ") {
        (name, group) = (&name[..at], Some(name[at + 1..].to_owned()));
    } else if let Some((heading, rest)) = name.split_once(':').filter(|(_, rest)| !rest.trim().is_empty()) {
        (name, group) = (rest, Some(heading.trim().to_owned()));
    } else if let Some((rest, run)) = &without_run {
        (name, group) = (rest, Some(run.clone()));
    } else if let Some((named, heading)) = after_unit.filter(|(named, rest)| is_unit(named) && rest.starts_with(' ')) {
        (name, group) = (named, Some(heading.trim().to_owned()));
    }
    let name = name.trim();
    let bracketed = name.find(['(', '[']).filter(|&at| (at > 0 || group.is_some()) && name.ends_with([')', ']']));
    let (quantity, unit) = match (bracketed, name.split_once('/').or_else(|| name.rsplit_once(" in "))) {
        // `u(x)`, `x[0]` and `x(t)` carry no unit.
        (Some(at), _) if quantity::among("u σ Δ", name[..at].trim()) && !quantity::is_unit(unbracket(&name[at..])) => {
            (name, None)
        }
        (Some(at), _) if !unbracket(&name[at..]).chars().all(|c| c.is_ascii_digit() || c == 't') => {
            (&name[..at], Some(unbracket(&name[at..])))
        }
        (None, Some((quantity, unit))) if quantity::is_unit(unit.trim()) => (quantity, Some(unit.trim())),
        _ => (name, None),
    };
    (quantity.trim().to_owned(), unit.map(str::to_owned), group)
}

/// The rest of a name such as `x_trial2` or `Versuch 3 (m)`, and the run that it names.
fn without_run(name: &str) -> Option<(String, String)> {
    let is_mark = |c: char| " _-#.,".contains(c);
    name.match_indices(|c: char| c.is_ascii_digit()).find_map(|(digit, _)| {
        let before = name[..digit].trim_end_matches(is_mark);
        let start = before.trim_end_matches(char::is_alphabetic).len();
        let end = name.len() - name[digit..].trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let rest = format!("{} {}", name[..start].trim_end_matches(is_mark), name[end..].trim_start_matches(is_mark));
        quantity::is_of_run(&before[start..]).then(|| (rest.replace("( )", "").trim().into(), name[start..end].into()))
    })
}
