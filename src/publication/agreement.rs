//! Whether a run that was computed again gave what a page has stored.

use serde::Serialize;
use serde_json::Value;

use crate::error::number;
use crate::experiment::Saved;

/// Keys of a report that tell of the device and not of the result.
const OF_DEVICE: [&str; 5] = ["train_seconds", "rollout_seconds", "train_backend", "rollout_backend", "experiment"];
/// Differences that are listed.
const LISTED: usize = 12;

/// What a run gave.
pub struct Outcome<'a> {
    /// Its report.
    pub report: &'a Value,
    /// Its model file.
    pub model: Option<&'a [u8]>,
    /// A fit's `system` and `derived`.
    pub fit: Option<&'a Value>,
}

/// Of two outcomes.
#[derive(Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "Recomputed"))]
pub struct Agreement {
    /// The stored values that were compared, with a model counted as one.
    pub compared: usize,
    /// Those that differ in any digit.
    pub differing: usize,
    /// The first of them: its key, and the stored and the fresh value.
    pub differences: Vec<[String; 3]>,
}

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => format!("{text:.200}"),
        _ => value.as_f64().map_or_else(|| format!("{:.200}", value.to_string()), number),
    }
}

/// Whether two model files hold the same weights or constants, whatever they say of their making.
fn are_alike(stored: &[u8], fresh: &[u8]) -> bool {
    match (Saved::from_bytes(stored), Saved::from_bytes(fresh)) {
        (Ok(Saved::Network(a)), Ok(Saved::Network(b))) => a.model == b.model && a.history == b.history,
        (Ok(Saved::Law(a)), Ok(Saved::Law(b))) => a.law == b.law && a.network == b.network,
        _ => false,
    }
}

impl Agreement {
    /// Keys that only a later release writes do not count.
    pub fn of(stored: &Outcome, fresh: &Outcome) -> Self {
        let mut all = Self::default();
        for (key, value) in stored.report.as_object().into_iter().flatten() {
            if !OF_DEVICE.contains(&key.as_str()) {
                all.compare(key, value, &fresh.report[key]);
            }
        }
        if let Some(model) = stored.model {
            let is_same = fresh.model.is_some_and(|other| are_alike(model, other));
            all.count(is_same, || ["the model".into(), "as stored".into(), "another".into()]);
        }
        if let Some(fit) = stored.fit {
            all.compare("fit", fit, fresh.fit.unwrap_or(&Value::Null));
        }
        all
    }

    fn compare(&mut self, key: &str, stored: &Value, fresh: &Value) {
        match (stored, fresh) {
            (Value::Null, Value::Null) => {}
            (Value::Object(fields), Value::Object(_)) => {
                fields.iter().for_each(|(name, value)| self.compare(&format!("{key}.{name}"), value, &fresh[name]));
            }
            (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
                a.iter().zip(b).enumerate().for_each(|(i, (a, b))| self.compare(&format!("{key}[{i}]"), a, b));
            }
            _ => {
                let is_same = stored == fresh || stored.is_number() && stored.as_f64() == fresh.as_f64();
                self.count(is_same, || [format!("{key:.80}"), shown(stored), shown(fresh)]);
            }
        }
    }

    fn count(&mut self, is_same: bool, difference: impl FnOnce() -> [String; 3]) {
        self.compared += 1;
        self.differing += usize::from(!is_same);
        if !is_same && self.differences.len() < LISTED {
            self.differences.push(difference());
        }
    }
}
