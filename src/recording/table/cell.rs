//! What one cell holds: a number in any ordinary spelling, a time of day, nothing, or words.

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

/// `12:30:05.25`, `30:05.25`, or an ISO date with or without a time, in seconds.
pub fn seconds(cell: &str) -> Option<f64> {
    if cell.as_bytes().get(4) != Some(&b'-') {
        return cell.contains(':').then(|| time_of_day(cell))?;
    }
    let (date, time) = cell.split_once(['T', ' ']).unwrap_or((cell, "0:0:0"));
    let mut parts = date.split('-').map(|part| part.parse::<u16>().ok().map(i64::from));
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next()??);
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let offset = match zone.split_at_checked(1) {
        Some(("+", zone)) => 60.0 * time_of_day(zone)?,
        Some(("-", zone)) => -60.0 * time_of_day(zone)?,
        _ => 0.0,
    };
    // Days since 1970, counting years from March so that the leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469;
    let per_last_field = if time.matches(':').count() == 1 { 60.0 } else { 1.0 };
    Some(days as f64 * 86_400.0 + per_last_field * time_of_day(time)? - offset)
}

fn time_of_day(text: &str) -> Option<f64> {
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
        for cell in ["0,050", "1,5", "about 3", "1.2.3", "a:b"] {
            assert_eq!(parse(cell, '.'), Cell::Words, "{cell}");
        }
    }
}
