//! Frames that a camera dropped while its stamps counted on evenly.
//!
//! The path then leaps ahead along itself. Each gap between two rows is tested: is a smooth curve through the rows
//! around it far closer if whole frames are put in, and then as close as anywhere else?

use std::ops::RangeInclusive;

use super::windows::{Path, Shape, Window};
use crate::statistics::{jitter, median, probes, spread};

/// Rows on each side, and coefficients. Narrow windows part drops that are close, and wide ones see through noise.
const POLYNOMIALS: [(usize, usize); 5] = [(4, 4), (5, 6), (8, 6), (8, 8), (13, 8)];
/// The gain in χ² of a clear drop, and of one that counts once the clear ones have gained three times as much.
const GAINS: [f64; 2] = [45.0, 16.0];
/// The most sudden leaps that are tried before a run counts as whole.
const TRIED: usize = 200;
/// The fewest rows of a run, and the most coordinates that are looked at.
const LIMITS: [usize; 2] = [60, 4];
/// Every row is tested in a window whose half, times the rows of the run, is at most this. Else only the leaps are.
const MOST_WORK: usize = 400_000;

/// The time step, and for each missing frame the row after it, in order.
pub fn dropped(t: &[f64], columns: &[&[f64]]) -> Option<(f64, Vec<usize>)> {
    let columns = columns.iter().copied().filter(|y| y.len() >= LIMITS[0] && spread(y) > 0.0);
    let columns: Vec<&[f64]> = columns.take(LIMITS[1]).collect();
    let leaps = Some(leaps(&columns)).filter(|all| !all.is_empty())?;
    let tried = || probes(0..leaps.len(), TRIED).map(|k| leaps[k].clone().take(8));
    if columns.iter().any(|y| bounces(y, tried().flatten())) {
        return None;
    }
    let (step, gaps) = even_step(t)?;
    let mut path = Path { columns, gaps };
    let all = POLYNOMIALS.map(|(half, terms)| Window::new(&path, half, Shape::Polynomial(terms)));
    let finest = all.iter().map(Window::coarseness).fold(f64::INFINITY, f64::min);
    let sees = |window: &Window| window.coarseness() < (2.0 * finest).max(1e-3);
    let mut windows: Vec<Window> = all.into_iter().filter(sees).collect();
    let gain = |row: usize| {
        windows.iter().filter_map(|own| own.test(&path, row, GAINS[0])).fold(0.0, |top, own| own.0.max(top))
    };
    let gains = tried().map(|rows| rows.map(gain).fold(0.0, f64::max));
    if gains.sum::<f64>() < 3.0 * GAINS[0] {
        return None;
    }

    let mut rows: Vec<usize> = windows.iter().flat_map(|window| find(&mut path, &leaps, window, GAINS[0])).collect();
    // Drops within a few rows of each other spoil every window for either alone.
    for near in probes(0..leaps.len(), TRIED).map(|k| &leaps[k]).filter(|near| near.end() - near.start() < 16) {
        let pair = windows.iter().rev().find_map(|window| window.pair(&mut path, near.clone(), GAINS[1]));
        for (row, frames) in pair.into_iter().flatten() {
            path.gaps[row] += frames as f64;
            rows.push(row);
        }
    }
    // At a turning point a drop hardly shows, but the phase of a swing keeps it. Each round lowers the window's noise.
    let waves = |path: &Path| {
        path.swing()
            .filter(|own| own.0 * t.len() <= MOST_WORK)
            .map(|(half, shape)| Window::new(path, half, shape))
            .filter(sees)
    };
    for _ in 0..2 {
        let Some(window) = waves(&path) else { break };
        rows.extend(find(&mut path, &leaps, &window, GAINS[0]));
        settle(&mut path, &mut rows, windows.iter().chain([&window]));
    }
    rows.extend(windows.iter().rev().flat_map(|window| find(&mut path, &leaps, window, GAINS[1])));
    windows.extend(waves(&path));
    settle(&mut path, &mut rows, windows.iter());
    let mut drops: Vec<usize> =
        rows.iter().flat_map(|&row| std::iter::repeat_n(row, path.gaps[row] as usize - 1)).collect();
    drops.sort_unstable();
    (drops.len() * 10 < t.len() && !drops.is_empty()).then_some((step, drops))
}

