//! CSV that a spreadsheet opens safely.

use serde_json::Value;

/// One row, with its end.
pub fn line(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(cells);
    writer.into_inner().ok().and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_default()
}

/// A number with every digit, nothing for null, and anything else as text.
pub fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.to_string(),
        Value::String(words) => text(words),
        other => text(&other.to_string()),
    }
}

/// Marked as text where a spreadsheet would take it for a formula.
pub fn text(words: &str) -> String {
    let mark = if words.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{mark}{words}")
}

/// Excel reads UTF-8 only after a byte-order mark. ASCII needs none, and a script may not expect one.
pub fn marked(mut csv: String) -> String {
    if !csv.is_ascii() {
        csv.insert(0, '\u{feff}');
    }
    csv
}
