//! One time for coordinates that each have a clock.

use super::columns::{Column, Table, check_shape};
use super::quantity::{self, Kind};
use super::{Role, units};
use crate::error::Result;
use crate::statistics::range;

/// Gives columns that have clocks of their own one time, with a row wherever any of them has a value.
pub fn merge(table: &mut Table) -> Result<()> {
    let columns = &table.columns;
    let is_clock = |&i: &usize| columns[i].kind() == Kind::Time && columns[i].spent_as.is_none();
    let clocks: Vec<usize> = (0..columns.len()).filter(is_clock).collect();
    if clocks.len() < 2 {
        return Ok(());
    }
    // The clock that is named after it, as `time_x` is after `x`, or else the nearest on its left.
    let clock_of = |i: usize| {
        let own = quantity::words(&columns[i].quantity);
        let names = |&&clock: &&usize| {
            let words = quantity::words(&columns[clock].quantity);
            !own.is_empty() && own.iter().all(|word| words.contains(word))
        };
        *clocks.iter().find(names).or(clocks.iter().rfind(|&&clock| clock < i)).unwrap_or(&clocks[0])
    };
    let owners: Vec<usize> = (0..columns.len()).map(|i| if is_clock(&i) { i } else { clock_of(i) }).collect();
    let measures = |i: usize| !is_clock(&i) && !matches!(columns[i].kind(), Kind::Run | Kind::Frame | Kind::Body);
    let used: Vec<usize> =
        clocks.iter().copied().filter(|&clock| (0..owners.len()).any(|i| owners[i] == clock && measures(i))).collect();
    let [first, _, ..] = used[..] else { return Ok(()) };
    let factor =
        |clock: usize| units::factor(columns[clock].unit.as_deref(), columns[first].unit.as_deref()).unwrap_or(1.0);
    let times = |clock: usize| {
        let factor = factor(clock);
        columns[clock].values.iter().map(move |t| factor * t)
    };
    let (start, end) = range(&columns[first].values);
    let repeats = |clock: usize| columns[clock].values.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let runs_with_first = |&clock: &usize| {
        let (low, high) = range(&columns[clock].values);
        let [low, high] = [low, high].map(|t| factor(clock) * t);
        let shared = high.min(end) - low.max(start);
        times(clock).filter(|t| !t.is_nan()).is_sorted()
            && 50 * repeats(clock) < table.rows()
            && shared > 0.3 * (end - start).max(high - low)
    };
    let differs = |&clock: &usize| times(clock).zip(times(first)).any(|(a, b)| (a - b).abs() > 1e-9 * (end - start));
    if !used.iter().all(runs_with_first) || !used.iter().any(differs) {
        return Ok(());
    }
    let mut all: Vec<f64> = used.iter().flat_map(|&clock| times(clock)).filter(|t| !t.is_nan()).collect();
    all.sort_by(f64::total_cmp);
    all.dedup();
    check_shape(all.len(), columns.len())?;
    let placed = |i: usize| {
        let mut values = vec![f64::NAN; all.len()];
        for (t, &value) in times(if used.contains(&owners[i]) { owners[i] } else { first }).zip(&columns[i].values) {
            if !t.is_nan() {
                values[all.partition_point(|&other| other < t)] = value;
            }
        }
        let spent_as = if used.contains(&i) && i != first { Some(Role::Ignore) } else { columns[i].spent_as };
        Column { spent_as, ..columns[i].with_values(if i == first { all.clone() } else { values }) }
    };
    let repeated: usize = used.iter().map(|&clock| repeats(clock)).sum();
    table.columns = (0..columns.len()).map(placed).collect();
    table
        .warnings
        .extend((repeated > 0).then(|| format!("Values whose clock repeats a time were skipped: {repeated}.")));
    table.format += &format!("; {} clocks", used.len());
    Ok(())
}