/// The step that nearly all rows have, and the steps from the row before to each row.
fn even_step(t: &[f64]) -> Option<(f64, Vec<f64>)> {
    let steps = || t.windows(2).map(|pair| pair[1] - pair[0]);
    let typical = median(probes(1..t.len(), 1000).map(|i| t[i] - t[i - 1]));
    let is_even = |step: &f64| (step - typical).abs() < 0.1 * typical;
    let count = steps().filter(is_even).count();
    let step = steps().filter(is_even).sum::<f64>() / count as f64;
    let gaps = [1.0].into_iter().chain(steps().map(|own| if is_even(&own) { 1.0 } else { own / step }));
    (count * 10 >= t.len() * 9).then(|| (step, gaps.collect()))
}

/// The stretches of rows that a column reaches by steps far unlike those around them.
fn leaps(columns: &[&[f64]]) -> Vec<RangeInclusive<usize>> {
    let mut rows = Vec::new();
    for y in columns {
        // A fifth difference, whose noise is √252 times a row's.
        let least = (60.0 * jitter(y, 5)).max(1e-3 * spread(y));
        let leaps = |[a, b, c, d, e, f]: &[f64; 6]| (f - a + 5.0 * (b - e) + 10.0 * (d - c)).abs() > least;
        rows.extend(y.array_windows().zip(3..).filter(|(rows, _)| leaps(rows)).map(|(_, row)| row));
    }
    rows.sort_unstable();
    rows.chunk_by(|a, b| b - a < 3).map(|near| near[0] - 1..=near[near.len() - 1] + 1).collect()
}

/// Whether the path turns back at one of these rows far more sharply than its bend on either side explains. Frames that
/// are put in would round that off too.
fn bounces(y: &[f64], rows: impl Iterator<Item = usize>) -> bool {
    let noise = jitter(y, 6);
    rows.filter_map(|row| y.get(row.checked_sub(5)?..row + 6)).any(|near| {
        let [(before, bend), (after, next_bend)] = [&near[..5], &near[6..]]
            .map(|side| ((side[4] - side[0]) / 4.0, (side[0] - 2.0 * side[2] + side[4]).abs() / 4.0));
        before * after < 0.0 && (after - before).abs() > 15.0 * bend.max(next_bend) + 8.0 * noise
    })
}

/// Places and counts each drop anew, by the last of the windows that can tell, and forgets those that are none.
fn settle<'a>(path: &mut Path, rows: &mut Vec<usize>, windows: impl DoubleEndedIterator<Item = &'a Window> + Clone) {
    rows.retain_mut(|row| {
        let before = (*row, std::mem::replace(&mut path.gaps[*row], 1.0) as usize - 1);
        let (place, frames) =
            windows.clone().rev().find_map(|window| window.settle(path, *row, GAINS[1])).unwrap_or(before);
        *row = place;
        path.gaps[place] += frames as f64;
        frames > 0
    });
}

/// Puts in the drops that gain at least so much in this window, and gives the row after each.
fn find(path: &mut Path, leaps: &[RangeInclusive<usize>], window: &Window, least: f64) -> Vec<usize> {
    let all = [1..=path.gaps.len() - 1];
    let rows = if window.half * path.gaps.len() <= MOST_WORK { &all } else { leaps };
    let found: Vec<_> =
        rows.iter().cloned().flatten().filter_map(|row| Some((row, window.test(path, row, least)?))).collect();
    let best = found
        .chunk_by(|a, b| b.0 - a.0 <= window.half)
        .flat_map(|near| near.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)));
    let put_in = |&(row, (_, frames)): &(usize, (f64, usize))| {
        path.gaps[row] += frames as f64;
        row
    };
    best.map(put_in).collect()
}
