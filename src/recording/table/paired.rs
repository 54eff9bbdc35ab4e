//! Rows in which the comma is both the decimal mark and the separator.

use super::text::{self, Line};
use crate::error::{Error, Result};

fn is_row(line: &str) -> bool {
    let is_whole = |field: &str| !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit());
    let is_half =
        |field: &str| field.trim().trim_start_matches(['-', '+']).split(['e', 'E']).next().is_some_and(is_whole);
    line.contains(',')
        && !line.contains([';', '\t', '|'])
        && !line.replace(", ", ",").trim().contains(' ')
        && line.trim_end_matches([',', ' ']).split(',').all(is_half)
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.trim_end_matches([',', ' ']).split(',').map(str::trim)
}

/// The text with semicolons between its numbers, if the `sample` of its lines is of that kind.
pub fn mended(whole: &str, sample: &[Line]) -> Result<Option<String>> {
    let rows: Vec<&Line> = sample.iter().filter(|line| is_row(line.text)).collect();
    let Some(first) = rows.first().filter(|_| rows.len() * 10 > sample.len() * 8) else { return Ok(None) };
    let header = sample.iter().rfind(|line| line.number < first.number);
    let (names, width) =
        (header.map(|line| fields(line.text).count()), rows.iter().map(|row| fields(row.text).count()).max());
    let width = width.unwrap_or(0);
    // No whole number is written as 04 or as -0.
    let is_half = |field: &str| field == "-0" || field.len() > 1 && field.starts_with('0');
    if names >= Some(width) || !rows.iter().any(|row| fields(row.text).any(is_half)) {
        return Ok(None);
    }
    let is_paired = |line: &str| {
        let fits = |(k, field): (usize, &str)| {
            if k % 2 == 0 { field == "0" || !field.starts_with('0') } else { !field.starts_with(['-', '+']) }
        };
        fields(line).count() == width && fields(line).enumerate().all(fits)
    };
    let is_named = names.is_none_or(|names| names == 1 || 2 * names == width);
    if width % 2 == 1 || !is_named || !rows.iter().all(|row| is_paired(row.text)) {
        let is_padded = |k: usize| {
            rows.iter().all(|row| fields(row.text).nth(k).map(str::len) == fields(first.text).nth(k).map(str::len))
        };
        if names.is_none_or(|names| names == 1)
            && (0..width).all(|k| is_padded(k) || !rows.iter().any(|row| fields(row.text).nth(k).is_some_and(is_half)))
        {
            return Ok(None);
        }
        return Err(Error::File(format!(
            "the file seems to have decimal commas and commas between its columns too, so that line {} can be read in \
             several ways; save it with semicolons or tabs between the columns, or with decimal points",
            first.number
        )));
    }
    let (mut mended, mut number) = (String::with_capacity(whole.len()), 1);
    for line in text::lines(whole) {
        mended.extend(std::iter::repeat_n('\n', line.number - std::mem::replace(&mut number, line.number)));
        match is_row(line.text) {
            true if is_paired(line.text) => {
                let marks = [",", ";"].into_iter().cycle().take(width);
                mended.extend(fields(line.text).zip(marks).flat_map(<[&str; 2]>::from));
            }
            true => mended += line.text,
            false => mended += &line.text.replace(',', ";"),
        }
    }
    Ok(Some(mended))
}
