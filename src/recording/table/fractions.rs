//! One time from two columns: whole seconds and their fraction, or a date and a time of day.

use super::Role;
use super::columns::{Column, Table};
use super::quantity::{self, Kind};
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
        return table
            .columns
            .iter_mut()
            .filter(|own| own.kind() == Kind::Time && own.unit.as_deref() == Some("s"))
            .for_each(pass_midnight);
    };
    let added = table.columns[part].values.clone();
    table.columns[whole].values.iter_mut().zip(added).for_each(|(time, part)| *time += part / parts);
    table.columns[whole].unit.get_or_insert_with(|| "s".into());
    table.columns[part].spent_as = Some(Role::Ignore);
    let [whole, part] = [whole, part].map(|i| &table.columns[i].quantity);
    table.warnings.push(format!("The time is \"{whole}\" and \"{part}\" together."));
}

/// A time of day without a date goes on into the next day.
fn pass_midnight(Column { values, .. }: &mut Column) {
    let (mut days, mut before) = (0.0, 0.0);
    for time in values.iter_mut().filter(|time| !time.is_nan()) {
        days += f64::from(
            (82_800.0..86_400.0).contains(&before) && (0.0..3600.0).contains(time) && *time + 86_400.0 - before < 600.0,
        );
        (before, *time) = (*time, *time + 86_400.0 * days);
    }
}

/// How many of `part` make one of `whole`, if it counts on within it.
fn parts(whole: &Column, part: &Column) -> Option<f64> {
    let is_whole = |column: &Column| column.values.iter().all(|x| x.fract() == 0.0 || x.is_nan());
    let is_in_seconds = whole.unit.as_deref().is_none_or(|unit| quantity::among("s sec", unit));
    if !part.labels.is_empty()
        || !matches!(part.kind(), Kind::Time | Kind::Unknown)
        || !is_in_seconds
        || !is_whole(whole)
    {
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
        // A latency in milliseconds has a name of its own.
        Some((list, parts)) => {
            let shared = quantity::words(&whole.quantity);
            let is_bare =
                quantity::words(&part.quantity).iter().all(|word| quantity::among(list, word) || shared.contains(word));
            Some(*parts).filter(|parts| (is_bare || carries) && fits(parts))
        }
        None => [1e3, 1e6, 1e9].into_iter().find(fits).filter(|parts| carries && high > 0.5 * parts),
    }
}
