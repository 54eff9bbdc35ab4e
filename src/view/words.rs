//! Numbers and lists in words. `_{…}` is a subscript and `^{…}` a superscript, as in figures.

use crate::plot;

/// To `digits` significant digits.
pub fn number(value: f64, digits: i32) -> String {
    match value {
        f64::INFINITY => "∞".into(),
        _ if value.is_nan() => "–".into(),
        _ => plot::number(value, digits),
    }
}

/// A whole number, with commas between its thousands.
pub fn count(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<&str> = digits.as_bytes().rchunks(3).rev().flat_map(str::from_utf8).collect();
    format!("{}{}", if value < 0.0 { "−" } else { "" }, groups.join(","))
}

/// Such as "1,200 runs".
pub fn counted(many: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(many as f64), if many == 1 { "" } else { "s" })
}

/// A setting's value, in plain digits where those are short.
pub fn numeral(value: f64) -> String {
    match value.abs() {
        1e3..1e10 if value.fract() == 0.0 => count(value),
        1e-5..1e-3 => format!("{value:.3e}").parse().unwrap_or(value).to_string().replace('-', "−"),
        _ => number(value, 4),
    }
}

/// "a, b and c".
pub fn listed(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// With a capital first letter.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
