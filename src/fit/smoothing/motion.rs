//! From a recording to states (q, v, a) that a network can learn from, and rows held out to judge it.
//!
//! Each run is cut in two before anything is estimated, and every estimate that training sees comes from the first part.

use std::f64::consts::TAU;

use super::states::Estimator;
use super::{CompleteRows, Coordinate, Pivot, Sample, Track, checks, clock, outliers};
use crate::error::Result;
use crate::recording::Observation;
use crate::recording::table::DataFile;

/// The most states that are estimated for training, and for the test.
const MAX_STATES: [usize; 2] = [16_384, 4096];

/// One run, cut in two.
#[derive(Clone, Debug)]
pub struct Split {
    /// The first held-out row.
    pub cut: usize,
    /// The rows that are wild points, in order.
    pub wild: Vec<usize>,
    /// The last state that the training rows give well: where a prediction starts.
    pub start: Option<Sample>,
    /// The run's time at which the states' own time is zero.
    pub epoch: f64,
    /// Where the training rows were put on an even grid: its first time and its step, in the states' own time.
    grid: Option<[f64; 2]>,
}

impl Split {
    /// A training time of the states, on the grid if there is one and the time is near it.
    pub fn evened(&self, t: f64) -> f64 {
        let Some([first, step]) = self.grid else { return t };
        let even = first + step * ((t - first) / step).round();
        if (even - t).abs() < step / 3.0 { even } else { t }
    }
}

/// A recording, ready to learn from. Angles are in radians and times in the unit of the rates.
#[derive(Clone, Debug)]
pub struct Motion {
    /// What the network sees: the file's coordinates, or angles about a pivot.
    pub coordinates: Vec<Coordinate>,
    /// The coordinates of each body.
    pub bodies: Vec<Vec<usize>>,
    /// Set where x and y became angles.
    pub pivot: Option<Pivot>,
    /// What each of the recorded coordinates measures of those.
    pub observations: Vec<Observation>,
    /// States from the first part of every run.
    pub training: Vec<Sample>,
    /// States from the held-out parts.
    pub held_out: Vec<Sample>,
    /// One for each run of the complete rows.
    pub splits: Vec<Split>,
    /// Rows in the smoothing window of each coordinate.
    pub windows: Vec<usize>,
    /// Whether the motion dies down, as it does under friction.
    pub decays: bool,
    /// What the user should know, the recording's warnings included.
    pub warnings: Vec<String>,
}

impl Motion {
    /// Holds out the last share of each run and estimates states.
    pub fn new(complete: &CompleteRows, choices: &DataFile) -> Result<Self> {
        let mut warnings = complete.warnings.clone();
        let mut splits = Vec::new();
        let [mut seen, mut unseen] = [Vec::new(), Vec::new()];
        for run in &complete.runs {
            let cut = run.t.len() - (choices.holdout * run.t.len() as f64).round() as usize;
            let (mut wild, mut grids) = (Vec::new(), Vec::new());
            for (parts, rows) in [(&mut seen, 0..cut), (&mut unseen, cut..run.t.len())] {
                let mut part = part(complete, run, rows.clone());
                grids.push(clock::even_out(&mut part));
                wild.extend(outliers::remove(&mut part).into_iter().map(|row| rows.start + row));
                parts.push(part);
            }
            splits.push(Split { cut, wild, start: None, epoch: run.t[0], grid: grids[0] });
        }
        checks::sampling(&seen, &mut warnings)?;
        let wild: usize = splits.iter().map(|split| split.wild.len()).sum();
        if wild > 0 {
            warnings.push(format!("Wild points, far off the path of their neighbours, were left out: {wild}."));
        }

        let pivot = Pivot::choose(complete, &seen, choices.pivot)?;
        let (mut coordinates, mut bodies) = (complete.coordinates.clone(), complete.bodies.clone());
        let plain = |(index, coordinate)| Observation::Coordinate { index, unit: radians(coordinate) };
        let mut observations = complete.coordinates.iter().enumerate().map(plain).collect();
        if let Some(pivot) = &pivot {
            warnings.push(pivot.describe(complete));
            (coordinates, bodies, observations) = (pivot.coordinates(), Vec::new(), pivot.observations());
            seen.iter_mut().chain(&mut unseen).for_each(|part| *part = pivot.angles(part));
        }
        for angle in coordinates.iter_mut().filter(|coordinate| coordinate.turn.is_some()) {
            (angle.turn, angle.unit) = (Some(TAU), Some("rad".into()));
        }
        let mut estimator = Estimator::choose(&seen);
        let mut training = estimator.states(&seen, MAX_STATES[0]);
        if training.len() < checks::MIN_STATES {
            estimator = Estimator::of_clips(&seen);
            training = estimator.states(&seen, MAX_STATES[0]);
        }
        checks::enough(&training)?;
        for (run, split) in splits.iter_mut().enumerate() {
            split.start = estimator.last_state(&seen, run);
        }
        if checks::cover(&training, &seen, &mut warnings) {
            checks::shape(&training, &coordinates, &bodies, &mut warnings);
        }
        let decays = complete.ephemeris.is_none() && checks::decays(&training);
        let (held_out, windows) = (estimator.states(&unseen, MAX_STATES[1]), estimator.windows());
        Ok(Self { coordinates, bodies, pivot, observations, training, held_out, splits, windows, decays, warnings })
    }

    /// The training rows of a run as they were smoothed: in the learned coordinates, and without wild points.
    pub fn seen(&self, complete: &CompleteRows, run: usize) -> Track {
        let split = &self.splits[run];
        let mut track = part(complete, &complete.runs[run], 0..split.cut);
        track.t.iter_mut().for_each(|t| *t = split.evened(*t));
        track.remove(&split.wild);
        self.pivot.as_ref().map(|pivot| pivot.angles(&track)).unwrap_or(track)
    }
}

/// Radians per unit of an angle, and 1 for any other coordinate.
fn radians(coordinate: &Coordinate) -> f64 {
    coordinate.turn.map_or(1.0, |turn| TAU / turn)
}

/// Some rows of a run, with angles in radians and the time from the run's start in the unit of the rates.
fn part(complete: &CompleteRows, run: &Track, rows: std::ops::Range<usize>) -> Track {
    let convert = |columns: &[Vec<f64>]| {
        let one = |(values, coordinate): (&Vec<f64>, _)| {
            values[rows.clone()].iter().map(|x| x * radians(coordinate)).collect()
        };
        columns.iter().zip(&complete.coordinates).map(one).collect()
    };
    let t = run.t[rows.clone()].iter().map(|t| (t - run.t[0]) * complete.clock).collect();
    Track { t, q: convert(&run.q), v: convert(&run.v) }
}
