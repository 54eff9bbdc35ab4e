//! Reading JSON so that an error names the field.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::error::{Error, Result};

/// Parses the text of `what`, such as "experiment". A byte-order mark is allowed.
pub fn parse_text(what: &str, text: &str) -> Result<Value> {
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| Error::File(format!("the {what} is not valid JSON ({error}); mend the text at that place")))
}

/// Reads `value`, which stands at `prefix` in a larger document.
pub fn parse_at<T: DeserializeOwned>(prefix: &str, value: Value) -> Result<T> {
    // Reading from a reference takes far less code than consuming the value, and the page must load that code.
    serde_path_to_error::deserialize(&whole_numbers(value)).map_err(|error| {
        let inner = error.path().to_string();
        let path = [prefix, &inner].into_iter().filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join(".");
        let mut message = error.into_inner().to_string();
        for (rust, plain) in [
            ("expected f64", "expected a number, such as 0.5"),
            ("expected u32", "expected a whole number from 0 to 4294967295"),
            ("expected u64", "expected a whole number, 0 or more"),
            ("expected usize", "expected a whole number, 0 or more"),
            ("expected a sequence", "expected a list"),
            ("unknown variant", "unknown value"),
        ] {
            message = message.replace(rust, plain);
        }
        if path.is_empty() { Error::File(message) } else { Error::field(path, message) }
    })
}

/// JSON has one kind of number: `1e5` and `100000.0` are as good a count as `100000`.
pub fn whole_numbers(value: Value) -> Value {
    match value {
        Value::Number(ref number) => match number.as_f64() {
            Some(x) if number.is_f64() && x.abs() < 9e15 && (x as i64 as f64).to_bits() == x.to_bits() => {
                (x as i64).into()
            }
            _ => value,
        },
        Value::Array(items) => items.into_iter().map(whole_numbers).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, value)| (key, whole_numbers(value))).collect(),
        other => other,
    }
}
