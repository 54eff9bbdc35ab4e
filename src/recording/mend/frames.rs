//! Frames that a camera dropped while its stamps counted on evenly.
//!
//! The path then leaps ahead along itself. Each gap between two rows is tested: is a polynomial through the rows around
//! it far closer if whole frames are put in, and then as close as anywhere else?

use std::ops::RangeInclusive;

use crate::numeric::{dot, norm};
use crate::statistics::{jitter, median, probes, spread};

/// Rows on each side, and coefficients. Narrow windows part drops that are close, and wide ones see those at a turning point.
const WINDOWS: [(usize, usize); 5] = [(4, 4), (5, 6), (8, 6), (8, 8), (13, 8)];
/// The gain in χ² that shows frames to be dropped at all, and the one that then shows a further drop.
const GAINS: [f64; 2] = [150.0, 16.0];
/// The most frames in one drop.
const LONGEST: usize = 4;
/// The most sudden leaps that are tried before a run counts as whole.
const TRIED: usize = 200;

/// The time step, and for each missing frame the row after it, in order.
pub fn dropped(t: &[f64], columns: &[&[f64]]) -> Option<(f64, Vec<usize>)> {
    let leaps = leaps(columns.iter().copied().filter(|_| t.len() >= 60).take(4));
    if leaps.is_empty() {
        return None;
    }
    let typical = median(probes(1..t.len(), 1000).map(|i| t[i] - t[i - 1]));
    let is_even = |i: usize| (t[i] - t[i - 1] - typical).abs() < 0.1 * typical;
    let even =
        (1..t.len()).filter(|&i| is_even(i)).fold((0.0, 0), |(sum, count), i| (sum + t[i] - t[i - 1], count + 1));
    let step = even.0 / f64::from(even.1);
    if (even.1 as usize) * 10 < t.len() * 9 {
        return None;
    }
    let gaps = (0..t.len()).map(|i| if i == 0 || is_even(i) { 1.0 } else { (t[i] - t[i - 1]) / step }).collect();
    let mut path = Path { columns: columns.iter().copied().filter(|y| spread(y) > 0.0).take(4).collect(), gaps };
    let windows: Vec<Window> = WINDOWS.iter().map(|&shape| Window::new(&path, shape)).collect();
    let finest = windows.iter().map(Window::coarseness).fold(f64::INFINITY, f64::min);
    // A window that cannot follow the motion is blind.
    let windows: Vec<&Window> =
        windows.iter().filter(|own| own.coarseness() < 2.0 * finest || own.coarseness() < 1e-3).collect();
    let is_clear = |row: usize| windows.iter().any(|own| own.test(&path, row).is_some_and(|(gain, _)| gain > GAINS[0]));
    probes(0..leaps.len(), TRIED).map(|k| leaps[k]).find(|&row| is_even(row) && (row - 1..=row + 1).any(is_clear))?;

    let mut rows = Vec::new();
    let clear = windows.iter().map(|window| (GAINS[0], window));
    for (least, window) in clear.chain(windows.iter().rev().map(|window| (GAINS[1], window))) {
        let test = |row: usize| Some((row, window.test(&path, row).filter(|own| own.0 > least && is_even(row))?));
        let found: Vec<(usize, (f64, usize))> = (1..t.len()).filter_map(test).collect();
        for near in found.chunk_by(|a, b| b.0 - a.0 <= window.half) {
            let &(row, (_, frames)) = near.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
            path.gaps[row] += frames as f64;
            rows.push(row);
        }
    }
    // Near a turning point a narrow window misplaces a drop, or miscounts it. The widest has the last word.
    let mut drops = Vec::new();
    for row in rows {
        let frames = std::mem::replace(&mut path.gaps[row], 1.0) as usize - 1;
        let settled = windows.iter().rev().find_map(|window| window.settle(&path, row));
        let (row, frames) = settled.unwrap_or((row, frames));
        path.gaps[row] += frames as f64;
        drops.extend(std::iter::repeat_n(row, frames));
    }
    drops.sort_unstable();
    (drops.len() * 10 < t.len() && !drops.is_empty()).then_some((step, drops))
}

/// The rows that a column reaches by a step far unlike those around it.
fn leaps<'a>(columns: impl Iterator<Item = &'a [f64]>) -> Vec<usize> {
    let of = |y: &'a [f64]| {
        // A fifth difference, whose noise is √252 times a row's.
        let least = (60.0 * jitter(y, 5)).max(1e-3 * spread(y));
        let leaps = move |[a, b, c, d, e, f]: &[f64; 6]| (f - a + 5.0 * (b - e) + 10.0 * (d - c)).abs() > least;
        y.array_windows().zip(3..).filter(move |(rows, _)| leaps(rows)).map(|(_, row)| row)
    };
    columns.flat_map(of).collect()
}

