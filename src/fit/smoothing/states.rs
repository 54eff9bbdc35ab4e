//! Smoothed positions, velocities and accelerations at rows of a track, never across a gap.

use std::ops::Range;

use super::Track;
use super::gaps::stretches;
use super::polynomial::{MIN_HALF, Series, choose_half_width, margin};
use crate::statistics::{median, probes, rms};

/// Rows on which the smoothing window is chosen.
const PROBES: usize = 1000;
/// A clip must have more rows than this.
const MIN_CLIP: usize = 4;

/// The motion at one row.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// Which run it is from.
    pub run: usize,
    /// The time since the run's start.
    pub t: f64,
    /// Position.
    pub q: Vec<f64>,
    /// Velocity.
    pub v: Vec<f64>,
    /// Acceleration.
    pub a: Vec<f64>,
}

/// A row, and the stretch without gaps in which it lies.
#[derive(Clone)]
struct Place {
    run: usize,
    stretch: Range<usize>,
    row: usize,
}

impl Place {
    fn series<'a>(&self, track: &'a Track, values: &'a [f64]) -> (Series<'a>, usize) {
        let rows = self.stretch.clone();
        (Series { t: &track.t[rows.clone()], y: &values[rows] }, self.row - self.stretch.start)
    }
}

/// Whether a stretch has rows enough to be smoothed, and some that lie `margin` rows inside it.
fn is_usable(stretch: &Range<usize>, margin: usize) -> bool {
    stretch.len() > if margin == 0 { MIN_CLIP } else { 2 * margin.max(MIN_HALF) }
}

/// Up to `most` rows, spread over the tracks, that lie at least `margin` rows inside a stretch.
fn places(tracks: &[Track], margin: usize, most: usize) -> Vec<Place> {
    let of_run = |(run, track): (usize, &Track)| stretches(&track.t).into_iter().map(move |stretch| (run, stretch));
    let usable = |(_, stretch): &(usize, Range<usize>)| is_usable(stretch, margin);
    let all: Vec<(usize, Range<usize>)> = tracks.iter().enumerate().flat_map(of_run).filter(usable).collect();
    let inner = |stretch: &Range<usize>| stretch.len() - 2 * margin;
    let (mut current, mut before) = (0, 0);
    let place = |k: usize| {
        while k >= before + inner(&all[current].1) {
            before += inner(&all[current].1);
            current += 1;
        }
        let (run, stretch) = all[current].clone();
        Place { run, row: stretch.start + margin + k - before, stretch }
    };
    probes(0..all.iter().map(|(_, stretch)| inner(stretch)).sum(), most).map(place).collect()
}

/// How each coordinate is smoothed.
pub struct Estimator {
    /// The window's half-width for the position, and for the file's velocity where that is used.
    halves: Vec<(usize, Option<usize>)>,
    /// Whether the tracks are so short, or so cut by gaps, that every row must serve, even at an end.
    is_of_clips: bool,
}

impl Estimator {
    /// Chooses the windows.
    pub fn choose(tracks: &[Track]) -> Self {
        let places = places(tracks, MIN_HALF, PROBES);
        let choose = |i: usize| {
            let of = |columns: fn(&Track) -> &[Vec<f64>]| {
                let probe = |place: &Place| Some(place.series(&tracks[place.run], columns(&tracks[place.run]).get(i)?));
                places.iter().filter_map(probe).collect::<Vec<_>>()
            };
            let (positions, velocities) = (of(|track| &track.q), of(|track| &track.v));
            let (half, noise) = choose_half_width(&positions, 2);
            let (velocity_half, velocity_noise) = choose_half_width(&velocities, 1);
            let step = median(positions.iter().map(|(series, row)| series.t[row + 1] - series.t[*row]));
            let better = velocity_noise * step < noise && is_unbiased(&positions, MIN_HALF.max(half / 2), &velocities);
            (half, better.then_some(velocity_half))
        };
        Self { halves: (0..tracks[0].q.len()).map(choose).collect(), is_of_clips: false }
    }

    /// For tracks that leave [`Self::choose`] too few rows: one polynomial of a low degree through each ten or fewer.
    pub fn of_clips(tracks: &[Track]) -> Self {
        Self { halves: vec![(MIN_HALF - 1, None); tracks[0].q.len()], is_of_clips: true }
    }

    /// Rows in each coordinate's window.
    pub fn windows(&self) -> Vec<usize> {
        self.halves.iter().map(|(half, _)| 2 * half + 1).collect()
    }

    fn margin(&self) -> usize {
        self.halves.iter().filter(|_| !self.is_of_clips).map(|&(half, _)| margin(half)).max().unwrap_or(0)
    }

    /// Up to `most` states, in order of run and time.
    pub fn states(&self, tracks: &[Track], most: usize) -> Vec<Sample> {
        // Wide windows overlap, so fewer states say as much.
        let most = (most * 128 / self.margin().max(1)).clamp(most / 8, most);
        places(tracks, self.margin(), most).iter().filter_map(|place| self.state(tracks, place)).collect()
    }

    /// The latest state of a run that is not near the end of a stretch.
    pub fn last_state(&self, tracks: &[Track], run: usize) -> Option<Sample> {
        let margin = self.margin();
        let mut long = stretches(&tracks[run].t).into_iter().rev().filter(|stretch| is_usable(stretch, margin));
        long.find_map(|stretch| self.state(tracks, &Place { run, row: stretch.end - 1 - margin, stretch }))
    }

    fn state(&self, tracks: &[Track], place: &Place) -> Option<Sample> {
        let track = &tracks[place.run];
        let mut state = Sample { run: place.run, t: track.t[place.row], q: vec![], v: vec![], a: vec![] };
        for (i, &(half, velocity_half)) in self.halves.iter().enumerate() {
            let fit = |values: &[f64], half: usize| {
                let (series, row) = place.series(track, values);
                series.fit(row, half).map(|local| local.derivatives).filter(|all| all.iter().all(|x| x.is_finite()))
            };
            let [q, v, a] = fit(&track.q[i], half)?;
            let [v, a, _] = velocity_half.and_then(|half| fit(&track.v[i], half)).unwrap_or([v, a, 0.0]);
            state.q.push(q);
            state.v.push(v);
            state.a.push(a);
        }
        Some(state)
    }
}

/// Whether a file's velocities have the size that its positions imply. Those that a tracker computes by central
/// differences are too small by (ω Δt)²/6, which would shift every predicted period.
fn is_unbiased(positions: &[(Series, usize)], half: usize, velocities: &[(Series, usize)]) -> bool {
    let pair =
        |((q, row), (v, _)): (&(Series, usize), &(Series, usize))| Some((q.fit(*row, half)?.derivatives[1], v.y[*row]));
    let pairs: Vec<(f64, f64)> = positions.iter().zip(velocities).filter_map(pair).collect();
    let power: f64 = pairs.iter().map(|(_, given)| given * given).sum();
    let slope = pairs.iter().map(|(derived, given)| derived * given).sum::<f64>() / power;
    let uncertainty = rms(pairs.iter().map(|(derived, given)| derived - slope * given)) / power.sqrt();
    (slope - 1.0).abs() < 2e-4 + uncertainty.min(1e-2)
}
