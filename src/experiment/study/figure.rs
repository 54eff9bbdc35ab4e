//! The median and spread of a figure over seeds. A failed run is ranked last, never left out.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::experiment::Outcome;

/// The figure `key` of a report, as it ranks; none where it does not apply.
///
/// A time that a failed training never reached is 0. An error that it never got to, or the error of a path that broke
/// off, is infinite.
pub fn score(report: &Value, key: &str) -> Option<f64> {
    rank(key, Outcome::deserialize(&report["outcome"]).unwrap_or(Outcome::Diverged), report[key].as_f64())
}

fn rank(key: &str, outcome: Outcome, value: Option<f64>) -> Option<f64> {
    match key {
        _ if outcome == Outcome::Completed => value,
        "t_valid" | "t_reached" => value.or(Some(0.0)),
        _ if key.starts_with("max_") || key.starts_with("holdout_") => Some(f64::INFINITY),
        _ => value.or((outcome == Outcome::TrainingFailed).then_some(f64::INFINITY)),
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

/// One figure of the report over several seeds. A failed run can make a number infinite, which JSON writes as `null`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "Spread"))]
pub struct Figure {
    /// The middle one, or the mean of the middle two.
    #[cfg_attr(feature = "types", ts(type = "number | null"))]
    pub median: f64,
    /// The least.
    #[cfg_attr(feature = "types", ts(type = "number | null"))]
    pub min: f64,
    /// The greatest.
    #[cfg_attr(feature = "types", ts(type = "number | null"))]
    pub max: f64,
    /// The runs behind these numbers: those that have the figure, and those that failed.
    pub seeds: usize,
    /// How many of them failed.
    pub failed: usize,
}

impl Figure {
    /// From each run's outcome and its value of the figure `key`; none where the figure does not apply.
    pub(crate) fn of(key: &str, runs: &[(Outcome, Option<f64>)]) -> Option<Self> {
        let applies = runs.iter().any(|(_, value)| value.is_some());
        let (mut scores, mut failed) = (Vec::new(), 0);
        for &(outcome, value) in runs {
            let broke = outcome != Outcome::Completed;
            if let Some(score) = rank(key, outcome, value).or((broke && applies).then_some(f64::INFINITY)) {
                scores.push(score);
                failed += usize::from(broke);
            }
        }
        let seeds = scores.len();
        Spread::of(scores).map(|Spread { low, median, high }| Self { median, min: low, max: high, seeds, failed })
    }
}
