//! Cutting a table into runs, where a run column changes or the time starts again.

use std::sync::Arc;

use super::columns::{Table, rises_and_falls};
use super::{Layout, Role};
use crate::error::{Error, Result};
use crate::recording::Series;

/// A shorter run cannot be smoothed and still leave rows to predict.
pub const MIN_ROWS: usize = 20;

/// Each run's series of these columns. Times are the time column, or the row number, times
/// `step`. A row counts if it has a time and a value in any of them.
pub fn split(
    table: &Table,
    layout: &Layout,
    step: f64,
    columns: &[usize],
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Series>>> {
    let column = |i: usize| &table.columns[i].values[..];
    let times = layout.time().map(column);
    let time = |row: usize| step * times.map_or(row as f64, |times| times[row]);
    let labels: Vec<&[f64]> = layout.with(Role::Run).map(column).collect();

    let measured = |row: usize| columns.iter().any(|&i| column(i)[row].is_finite());
    let mut rows: Vec<usize> = (0..table.rows()).filter(|&row| time(row).is_finite() && measured(row)).collect();
    let unusable = (0..table.rows()).filter(|&row| time(row).is_finite() != measured(row)).count();
    if times.map(rises_and_falls).is_some_and(|(rises, falls)| falls > rises) {
        rows.reverse();
    }
    let same_run =
        |a: usize, b: usize| labels.iter().all(|label| label[a] == label[b] || label[b].is_nan() || label[a].is_nan());
    // Two sensors may each write a row of their own at one time. That repeats nothing.
    let adds = |later: usize, earlier: usize| {
        columns.iter().any(|&i| column(i)[later].is_finite() && !column(i)[earlier].is_finite())
    };
    let count = rows.len();
    rows.dedup_by(|&mut later, &mut earlier| {
        time(later) == time(earlier) && same_run(earlier, later) && !adds(later, earlier)
    });
    let repeated = count - rows.len();
    if repeated > rows.len() / 2 {
        let message = "most times occur in several rows; save the time with more digits, or, if the rows are of \
                       different bodies, add a column \"body\" that says which";
        return Err(Error::File(message.into()));
    }

    let (long, short): (Vec<&[usize]>, Vec<&[usize]>) =
        rows.chunk_by(|&a, &b| time(b) >= time(a) && same_run(a, b)).partition(|run| run.len() >= MIN_ROWS);
    if long.is_empty() {
        let longest = short.iter().map(|run| run.len()).max().unwrap_or(0);
        return Err(Error::File(format!(
            "the longest run has {longest} rows at rising times, and {MIN_ROWS} are needed; record for longer, or sort \
             the rows by time"
        )));
    }
    for (count, what) in [
        (unusable, "Rows without a time or without a coordinate were skipped".to_owned()),
        (repeated, "Rows that repeat the time before them were skipped".to_owned()),
        (short.len(), format!("Runs of fewer than {MIN_ROWS} rows were skipped")),
    ] {
        if count > 0 {
            warnings.push(format!("{what}: {count}."));
        }
    }
    let run = |rows: &[usize]| {
        let every: Arc<[f64]> = rows.iter().map(|&row| time(row)).collect();
        let series = |&i: &usize| {
            let mut own: Vec<usize> = rows.iter().copied().filter(|&row| column(i)[row].is_finite()).collect();
            own.dedup_by(|later, earlier| time(*later) == time(*earlier));
            let t = if own.len() == rows.len() { every.clone() } else { own.iter().map(|&row| time(row)).collect() };
            Series { t, values: own.iter().map(|&row| column(i)[row]).collect(), deviations: None }
        };
        columns.iter().map(series).collect()
    };
    Ok(long.into_iter().map(run).collect())
}
