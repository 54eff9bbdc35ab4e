//! JPL Horizons vector tables: as CSV or in records of several lines, with or without labels.

use super::columns::{Column, Table, check_shape};
use super::text::{self, excerpt};
use crate::error::{Error, Result};
use crate::recording::Ephemeris;

const REMEDY: &str = "in Horizons choose the ephemeris type \"Vector Table\", with the state vector as output";

/// Reads the records between `$$SOE` and `$$EOE`.
pub fn read(text: &str, progress: &mut dyn FnMut(f64)) -> Result<Table> {
    let (head, rest) = text.split_once("$$SOE").unwrap_or((text, ""));
    let (body, tail) = rest.split_once("$$EOE").unwrap_or((rest, ""));
    let field = |key: &str| {
        let line = text::lines(head).filter(|line| line.text.starts_with(key)).last()?;
        line.text.split_once(':').map(|(_, value)| excerpt(value.split('{').next().unwrap_or(value)))
    };
    let names = labels(body).unwrap_or_else(|| legend(head));
    let has = |name: &str| names.iter().any(|other| other == name);
    let output = field("Output type").unwrap_or_default();
    if output.contains("elements") || has("EC") {
        return Err(Error::File(format!("this Horizons table holds orbital elements, not positions; {REMEDY}")));
    }
    if !output.contains("cartesian") && !has("X") && !has("VX") {
        return Err(Error::File(format!(
            "this is a Horizons observer table, of places on the sky, not positions in space; {REMEDY}"
        )));
    }
    let units = field("Output units").unwrap_or_default().to_uppercase();
    let length = if units.starts_with("AU") { "au" } else { "km" };
    let (time, clock) = if units.contains("-D") { ("d", 1.0) } else { ("s", 86_400.0) };

    let records = text::lines(body).filter(|line| is_dated(line.text)).count();
    check_shape(records, names.len())?;
    let mut columns: Vec<Column> = Vec::new();
    for name in &names {
        let unit = match name.as_str() {
            "X" | "Y" | "Z" | "RG" => Some(length.to_owned()),
            "VX" | "VY" | "VZ" | "RR" => Some(format!("{length}/{time}")),
            _ => name.starts_with("JD").then(|| "d".to_owned()),
        };
        // Uncertainties such as X_s must not pass for positions.
        let quantity = if name.contains('_') { format!("{name} error") } else { name.clone() };
        columns.push(Column { quantity, unit, values: Vec::with_capacity(records), ..Column::default() });
    }

    let (mut record, mut incomplete) = (Vec::new(), 0);
    let mut close = |record: &mut Vec<f64>| {
        if record.len() == columns.len() {
            columns.iter_mut().zip(&*record).for_each(|(column, &value)| column.values.push(value));
        } else if !record.is_empty() {
            incomplete += 1;
        }
        record.clear();
    };
    for (count, line) in text::lines(body).enumerate() {
        if count % 16_384 == 0 {
            progress(line.share);
        }
        let mut most = usize::MAX;
        if is_dated(line.text) {
            close(&mut record);
            // In a record of several lines, what follows the Julian day is the date and perhaps ΔT.
            most = if line.text.contains('=') { 1 } else { most };
        }
        // Labels, and the parts of a calendar date, are not numbers.
        let words = line.text.split([',', '=', ' ', '\t']);
        let number = |word: &str| {
            if word == "n.a." { Some(f64::NAN) } else { word.parse().ok().filter(|x: &f64| x.abs() < 1e100) }
        };
        record.extend(words.filter_map(number).take(most));
    }
    close(&mut record);
    if columns.first().is_none_or(|column| column.values.is_empty()) {
        return Err(Error::File(
            "no record of this Horizons table fits its legend; save the whole output again, with Julian days".into(),
        ));
    }

    let mut warnings = Vec::new();
    if incomplete > 0 {
        warnings.push(format!("Incomplete records were skipped: {incomplete}."));
    }
    if units.is_empty() {
        warnings.push("The table does not state its units; km and km/s were assumed.".into());
    }
    if tail.contains("$$SOE") {
        warnings.push("The file holds several Horizons tables; only the first was read.".into());
    }
    let centre = field("Center body name").unwrap_or_else(|| "an unnamed centre".into());
    let target = field("Target body name").unwrap_or_else(|| "a body".into());
    let format = format!("JPL Horizons vectors of {target} from {centre}");
    Ok(Table { ephemeris: Some(Ephemeris { centre, clock }), warnings, ..Table::new(columns, format) })
}

/// Whether a line begins a record: with a Julian day, where other lines have labels or exponents.
fn is_dated(line: &str) -> bool {
    line.trim_start()
        .split([',', ' ', '='])
        .next()
        .is_some_and(|word| !word.contains('E') && word.starts_with(|c: char| c.is_ascii_digit()))
}

/// The names of a record's numbers, where the first record has labels such as `X =`. It then needs no head.
fn labels(body: &str) -> Option<Vec<String>> {
    let mut lines = text::lines(body).map(|line| line.text);
    lines.next().filter(|first| first.contains('='))?;
    let parts = lines
        .take_while(|line| line.contains('=') && !is_dated(line))
        .flat_map(|line| line.split_inclusive('=').filter_map(|part| part.strip_suffix('=')));
    let names: Vec<String> = parts.filter_map(|part| part.split_whitespace().last()).take(64).map(excerpt).collect();
    (!names.is_empty()).then(|| [vec!["JDTDB".to_owned()], names].concat())
}

/// The names of a record's numbers, from the last block of the head.
fn legend(head: &str) -> Vec<String> {
    let lines: Vec<&str> = text::lines(head).map(|line| line.text).collect();
    let is_rule = |line: &&str| line.starts_with("****");
    let block = lines.split(is_rule).rfind(|block| !block.is_empty()).unwrap_or(&[]);
    let cells = block.iter().flat_map(|line| line.split(',')).filter(|cell| !cell.contains("Calendar"));
    cells.flat_map(str::split_whitespace).take(64).map(excerpt).collect()
}

/// The Horizons API wraps its table in JSON.
pub fn in_reply(text: &str) -> Option<String> {
    #[derive(serde::Deserialize)]
    struct Reply {
        result: String,
    }
    text.trim_start()
        .starts_with('{')
        .then(|| serde_json::from_str::<Reply>(text).ok())
        .flatten()
        .map(|reply| reply.result)
}
