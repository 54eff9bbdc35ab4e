//! A study's main figures in words: each median, and under it the range over the seeds.

use serde::Serialize;

use super::charts::{fixed, per_time_squared};
use crate::experiment::study::{Figure, Side, Summary};
use crate::fit::Reading;
use crate::view::words::{counted, number};

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Tile {
    /// The figure's key in a report, or `free_error`.
    key: &'static str,
    label: &'static str,
    /// None where the median run failed.
    median: Option<f64>,
    /// The same with its unit.
    text: String,
    range: String,
}

/// Writes a value with so many more digits than usual.
type Writer = fn(f64, i32) -> String;

fn figure<'a>(side: &'a Side, key: &str) -> Option<&'a Figure> {
    side.figures.iter().find(|(own, _)| own == key).map(|(_, figure)| figure)
}

/// With as many digits as tell its ends apart.
fn range(&Figure { min, max, seeds, failed, .. }: &Figure, write: Writer) -> String {
    let failures = if failed > 0 { format!(", {failed} failed") } else { String::new() };
    let all = counted(seeds, "seed") + &failures;
    match (0..=8).map(|more| [min, max].map(|end| write(end, more))).find(|[low, high]| low != high) {
        Some([low, _]) if min.is_finite() && !max.is_finite() => format!("{all}: from {low}"),
        Some([low, high]) if min.is_finite() => format!("{all}: {low} to {high}"),
        _ => all,
    }
}

/// A poor fit has only its errors.
pub fn of(reading: &Reading, summary: &Summary, is_poor: bool) -> Vec<Tile> {
    let own = |key| figure(&summary.spread, key);
    let free = summary.spread_without_symmetry.as_ref().and_then(|side| figure(side, "holdout_error"));
    let percent: Writer = |share, more| format!("{}%", number(100.0 * share, 2 + more));
    let per_time = reading.rate_unit.as_ref().map(|rate| format!("/{rate}"));
    let tile = |key, label, figure: Option<&Figure>, write: Writer, unit: Option<String>| {
        let median = Some(figure?.median).filter(|median| median.is_finite());
        let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        let text = median.map_or("failed".into(), |median| write(median, 0) + &unit);
        Some(Tile { key, label, median, text, range: range(figure?, write) })
    };
    let tiles = [
        tile("holdout_error", "Error on the held-out rows", own("holdout_error"), percent, None),
        tile("free_error", "…without the symmetry", free, percent, None),
        tile("period", "Period", own("period"), |x, more| number(x, 4 + more), reading.time_unit.clone()),
        tile("exponent", "Exponent of the force", own("exponent"), fixed, None),
        tile("gm", "GM", own("gm"), |x, more| number(x, 5 + more), per_time_squared(reading, 0, 3)),
        tile("drag", "Drag γ", own("drag"), |x, more| number(x, 3 + more), per_time),
    ];
    tiles.into_iter().flatten().filter(|tile| !is_poor || tile.key.ends_with("_error")).collect()
}
