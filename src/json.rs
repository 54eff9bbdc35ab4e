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
        let message = in_plain_words(&error.into_inner().to_string());
        if path.is_empty() { Error::File(message) } else { Error::field(path, message) }
    })
}

/// What serde says of a value, without the names of Rust's types.
fn in_plain_words(message: &str) -> String {
    let wrong = ["invalid type: ", "invalid value: "].iter().find_map(|start| message.strip_prefix(start));
    let Some((found, wanted)) = wrong.and_then(|rest| rest.rsplit_once(", expected ")) else {
        return message.replace("unknown variant", "unknown value");
    };
    let found = match found.split_once(['`', '"']) {
        Some(("string ", text)) => format!("the text “{:.40}”", text.trim_end_matches('"')),
        Some((_, value)) => value.trim_end_matches('`').to_owned(),
        None if found == "sequence" => "a list".to_owned(),
        None if found == "map" => "an object".to_owned(),
        None => "null".to_owned(),
    };
    let wanted = match wanted {
        "f64" | "f32" => "a number, such as 0.5",
        "u32" => "a whole number from 0 to 4294967295",
        "u64" | "usize" => "a whole number, 0 or more",
        "a sequence" => "a list in square brackets",
        "a string" | "string or map" => "a word in quotes",
        "a boolean" => "true or false",
        _ if wanted == "a map" || wanted.starts_with("struct ") => "an object in curly brackets",
        _ => wanted,
    };
    format!("{found} does not fit here; give {wanted}")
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
