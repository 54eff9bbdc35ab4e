//! Cutting a table into runs, where a run column changes or the time starts again.

use super::{Layout, Role, Track};
use crate::data::table::{Table, rises_and_falls};
use crate::error::{Error, Result};

/// A shorter run cannot be smoothed and still leave rows to predict.
const MIN_ROWS: usize = 20;

/// The runs, with the columns `[positions, velocities]`. Times are the time column, or the row number, times `step`.
pub fn split(
    table: &Table,
    layout: &Layout,
    step: f64,
    [positions, velocities]: [&[usize]; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<Track>> {
    let column = |i: usize| &table.columns[i].values[..];
    let times = layout.time().map(column);
    let time = |row: usize| step * times.map_or(row as f64, |times| times[row]);
    let labels: Vec<&[f64]> = layout.with(Role::Run).map(column).collect();

    let filled = |row: usize| positions.iter().filter(|&&i| column(i)[row].is_finite()).count();
    let complete = |&row: &usize| time(row).is_finite() && filled(row) == positions.len();
    let mut rows: Vec<usize> = (0..table.rows()).filter(complete).collect();
    let blank = (0..table.rows()).filter(|&row| filled(row) == 0 && !time(row).is_finite()).count();
    let incomplete = table.rows() - blank - rows.len();
    if times.map(rises_and_falls).is_some_and(|(rises, falls)| falls > rises) {
        rows.reverse();
    }
    let same_run =
        |a: usize, b: usize| labels.iter().all(|label| label[a] == label[b] || label[b].is_nan() || label[a].is_nan());
    let count = rows.len();
    rows.dedup_by(|later, earlier| time(*later) == time(*earlier) && same_run(*earlier, *later));
    let repeated = count - rows.len();
    if repeated > rows.len() / 2 {
        let message = "most times occur in several rows; save the time with more digits, or, if the rows are of \
                       different bodies, add a column \"body\" that says which";
        return Err(Error::File(message.into()));
    }

    let (long, short): (Vec<&[usize]>, Vec<&[usize]>) =
        rows.chunk_by(|&a, &b| time(b) > time(a) && same_run(a, b)).partition(|run| run.len() >= MIN_ROWS);
    if long.is_empty() {
        let longest = short.iter().map(|run| run.len()).max().unwrap_or(0);
        return Err(Error::File(format!(
            "the longest run has {longest} complete rows at rising times, and {MIN_ROWS} are needed; record for longer, \
             sort the rows by time, or ignore columns that are mostly empty"
        )));
    }
    for (count, what) in [
        (incomplete, "Rows without a time or without a coordinate were skipped".to_owned()),
        (repeated, "Rows that repeat the time before them were skipped".to_owned()),
        (short.len(), format!("Runs of fewer than {MIN_ROWS} rows were skipped")),
    ] {
        if count > 0 {
            warnings.push(format!("{what}: {count}."));
        }
    }
    let track = |rows: &[usize]| {
        let take =
            |columns: &[usize]| columns.iter().map(|&i| rows.iter().map(|&row| column(i)[row]).collect()).collect();
        Track { t: rows.iter().map(|&row| time(row)).collect(), q: take(positions), v: take(velocities) }
    };
    Ok(long.into_iter().map(track).collect())
}