struct Path<'a> {
    columns: Vec<&'a [f64]>,
    /// The frames from the row before to each row.
    gaps: Vec<f64>,
}

impl Path<'_> {
    /// Each column's sum of squares about a polynomial around `centre`, with `more` frames before `row`.
    fn misfits(&self, (half, terms): (usize, usize), centre: usize, (row, more): (usize, usize)) -> Option<Vec<f64>> {
        let rows = centre.checked_sub(half)?..Some(centre + half).filter(|&end| end <= self.gaps.len())?;
        let gap = |i: usize| self.gaps[i] + if i == row { more as f64 } else { 0.0 };
        let frames: Vec<f64> = rows.clone().scan(0.0, |sum, i| Some((*sum += gap(i), *sum).1)).collect();
        let mut rests: Vec<Vec<f64>> = self.columns.iter().map(|y| y[rows.clone()].to_vec()).collect();
        // Orthonormal polynomials, by their recurrence.
        let (mut earlier, mut last) = (vec![0.0; 2 * half], vec![1.0; 2 * half]);
        for _ in 0..terms {
            let length = norm(&last);
            last.iter_mut().for_each(|x| *x /= length);
            let mut next: Vec<f64> = last.iter().zip(&frames).map(|(x, frame)| x * (frame - frames[half])).collect();
            rests.iter_mut().chain([&mut next]).for_each(|rest| take_out(rest, &last));
            take_out(&mut next, &earlier);
            earlier = std::mem::replace(&mut last, next);
        }
        Some(rests.iter().map(|rest| dot(rest, rest)).collect())
    }
}

fn take_out(values: &mut [f64], direction: &[f64]) {
    let along = dot(values, direction);
    values.iter_mut().zip(direction).for_each(|(value, x)| *value -= along * x);
}

struct Window {
    half: usize,
    terms: usize,
    /// Each column's variance about the polynomial, and its spread.
    noise: Vec<(f64, f64)>,
}

impl Window {
    fn new(path: &Path, (half, terms): (usize, usize)) -> Self {
        let all: Vec<Vec<f64>> =
            probes(0..path.gaps.len(), 300).filter_map(|row| path.misfits((half, terms), row, (row, 0))).collect();
        let of = |(i, y): (usize, &&[f64])| {
            // The median of χ² is its degrees of freedom less about 2/3.
            let variance = median(all.iter().map(|own| own[i])) / ((2 * half - terms) as f64 - 0.67);
            (variance.max((1e-4 * spread(y)).powi(2)), spread(y))
        };
        Self { half, terms, noise: path.columns.iter().enumerate().map(of).collect() }
    }

    /// The misfit of the column that it follows best, as a share of that column's size.
    fn coarseness(&self) -> f64 {
        self.noise.iter().map(|(variance, size)| variance.sqrt() / size).fold(f64::INFINITY, f64::min)
    }

    /// χ² around `centre`, with some more frames before a row.
    fn squares(&self, path: &Path, centre: usize, drop: (usize, usize)) -> Option<f64> {
        let misfits = path.misfits((self.half, self.terms), centre, drop)?;
        Some(misfits.iter().zip(&self.noise).map(|(misfit, noise)| misfit / noise.0).sum())
    }

    fn freedom(&self) -> f64 {
        ((2 * self.half - self.terms) * self.noise.len()) as f64
    }

    /// Of the drops before these rows, the one that fits best, with its gain in χ². None unless the rows then fit.
    fn best(
        &self,
        path: &Path,
        centre: usize,
        rows: RangeInclusive<usize>,
        as_stamped: f64,
    ) -> Option<(f64, (usize, usize))> {
        let drops =
            rows.filter(|&row| path.gaps[row] == 1.0).flat_map(|row| (1..=LONGEST).map(move |frames| (row, frames)));
        let tried = drops.filter_map(|drop| Some((self.squares(path, centre, drop)?, drop)));
        let (least, drop) = tried.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (least.min(as_stamped) < 2.0 * self.freedom() + 8.0 + 2e-3 * as_stamped).then_some((as_stamped - least, drop))
    }

    /// The gain from the best number of frames before `row`, and that number.
    fn test(&self, path: &Path, row: usize) -> Option<(f64, usize)> {
        let as_stamped = self.squares(path, row, (row, 0)).filter(|&own| own > GAINS[1] + 0.5 * self.freedom())?;
        self.best(path, row, row..=row, as_stamped).map(|(gain, (_, frames))| (gain, frames))
    }

    /// The best drop near `row`, perhaps of no frame. None if this window cannot tell.
    fn settle(&self, path: &Path, row: usize) -> Option<(usize, usize)> {
        let (gain, drop) = self.best(path, row, row.max(3) - 2..=row + 2, self.squares(path, row, (row, 0))?)?;
        Some(if gain > GAINS[1] { drop } else { (row, 0) })
    }
}
