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

pub fn cut(recording: &mut Recording, choices: &DataFile, may_find: bool) -> Result<()> {
    let (order, count) = (recording.coordinates(), recording.runs.len());
    let given = [each("system.from", choices.from.as_ref(), count)?, each("system.to", choices.to.as_ref(), count)?];
    let (inputs, mut said) = (recording.inputs(), Vec::new());
    for run in 0..count {
        let (low, high) = whole(order.iter().map(|&i| &recording.runs[run][i]));
        // A body that rests while its drive changes is sticking, and that is part of its law.
        let find = || {
            let all: Vec<&Series> = movers(recording, &order, run)
                .into_iter()
                .chain(inputs.iter().map(|&i| &recording.runs[run][i]))
                .collect();
            rest::free(
                all.first().filter(|_| all.len() > inputs.len())?,
                &all[1..],
                order.len() == 1 && inputs.is_empty(),
            )
        };
        let found = may_find.then(find).flatten();
        // An end that is found gives way to those that are given.
        let counts =
            |end: &f64| given[0][run].is_none_or(|from| from < *end) && given[1][run].is_none_or(|to| *end < to);
        let found = [0, 1]
            .map(|side| found.and_then(|ends| ends[side]).filter(|end| counts(end) && given[side][run].is_none()));
        let [from, to] = [(0, low), (1, high)].map(|(side, end)| given[side][run].or(found[side]).unwrap_or(end));
        if from <= low && to >= high {
            continue;
        }
        let series = &mut recording.runs[run];
        let parts = |&i: &usize| {
            [series[i].keeping(|t| t <= from && from > low), series[i].keeping(|t| t >= to && to < high)].map(outline)
        };
        recording.trimmed.push(Trimmed {
            run,
            rows: series[order[0]].t.iter().filter(|t| !(from..=to).contains(t)).count(),
            whole: [low, high],
            parts: order.iter().map(parts).collect(),
        });
        for (series, _) in series.iter_mut().zip(&recording.channels).filter(|pair| pair.1.role != ChannelRole::Input) {
            *series = series.keeping(|t| (from..=to).contains(&t));
        }
        if found != [None; 2] {
            let digits = 4 + (low.abs().max(high.abs()) / (high - low)).log10().clamp(0.0, 12.0) as usize;
            let sides = ["before", "after"].into_iter().zip(found);
            let sides: Vec<String> =
                sides.filter_map(|(side, end)| Some(format!("{side} t = {}", rounded(end?, digits)))).collect();
            said.push(sides.join(" and ") + &if count > 1 { format!(" in run {}", run + 1) } else { String::new() });
        }
    }
    check_rows(recording, &given)?;
    if !said.is_empty() {
        let more =
            if said.len() > LISTED { format!("; and likewise in {} more", said.len() - LISTED) } else { String::new() };
        let listed = said[..said.len().min(LISTED)].join("; ");
        recording
            .warnings
            .push(format!("Rows in which the body is held, pushed or at rest were left out: those {listed}{more}."));
        recording.is_mended = true;
    }
    Ok(())
}

/// Refuses given ends that leave a run so short that it would be skipped.
fn check_rows(recording: &Recording, given: &[Vec<Option<f64>>; 2]) -> Result<()> {
    let order = recording.coordinates();
    let rows = |run: usize| order.iter().map(|&i| recording.runs[run][i].t.len()).min().unwrap_or(0);
    let least = least_rows((0..recording.runs.len()).map(rows));
    let is_short = |own: &&Trimmed| rows(own.run) < least && given.iter().any(|side| side[own.run].is_some());
    let Some(&Trimmed { run, whole, .. }) = recording.trimmed.iter().find(is_short) else { return Ok(()) };
    let [start, end] = whole.map(|time| rounded(time, 12));
    let message =
        format!("run {} keeps {} rows, and {least} are needed; its times go from {start} to {end}", run + 1, rows(run));
    Err(Error::field(if given[0][run].is_some() { "system.from" } else { "system.to" }, message))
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
