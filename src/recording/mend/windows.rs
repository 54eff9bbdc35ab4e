//! How closely a smooth curve follows some rows of a film, with frames put in between two of them or without.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::numeric::{dot, norm};
use crate::statistics::{median, probes, quantile, spread};

/// The most frames in one drop.
const LONGEST: usize = 4;
/// In χ², for each frame beyond the first. A long gap lets a curve bend as it likes, and is seldom true.
const LENGTH_COST: f64 = 8.0;
/// The frames in the period of a swing that is followed as one.
const PERIODS: RangeInclusive<f64> = 20.0..=300.0;

/// A row, and the frames that are put in before it.
type Gap = (usize, usize);

pub struct Path<'a> {
    pub columns: Vec<&'a [f64]>,
    /// The frames from the row before to each row.
    pub gaps: Vec<f64>,
}

/// A kind of curve.
#[derive(Clone, Copy)]
pub enum Shape {
    /// With so many coefficients.
    Polynomial(usize),
    /// Four harmonics of so many radians a frame, of which the first may drift.
    Waves(f64),
}

impl Shape {
    fn terms(self) -> usize {
        if let Self::Polynomial(terms) = self { terms } else { 11 }
    }

    fn term(self, k: usize, frame: f64) -> f64 {
        let Self::Waves(rate) = self else { return (0..k).fold(1.0, |power, _| power * frame) };
        let wave = if k.is_multiple_of(2) { libm::cos } else { libm::sin };
        let (harmonic, drift) = if k < 9 { (k.div_ceil(2), 1.0) } else { ((k - 7) / 2, frame) };
        drift * wave(harmonic as f64 * rate * frame)
    }
}

impl Path<'_> {
    /// Half a window and its curve, if the widest column swings regularly.
    pub fn swing(&self) -> Option<(usize, Shape)> {
        let y = self.columns.iter().max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
        let (middle, margin, mut is_below, mut frame) = (median(y.iter().copied()), 0.1 * spread(y), false, 0.0);
        let mut rises = Vec::new();
        for (row, gap) in self.gaps.iter().enumerate() {
            frame += gap;
            if is_below && y[row] > middle {
                rises.push(frame - (y[row] - middle) / (y[row] - y[row - 1]));
            }
            is_below = y[row] <= middle && (is_below || y[row] < middle - margin);
        }
        let [short, period, long] =
            [0.2, 0.5, 0.8].map(|share| quantile(rises.windows(2).map(|pair| pair[1] - pair[0]), share));
        (PERIODS.contains(&period) && long < 1.1 * short)
            .then_some(((1.1 * period) as usize, Shape::Waves(TAU / period)))
    }

    /// Each column's sum of squares about the best curve around `centre`.
    fn misfits(&self, half: usize, shape: Shape, centre: usize, (row, more): Gap) -> Option<Vec<f64>> {
        let rows = centre.checked_sub(half)?..Some(centre + half).filter(|&end| end <= self.gaps.len())?;
        let mut frame = -(half as f64);
        let next = |i: usize| {
            frame += self.gaps[i] + if i == row { more as f64 } else { 0.0 };
            frame
        };
        let frames: Vec<f64> = rows.clone().map(next).collect();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for k in 0..shape.terms() {
            let mut term = beyond(frames.iter().map(|&frame| shape.term(k, frame)).collect(), &basis);
            let length = norm(&term);
            term.iter_mut().for_each(|x| *x /= length);
            basis.push(term);
        }
        Some(self.columns.iter().map(|y| norm(&beyond(y[rows.clone()].to_vec(), &basis)).powi(2)).collect())
    }
}

/// What is left of the values beside these orthonormal vectors.
fn beyond(mut values: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for direction in basis {
        let along = dot(&values, direction);
        values.iter_mut().zip(direction).for_each(|(value, x)| *value -= along * x);
    }
    values
}

pub struct Window {
    /// Its rows on each side of a gap.
    pub half: usize,
    shape: Shape,
    /// Each column's usual variance about the curve, and its spread.
    noise: Vec<(f64, f64)>,
}

