//! What one cell holds: a number in any ordinary spelling, a time of day, nothing, or words.

use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

/// The content of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    /// A finite number. Dates and times of day count in seconds.
    Number(f64),
    /// Empty, NaN, infinite or a spreadsheet's error.
    Missing,
    /// Anything else.
    Words,
}

const MISSING: [&str; 12] = ["", "-", "--", "---", "?", "na", "n/a", "n.a.", "<na>", "null", "none", "nat"];

/// Reads a trimmed cell whose decimal mark is `decimal`.
pub fn parse(cell: &str, decimal: char) -> Cell {
    let plain = if decimal == '.' { cell.parse().ok() } else { None };
    match plain.or_else(|| respelled(cell, decimal)).or_else(|| seconds(cell)) {
        Some(value) if value.abs() < 1e100 => Cell::Number(value),
        Some(_) => Cell::Missing,
        None if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) => Cell::Missing,
        None if cell.starts_with('#') && cell.len() <= 8 && cell.ends_with(['!', '?', 'A']) => Cell::Missing,
        None => Cell::Words,
    }
}

/// Decimal commas, grouped thousands, typographic and accountants' minus signs, Fortran's exponent, a degree sign.
fn respelled(cell: &str, decimal: char) -> Option<f64> {
    let cell = cell.strip_suffix('°').unwrap_or(cell);
    let negative = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')).or_else(|| cell.strip_suffix('-'));
    let (sign, cell) = negative.map_or((1.0, cell), |cell| (-1.0, cell));
    let mut ascii = [0; 64];
    let (mut length, mut in_fraction) = (0, false);
    let mut rest = cell.chars();
    while let Some(c) = rest.next() {
        // The full-width forms of East Asian keyboards lie at a fixed distance from ASCII.
        let c = if ('！'..='～').contains(&c) { char::from_u32(u32::from(c) - 0xFEE0)? } else { c };
        let byte = match c {
            _ if c == decimal => {
                in_fraction = true;
                b'.'
            }
            '.' | ',' | '\'' | '\u{a0}' | '\u{202f}' => {
                let group = rest.as_str().bytes().take_while(u8::is_ascii_digit).count();
                let leads = ascii[..length].iter().any(|byte| (b'1'..=b'9').contains(byte));
                if in_fraction || group != 3 || !leads {
                    return None;
                }
                continue;
            }
            '−' | '–' => b'-',
            'D' | 'd' => b'e',
            _ => u8::try_from(c).ok()?,
        };
        *ascii.get_mut(length)? = byte;
        length += 1;
    }
    str::from_utf8(&ascii[..length]).ok()?.parse().ok().map(|value: f64| sign * value)
}

/// A number and the word after it, as in `0.5 s` and `12,5cm`.
pub fn measure(cell: &str) -> Option<(f64, &str)> {
    let (number, unit) = cell.split_at(cell.trim_end_matches(char::is_alphabetic).len());
    let read =
        |decimal| if let Cell::Number(value) = parse(number.trim_end(), decimal) { Some((value, unit)) } else { None };
    read('.').or_else(|| read(','))
}

/// An ISO date with or without a time, or a stopwatch's `12:30:05.25` or `30:05.25`, in seconds.
pub fn seconds(cell: &str) -> Option<f64> {
    if cell.as_bytes().get(4) != Some(&b'-') {
        return cell.contains(':').then(|| stopwatch(cell))?;
    }
    let padded = padded(cell);
    let pieces = Pieces::parse(&padded).ok()?;
    let time = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    Some(pieces.to_numeric_offset().unwrap_or(Offset::UTC).to_timestamp(time).ok()?.as_duration().as_secs_f64())
}

/// With two digits in each field, where a spreadsheet writes `2024-3-5 9:05`, and none below a nanosecond.
fn padded(date: &str) -> String {
    let mut padded = String::with_capacity(date.len());
    for field in date.split_inclusive(['-', ':', ' ', 'T', '+']) {
        let is_short = field.bytes().take_while(u8::is_ascii_digit).count() == 1;
        padded.extend(is_short.then_some('0').into_iter().chain(field.chars()));
    }
    if let Some(start) = padded.find('.').map(|point| point + 1) {
        let digits = padded[start..].bytes().take_while(u8::is_ascii_digit).count();
        padded.drain(start + digits.min(9)..start + digits);
    }
    padded
}

fn stopwatch(text: &str) -> Option<f64> {
    text.split(':').try_fold(0.0, |sum, field| {
        let digits = field.starts_with(|c: char| c.is_ascii_digit());
        Some(60.0 * sum + field.replace(',', ".").parse::<f64>().ok().filter(|_| digits)?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_numbers() {
        for (cell, decimal, value) in [
            ("1,86E-1", ',', 0.186),
            ("1.5e+000", '.', 1.5),
            ("−2.5", '.', -2.5),
            ("(2.5)", '.', -2.5),
            ("2.5-", '.', -2.5),
            ("1.0D-02", '.', 0.01),
            ("1,234.5", '.', 1234.5),
            ("1.234,5", ',', 1234.5),
            ("－１２．５", '.', -12.5),
            ("12.5°", '.', 12.5),
            ("01:02:03.5", '.', 3723.5),
            ("1970-01-02", '.', 86_400.0),
            ("2024-02-29T12:00:00.5+01:00", '.', 1_709_204_400.5),
            ("2024-02-29T12:00:00+0100", '.', 1_709_204_400.0),
            ("2024-02-29T12:00:00-0530", '.', 1_709_227_800.0),
            ("2024-02-29T12:00:00,25+01", '.', 1_709_204_400.25),
            ("2024-02-29T12:00:00.500000000001Z", '.', 1_709_208_000.5),
            ("2024-2-29 9:00:00Z", '.', 1_709_197_200.0),
            ("2024-02-29 12:00", '.', 1_709_208_000.0),
        ] {
            assert_eq!(parse(cell, decimal), Cell::Number(value), "{cell}");
        }
    }

    #[test]
    fn what_is_not_a_number() {
        for cell in ["", "NaN", "-inf", "#DIV/0!", "#N/A", "n/a", "1e999"] {
            assert_eq!(parse(cell, '.'), Cell::Missing, "{cell}");
        }
        for cell in ["0,050", "1,5", "about 3", "1.2.3", "a:b", "2023-02-29"] {
            assert_eq!(parse(cell, '.'), Cell::Words, "{cell}");
        }
    }
}
