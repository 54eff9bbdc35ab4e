//! Cutting a table into runs, where a run column changes or the time starts again.

use std::sync::Arc;

use super::columns::{Table, rises_and_falls};
use super::{Layout, Role, deviations};
use crate::error::{Error, Result};
use crate::recording::Series;

/// The rows that a run needs, and those that it needs beside longer ones.
const MIN_ROWS: [usize; 2] = [8, 20];

/// The fewest rows of a run that is kept, among runs of these lengths. Scraps beside long runs are left out.
pub fn least_rows(lengths: impl Iterator<Item = usize> + Clone) -> usize {
    let [all, long] = MIN_ROWS.map(|least| lengths.clone().filter(|&rows| rows >= least).sum::<usize>());
    MIN_ROWS[usize::from(long > 0 && 5 * long >= 4 * all)]
}

/// Each run's series of these columns, each perhaps with a column of deviations. Times are `times`, or the row
/// number, times `step`. A row counts if it has a time and a value in any of them.
pub fn split(
    table: &Table,
    layout: &Layout,
    (times, step): (Option<&[f64]>, f64),
    (columns, stated): (&[usize], &[Option<usize>]),
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<Series>>> {
    let column = |i: usize| &table.columns[i].values[..];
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
    if repeated > rows.len() / 2 && !rows.is_empty() {
        let message = "most times occur in several rows, whose positions jump to and fro; if the rows are of different \
                       bodies or trials, give the column that says which the role \"body\", or add one";
        return Err(Error::field("system.columns", message));
    }

    let all: Vec<&[usize]> = rows.chunk_by(|&a, &b| time(b) >= time(a) && same_run(a, b)).collect();
    let least = least_rows(all.iter().map(|run| run.len()));
    let (long, short): (Vec<&[usize]>, Vec<&[usize]>) = all.into_iter().partition(|run| run.len() >= least);
    if long.is_empty() {
        let longest = short.iter().map(|run| run.len()).max().unwrap_or(0);
        return Err(Error::File(format!(
            "the longest run has {longest} rows at rising times, and {least} are needed; record for longer, or sort \
             the rows by time"
        )));
    }
    for (count, what) in [
        (unusable, "Rows without a time or without a coordinate were skipped".to_owned()),
        (repeated, "Rows that repeat the time before them were skipped".to_owned()),
        (short.len(), format!("Runs of fewer than {least} rows were skipped")),
    ] {
        if count > 0 {
            warnings.push(format!("{what}: {count}."));
        }
    }
    let run = |rows: &[usize]| {
        let every: Arc<[f64]> = rows.iter().map(|&row| time(row)).collect();
        let series = |(&i, stated): (&usize, &Option<usize>)| {
            let mut own: Vec<usize> = rows.iter().copied().filter(|&row| column(i)[row].is_finite()).collect();
            own.dedup_by(|later, earlier| time(*later) == time(*earlier));
            let t = if own.len() == rows.len() { every.clone() } else { own.iter().map(|&row| time(row)).collect() };
            let deviations = stated.and_then(|j| deviations::filled(own.iter().map(|&row| column(j)[row])));
            Series { t, values: own.iter().map(|&row| column(i)[row]).collect(), deviations }
        };
        columns.iter().zip(stated).map(series).collect()
    };
    Ok(long.into_iter().map(run).collect())
}