impl Window {
    pub fn new(path: &Path, half: usize, shape: Shape) -> Self {
        let all: Vec<_> =
            probes(0..path.gaps.len(), 200).filter_map(|row| path.misfits(half, shape, row, (row, 0))).collect();
        let of = |(i, y): (usize, &&[f64])| {
            // The median of χ² is its degrees of freedom less about 2/3.
            let variance = median(all.iter().map(|own| own[i])) / ((2 * half - shape.terms()) as f64 - 0.67);
            (variance.max((1e-4 * spread(y)).powi(2)), spread(y))
        };
        Self { half, shape, noise: path.columns.iter().enumerate().map(of).collect() }
    }

    /// The misfit of the column that it follows best, as a share of that column's size.
    pub fn coarseness(&self) -> f64 {
        self.noise.iter().map(|(variance, size)| variance.sqrt() / size).fold(f64::INFINITY, f64::min)
    }

    /// The gain in χ² from the best number of frames before `row`, and that number, if it gains at least so much.
    pub fn test(&self, path: &Path, row: usize, least: f64) -> Option<(f64, usize)> {
        // A drop that is a little misplaced is not mended by another beside it.
        if path.gaps[row.saturating_sub(4)..path.gaps.len().min(row + 5)].iter().any(|&gap| gap > 1.5) {
            return None;
        }
        let as_stamped = self.squares(path, row, (row, 0)).filter(|&own| own > least + 0.5 * self.freedom())?;
        self.best(path, row, row..=row, as_stamped)
            .filter(|own| own.0 > least)
            .map(|(gain, (_, frames))| (gain, frames))
    }

    /// The two drops among these rows that make them fit, where they do not as they are.
    pub fn pair(&self, path: &mut Path, rows: RangeInclusive<usize>, least: f64) -> Option<[Gap; 2]> {
        let (centre, end) = (rows.start().midpoint(*rows.end()), *rows.end());
        self.squares(path, centre, (centre, 0)).filter(|&own| own > 2.0 * (self.freedom() + least))?;
        let mut found = Vec::new();
        for first in rows.flat_map(|row| [(row, 1), (row, 2)]) {
            if path.gaps[first.0] == 1.0 {
                path.gaps[first.0] += first.1 as f64;
                let one = self.squares(path, centre, (centre, 0)).unwrap_or(0.0);
                let second = self.best(path, centre, first.0 + 1..=end, one).filter(|own| own.0 > least);
                found.extend(second.map(|(gain, second)| (one - gain, [first, second])));
                path.gaps[first.0] = 1.0;
            }
        }
        found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// The best drop near `row`, which is of no frame if it gains less than so much. None if this window cannot tell.
    pub fn settle(&self, path: &Path, row: usize, least: f64) -> Option<Gap> {
        let reach = (self.half / 3).min(10);
        let (gain, drop) =
            self.best(path, row, row.saturating_sub(reach)..=row + reach, self.squares(path, row, (row, 0))?)?;
        Some(if gain > least { drop } else { (row, 0) })
    }

    /// Of the drops before these rows, the one that fits best, with its gain in χ². None unless the rows then fit.
    fn best(&self, path: &Path, centre: usize, rows: RangeInclusive<usize>, as_stamped: f64) -> Option<(f64, Gap)> {
        let drops =
            rows.filter(|&row| path.gaps[row] == 1.0).flat_map(|row| (1..=LONGEST).map(move |frames| (row, frames)));
        let tried = drops
            .filter_map(|drop| Some((self.squares(path, centre, drop)? + LENGTH_COST * (drop.1 - 1) as f64, drop)));
        let (least, drop) = tried.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (least.min(as_stamped) < 2.0 * self.freedom() + LENGTH_COST * drop.1 as f64 + 2e-3 * as_stamped)
            .then_some((as_stamped - least, drop))
    }

    fn squares(&self, path: &Path, centre: usize, drop: Gap) -> Option<f64> {
        let misfits = path.misfits(self.half, self.shape, centre, drop)?;
        Some(misfits.iter().zip(&self.noise).map(|(misfit, noise)| misfit / noise.0).sum())
    }

    fn freedom(&self) -> f64 {
        ((2 * self.half - self.shape.terms()) * self.noise.len()) as f64
    }
}
