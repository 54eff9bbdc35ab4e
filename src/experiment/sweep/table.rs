//! Results as CSV: one row for each point, or one for each setting with its seeds summed up.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Results, Row, Spread, score};
use crate::json::whole_numbers;

/// Keys of the report that hold lists where they apply.
const LISTS: [&str; 2] = ["final_q", "final_v"];
const SUMMARISED: [&str; 5] = ["t_valid", "max_position_error", "test_mse", "clean_mse", "max_dE_true"];

impl Results {
    /// The varied paths, then the report's scalar keys.
    pub fn table(&self) -> String {
        let first = self.points.first().map(report).unwrap_or_default();
        let scalar = |(key, x): &(&String, &Value)| !(x.is_array() || x.is_object() || LISTS.contains(&key.as_str()));
        let keys: Vec<&str> = first.as_object().into_iter().flatten().filter(scalar).map(|x| x.0.as_str()).collect();
        let mut csv = line(self.sweep.paths().iter().chain(&keys).map(|name| text(name)));
        for row in &self.points {
            let report = report(row);
            csv += &line(row.values.iter().map(setting).chain(keys.iter().map(|key| cell(&report[key]))));
        }
        csv
    }

    /// The varied paths but the seed, the numbers of runs and of failures, and the main figures' medians and extremes.
    pub fn summary(&self) -> String {
        let paths = self.sweep.paths();
        let kept: Vec<usize> = (0..paths.len()).filter(|&i| paths[i] != "training.seed").collect();
        let (mut places, mut groups) = (BTreeMap::new(), Vec::<(Vec<String>, Vec<&Row>)>::new());
        for row in &self.points {
            let setting: Vec<String> = kept.iter().map(|&i| setting(&row.values[i])).collect();
            let place = *places.entry(setting.clone()).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), (setting, Vec::new()));
            groups[place].1.push(row);
        }
        let figures = SUMMARISED.iter().flat_map(|key| ["median", "min", "max"].map(|which| format!("{key}_{which}")));
        let mut csv = line(kept.iter().map(|&i| paths[i]).chain(["runs", "failed"]).map(text).chain(figures));
        for (setting, rows) in groups {
            let reports: Vec<Value> = rows.into_iter().map(report).collect();
            let failed = reports.iter().filter(|report| report["outcome"] != "completed").count();
            let figures = SUMMARISED.iter().flat_map(|key| {
                let spread = Spread::of(reports.iter().filter_map(|report| score(report, key)).collect());
                spread.map_or_else(Default::default, |x| [x.median, x.low, x.high].map(|x| format!("{x:?}")))
            });
            csv += &line(setting.into_iter().chain([reports.len(), failed].map(|n| n.to_string())).chain(figures));
        }
        csv
    }
}

fn report(row: &Row) -> Value {
    serde_json::to_value(&row.report).unwrap_or_default()
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",") + "\n"
}

/// A varied value, the same whether or not it has been through JavaScript, which writes 10.0 as 10.
fn setting(value: &Value) -> String {
    cell(&whole_numbers(value.clone()))
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.to_string(),
        Value::String(words) => text(words),
        other => text(&other.to_string()),
    }
}

/// Quoted where it must be, and marked as text where a spreadsheet would take it for a formula.
fn text(words: &str) -> String {
    let mark = if words.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if words.contains([',', '"', '\n', '\r']) {
        return format!("\"{mark}{}\"", words.replace('"', "\"\""));
    }
    format!("{mark}{words}")
}
