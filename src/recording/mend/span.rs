//! Cuts each run down to its free motion: as the user says, or else as it is found.

use std::collections::BTreeSet;

use super::rest;
use crate::error::{Error, Result, rounded};
use crate::recording::table::{DataFile, Ends, least_rows};
use crate::recording::{ChannelRole, Recording, Series, Trimmed};
use crate::statistics::{peaks, range};

/// The most points that are kept of a part that is cut off, to show it.
const SHOWN: usize = 400;
/// The most runs whose ends a warning lists.
const LISTED: usize = 4;

/// Where a run begins and where it ends. None is its own end.
type Limits = [Option<f64>; 2];

/// Without `may_find`, only the ends that are given count.
pub fn cut(recording: &mut Recording, choices: &DataFile, may_find: bool) -> Result<()> {
    let (order, count) = (recording.coordinates(), recording.runs.len());
    let [from, to] =
        [each("system.from", choices.from.as_ref(), count)?, each("system.to", choices.to.as_ref(), count)?];
    let (given, mut said): (Vec<Limits>, _) = (from.into_iter().zip(to).map(Limits::from).collect(), Vec::new());
    for (run, &[from, to]) in given.iter().enumerate() {
        let [start, end] = may_find.then(|| find(recording, &order, run)).flatten().unwrap_or_default();
        // An end that is found gives way to those that are given.
        let start = start.filter(|&start| from.is_none() && to.is_none_or(|to| start < to));
        let end = end.filter(|&end| to.is_none() && from.is_none_or(|from| from < end));
        let whole = trim(recording, &order, run, [from.or(start), to.or(end)]);
        if start.or(end).is_some() {
            said.push(
                describe([start, end], whole) + &if count > 1 { format!(" in run {}", run + 1) } else { String::new() },
            );
        }
    }
    if !said.is_empty() {
        let more =
            if said.len() > LISTED { format!("; and likewise in {} more", said.len() - LISTED) } else { String::new() };
        let listed = said[..said.len().min(LISTED)].join("; ");
        recording
            .warnings
            .push(format!("Rows in which the body is held, pushed or at rest were left out: those {listed}{more}."));
        recording.is_mended = true;
    }
    check_rows(recording, &given)
}

/// A body that rests while its drive changes is sticking, and that is part of its law. So the inputs must be still too.
fn find(recording: &Recording, order: &[usize], run: usize) -> Option<Limits> {
    let (movers, inputs) = (movers(recording, order, run), recording.inputs());
    let (main, others) = movers.split_first()?;
    let others: Vec<&Series> = others.iter().copied().chain(inputs.iter().map(|&i| &recording.runs[run][i])).collect();
    rest::free(main, &others, order.len() == 1 && inputs.is_empty())
}

/// Keeps a run's samples within the limits, and all of its inputs. Gives the first and the last time that it had.
fn trim(recording: &mut Recording, order: &[usize], run: usize, [from, to]: Limits) -> [f64; 2] {
    let series = &mut recording.runs[run];
    let (low, high) = whole(order.iter().map(|&i| &series[i]));
    let (from, to) = (from.unwrap_or(low), to.unwrap_or(high));
    if from > low || to < high {
        let parts = |&i: &usize| {
            [series[i].keeping(|t| t <= from && from > low), series[i].keeping(|t| t >= to && to < high)].map(outline)
        };
        let rows = series[order[0]].t.iter().filter(|t| !(from..=to).contains(t)).count();
        recording.trimmed.push(Trimmed { run, rows, whole: [low, high], parts: order.iter().map(parts).collect() });
        for (series, _) in series.iter_mut().zip(&recording.channels).filter(|pair| pair.1.role != ChannelRole::Input) {
            *series = series.keeping(|t| (from..=to).contains(&t));
        }
    }
    [low, high]
}

/// Such as "before t = 5.1", with the digits that tell times of this run apart.
fn describe(found: Limits, [low, high]: [f64; 2]) -> String {
    let digits = 4 + (low.abs().max(high.abs()) / (high - low)).log10().clamp(0.0, 12.0) as usize;
    let side = |(side, end): (&str, Option<f64>)| Some(format!("{side} t = {}", rounded(end?, digits)));
    ["before", "after"].into_iter().zip(found).filter_map(side).collect::<Vec<_>>().join(" and ")
}

/// Refuses given ends that leave a run so short that it would be skipped.
fn check_rows(recording: &Recording, given: &[Limits]) -> Result<()> {
    let order = recording.coordinates();
    let rows = |run: usize| order.iter().map(|&i| recording.runs[run][i].t.len()).min().unwrap_or(0);
    let least = least_rows((0..recording.runs.len()).map(rows));
    let is_short = |own: &&Trimmed| rows(own.run) < least && given[own.run] != [None; 2];
    let Some(&Trimmed { run, whole, .. }) = recording.trimmed.iter().find(is_short) else { return Ok(()) };
    let [start, end] = whole.map(|time| rounded(time, 12));
    let message =
        format!("run {} keeps {} rows, and {least} are needed; its times go from {start} to {end}", run + 1, rows(run));
    Err(Error::field(if given[run][0].is_some() { "system.from" } else { "system.to" }, message))
}

/// One for each run.
fn each(path: &str, ends: Option<&Ends>, runs: usize) -> Result<Vec<Option<f64>>> {
    match ends {
        None => Ok(vec![None; runs]),
        Some(&Ends::All(time)) => Ok(vec![Some(time); runs]),
        Some(Ends::Each(times)) if times.len() == runs => Ok(times.clone()),
        Some(Ends::Each(times)) => Err(Error::field(
            path,
            format!("it has {} times and the file has {runs} runs; give one for each", times.len()),
        )),
    }
}

fn whole<'a>(all: impl Iterator<Item = &'a Series>) -> (f64, f64) {
    range(&all.flat_map(|series| series.t.first().into_iter().chain(series.t.last())).copied().collect::<Vec<_>>())
}

/// A run's coordinates, the widest first, without lengths that hardly move beside another in their unit.
fn movers<'a>(recording: &'a Recording, order: &[usize], run: usize) -> Vec<&'a Series> {
    let width = |&i: &usize| (i, range(&recording.runs[run][i].values));
    let mut widths: Vec<(usize, f64)> = order.iter().map(width).map(|(i, (low, high))| (i, high - low)).collect();
    widths.sort_by(|a, b| b.1.total_cmp(&a.1));
    let unit = |i: usize| &recording.channels[i].unit;
    let moves =
        |&&(i, width): &&(usize, f64)| widths.iter().all(|&(j, other)| unit(j) != unit(i) || width >= 0.3 * other);
    let is_angle = |i: usize| recording.channels[i].turn().is_some();
    widths.iter().filter(|own| is_angle(own.0) || moves(own)).map(|&(i, _)| &recording.runs[run][i]).collect()
}

/// Its peaks and its two ends.
fn outline(series: Series) -> Series {
    let ends = series.t.len().checked_sub(1).into_iter().flat_map(|last| [0, last]);
    series.at_rows(peaks(&series.values, SHOWN).chain(ends).collect::<BTreeSet<usize>>().into_iter())
}
