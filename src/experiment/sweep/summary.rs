//! The median and spread of a figure over seeds. A failed run is ranked last, never left out.

use serde_json::Value;

/// The figure `key` of a report, as it ranks; none where it does not apply.
///
/// A time that a failed training never reached is 0. An error that it never got to, or the largest error of a path
/// that broke off, is infinite.
pub fn score(report: &Value, key: &str) -> Option<f64> {
    let (outcome, value) = (&report["outcome"], report[key].as_f64());
    match key {
        _ if outcome == "completed" => value,
        "t_valid" | "t_reached" => value.or(Some(0.0)),
        _ if key.starts_with("max_") => Some(f64::INFINITY),
        _ => value.or((outcome == "training_failed").then_some(f64::INFINITY)),
    }
}

/// The median and the extremes of some scores.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    /// The least.
    pub low: f64,
    /// The middle one, or the mean of the middle two.
    pub median: f64,
    /// The greatest.
    pub high: f64,
}

impl Spread {
    /// None if there are no scores.
    pub fn of(mut scores: Vec<f64>) -> Option<Self> {
        scores.sort_unstable_by(f64::total_cmp);
        let (&low, &high, count) = (scores.first()?, scores.last()?, scores.len());
        Some(Self { low, median: scores[(count - 1) / 2].midpoint(scores[count / 2]), high })
    }
}
