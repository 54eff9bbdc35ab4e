//! One time from several columns: whole seconds with their fraction, or a clock for each coordinate.

use super::columns::{Column, Table, check_shape};
use super::quantity::{self, Kind};
use super::{Role, units};
use crate::error::Result;
use crate::statistics::range;

/// The words for a fraction of a second, and how many make one.
const FRACTIONS: [(&str, f64); 3] = [
    ("ns nsec nsecs nano nanos nanosec nanosecs nanosecond nanoseconds", 1e9),
    ("us µs usec usecs micro micros microsec microsecond microseconds", 1e6),
    ("ms msec msecs milli millis millisec millisecond milliseconds", 1e3),
];

/// Adds to a time in whole seconds the column beside it that counts their fraction, and to a date its time of day.
pub fn join(table: &mut Table) {
    let columns = &table.columns;
    let beside = |i: usize| [i + 1, i.wrapping_sub(1)].into_iter().filter(|&j| j < columns.len()).map(move |j| (i, j));
    let pairs = (0..columns.len()).filter(|&i| columns[i].kind() == Kind::Time).flat_map(beside);
    let Some((whole, part, parts)) = pairs.filter_map(|(i, j)| Some((i, j, parts(&columns[i], &columns[j])?))).next()
    else {
        return;
    };
    let added = table.columns[part].values.clone();
    table.columns[whole].values.iter_mut().zip(added).for_each(|(time, part)| *time += part / parts);
    table.columns[whole].unit.get_or_insert_with(|| "s".into());
    table.columns[part].spent_as = Some(Role::Ignore);
    let [whole, part] = [whole, part].map(|i| &table.columns[i].quantity);
    table.warnings.push(format!("The time is \"{whole}\" and \"{part}\" together."));
}

/// How many of `part` make one of `whole`, if it counts on within it.
fn parts(whole: &Column, part: &Column) -> Option<f64> {
    let is_whole = |column: &Column| column.values.iter().all(|x| x.fract() == 0.0 || x.is_nan());
    if !part.labels.is_empty() || !matches!(part.kind(), Kind::Time | Kind::Unknown) || !is_whole(whole) {
        return None;
    }
    let (low, high) = range(&part.values);
    let steps = || whole.values.windows(2).zip(part.values.windows(2)).map(|(a, b)| (a[1] - a[0], b[1] - b[0]));
    // It starts again just where the other moves on.
    let carries =
        steps().all(|(own, part)| (own > 0.0) == (part < 0.0) || own < 0.0) && steps().any(|step| step.0 > 0.0);
    let words = [quantity::words(&part.quantity), Vec::from_iter(part.unit.clone())].concat();
    let named = FRACTIONS.iter().find(|(list, _)| words.iter().any(|word| quantity::among(list, word)));
    let is_date = whole.unit.as_deref() == Some("s") && whole.values.iter().all(|x| x % 86_400.0 == 0.0 || x.is_nan());
    // A count of milliseconds since the start is a clock of its own.
    let fits = |parts: &f64| low >= 0.0 && high > low && high < *parts && is_whole(part);
    match named {
        _ if is_date && carries && low >= 0.0 && high < 86_400.0 => Some(1.0),
        Some((_, parts)) => Some(*parts).filter(fits),
        None => [1e3, 1e6, 1e9].into_iter().find(fits).filter(|parts| carries && high > 0.5 * parts),
    }
}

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
    let runs_with_first = |&clock: &usize| {
        let (low, high) = range(&columns[clock].values);
        let [low, high] = [low, high].map(|t| factor(clock) * t);
        let shared = high.min(end) - low.max(start);
        times(clock).filter(|t| !t.is_nan()).is_sorted() && shared > 0.3 * (end - start).max(high - low)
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
    table.columns = (0..columns.len()).map(placed).collect();
    table.format += &format!("; {} clocks", used.len());
    Ok(())
}
