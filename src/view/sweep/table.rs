//! Every run in a table that sorts by any column, a page at a time.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::run::{FIGURES, Run, score_name};
use crate::view::fields::Field;
use crate::view::words::count;

const PAGE: usize = 12;

/// Which rows are wanted.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Paging {
    /// The heading of the column to sort by, if any.
    pub sort: String,
    /// The direction.
    pub falling: bool,
    /// From 0.
    pub page: usize,
}

/// One page of the table.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "RunTable"))]
pub struct Table {
    /// The varied fields, the outcome, and some figures.
    pub headings: Vec<String>,
    /// The page's rows.
    pub rows: Vec<TableRow>,
    /// Which page it is, from 0.
    pub page: usize,
    /// Of how many.
    pub pages: usize,
    /// The same in words.
    pub range: String,
}

/// A run.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct TableRow {
    /// Its place among the sweep's points.
    pub point: usize,
    /// The values of the varied fields.
    pub settings: Vec<String>,
    /// How it ended.
    pub outcome: &'static str,
    /// Why, if it failed.
    pub failure: Option<String>,
    /// The figures.
    pub scores: Vec<String>,
}

/// Numbers come before anything else.
fn compare(a: &Value, b: &Value) -> Ordering {
    match (a.as_f64(), b.as_f64()) {
        (Some(a), Some(b)) => a.total_cmp(&b),
        (x, y) => y.is_some().cmp(&x.is_some()).then_with(|| a.to_string().cmp(&b.to_string())),
    }
}

impl Table {
    /// `points` has each point's values of the `fields`.
    pub(super) fn new(
        runs: &[&Run],
        fields: &[Field],
        points: &[Vec<Value>],
        figures: &[usize],
        paging: &Paging,
    ) -> Self {
        let names = fields.iter().map(|field| field.short.as_str()).chain(["Outcome"]);
        let headings: Vec<String> = names.chain(figures.iter().map(|&i| FIGURES[i].1)).map(str::to_owned).collect();
        let mut sorted = runs.to_vec();
        if let Some(column) = headings.iter().position(|heading| *heading == paging.sort) {
            let rising = |a: &Run, b: &Run| match column.checked_sub(fields.len()) {
                None => compare(&points[a.point][column], &points[b.point][column]),
                Some(0) => a.outcome_name().cmp(b.outcome_name()),
                Some(i) => {
                    let [a, b] = [a, b].map(|run| run.scores[figures[i - 1]].unwrap_or(f64::NAN));
                    a.total_cmp(&b)
                }
            };
            sorted.sort_by(|a, b| if paging.falling { rising(b, a) } else { rising(a, b) });
        }
        let pages = sorted.len().div_ceil(PAGE).max(1);
        let page = paging.page.min(pages - 1);
        let row = |run: &&Run| TableRow {
            point: run.point,
            settings: fields.iter().zip(&points[run.point]).map(|(field, value)| field.name_of(value)).collect(),
            outcome: run.outcome_name(),
            failure: run.has_failed().then(|| run.message.clone().unwrap_or_default()),
            scores: figures.iter().map(|&i| score_name(run.scores[i].unwrap_or(f64::NAN), 3)).collect(),
        };
        let rows: Vec<TableRow> = sorted.iter().skip(page * PAGE).take(PAGE).map(row).collect();
        let [first, last, all] =
            [(page * PAGE + 1).min(sorted.len()), page * PAGE + rows.len(), sorted.len()].map(|n| count(n as f64));
        Self { headings, rows, page, pages, range: format!("{first}–{last} of {all}") }
    }
}
