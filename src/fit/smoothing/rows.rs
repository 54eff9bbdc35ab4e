//! What smoothing can use of a recording: the times at which every coordinate was measured.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::alignment::interpolated;
use crate::error::{Error, Result};
use crate::recording::table::{least_rows, units};
use crate::recording::{ChannelRole, Ephemeris, Recording, Series, States};

/// A measured coordinate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Coordinate {
    /// The channel's name.
    pub name: String,
    /// The channel's unit.
    pub unit: Option<String>,
    /// For an angle, a full turn in its unit.
    pub turn: Option<f64>,
}

/// Rows at strictly rising times, each with every coordinate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Track {
    /// The recording's own times.
    pub t: Vec<f64>,
    /// `[coordinate][row]`. Angles are unwrapped.
    pub q: Vec<Vec<f64>>,
    /// As `q`, with NaN where a sample is missing. Empty unless every coordinate's velocity is recorded.
    pub v: Vec<Vec<f64>>,
}

impl Track {
    /// A copy of the first rows.
    pub(super) fn head(&self, rows: usize) -> Self {
        let [q, v] = [&self.q, &self.v].map(|all| all.iter().map(|values| values[..rows].to_vec()).collect());
        Self { t: self.t[..rows].to_vec(), q, v }
    }

    /// Takes out the rows from this one on.
    pub(super) fn split_off(&mut self, row: usize) -> Self {
        let rest = |values: &mut Vec<f64>| {
            let rest = values.split_off(row);
            values.shrink_to_fit();
            rest
        };
        let [q, v] = [&mut self.q, &mut self.v].map(|all| all.iter_mut().map(rest).collect());
        Self { t: rest(&mut self.t), q, v }
    }

    /// Takes out these rows, which are in order.
    pub(super) fn remove(&mut self, unwanted: &[usize]) {
        for values in [&mut self.t].into_iter().chain(&mut self.q).chain(&mut self.v) {
            let (mut rows, mut next) = (0.., unwanted.iter().copied().peekable());
            values.retain(|_| rows.next().is_some_and(|row| next.next_if_eq(&row).is_none()));
        }
    }
}

/// The complete rows of a recording, in its units.
#[derive(Clone, Debug, PartialEq)]
pub struct CompleteRows {
    /// In the recording's order.
    pub coordinates: Vec<Coordinate>,
    /// The coordinates of each body. All bodies have the same number.
    pub bodies: Vec<Vec<usize>>,
    /// Those that have enough complete rows; at least one, unless there are `states`.
    pub runs: Vec<Track>,
    /// Samples in no order.
    pub states: Option<States>,
    /// Whether the coordinates were sampled in turn, so that the rows hold values between samples.
    pub is_interpolated: bool,
    /// For each of them, which of the recording's runs it is.
    pub origins: Vec<usize>,
    /// For each of them, the rows that lie outside its free motion, and the first and the last time with those.
    pub cut_off: Vec<Option<(usize, [f64; 2])>>,
    /// The unit of the times.
    pub time_unit: Option<String>,
    /// Rates are per `t * clock`: 86,400 where times are days and velocities km/s, and otherwise 1.
    pub clock: f64,
    /// Set for a Horizons table.
    pub ephemeris: Option<Ephemeris>,
    /// What was skipped or guessed, the recording's warnings included.
    pub warnings: Vec<String>,
}

/// The times at which any of these has a sample, from `first` on.
pub(crate) fn any_times<'a>(all: impl Iterator<Item = &'a Series>, first: f64) -> Vec<f64> {
    let mut times: Vec<f64> = Vec::new();
    for series in all {
        let own = &series.t()[series.t().partition_point(|&t| t < first)..];
        if own != times {
            times.extend(own);
            // Two rising stretches, which a stable sort merges in one pass.
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
    }
    times
}

/// The times at which all of these have a sample.
fn common_times<'a>(mut all: impl Iterator<Item = &'a Series>) -> Vec<f64> {
    let first = all.next().map_or(Vec::new(), |series| series.t().to_vec());
    all.fold(first, |times, series| {
        if series.t() == times {
            return times;
        }
        times.iter().zip(series.at(&times)).filter(|(_, value)| !value.is_nan()).map(|(&t, _)| t).collect()
    })
}

/// Where the coordinates seldom share a time, the rows at the times of the sparsest one.
fn aligned(coordinates: &[&Series], complete: usize) -> Option<Track> {
    let sparsest =
        coordinates.iter().min_by_key(|series| series.t().len()).filter(|own| own.t().len() > 2 * complete)?;
    let q: Vec<Vec<f64>> = coordinates.iter().map(|series| interpolated(series, sparsest.t())).collect();
    let lacking: Vec<usize> = (0..sparsest.t().len()).filter(|&row| q.iter().any(|own| own[row].is_nan())).collect();
    let mut track = Track { t: sparsest.t().to_vec(), q, v: Vec::new() };
    track.remove(&lacking);
    (track.t.len() > 2 * complete).then_some(track)
}

impl CompleteRows {
    /// Refuses a recording that has too few.
    pub fn of(recording: &Recording) -> Result<Self> {
        let order = recording.coordinates();
        let velocities: Vec<usize> =
            order.iter().map(|&i| recording.velocity_of(i)).collect::<Option<_>>().unwrap_or_default();
        let (mut incomplete, mut is_interpolated) = (0, false);
        let track = |run: &Vec<Series>| {
            let coordinates: Vec<&Series> = order.iter().map(|&i| &run[i]).collect();
            let t = common_times(coordinates.iter().copied());
            let take = |channels: &[usize], t: &[f64]| channels.iter().map(|&i| run[i].at(t).collect()).collect();
            if let Some(track) = aligned(&coordinates, t.len()) {
                is_interpolated = true;
                return Track { v: take(&velocities, &track.t), ..track };
            }
            let measured = run
                .iter()
                .zip(&recording.channels)
                .filter(|pair| !matches!(pair.1.role, ChannelRole::Input | ChannelRole::Radial));
            incomplete += any_times(measured.map(|pair| pair.0), f64::NEG_INFINITY).len() - t.len();
            Track { q: take(&order, &t), v: take(&velocities, &t), t }
        };
        let all: Vec<Track> = recording.runs.iter().map(track).collect();
        let lengths = all.iter().map(|track| track.t.len());
        let (least, longest) = (least_rows(lengths.clone()), lengths.max().unwrap_or(0));
        let (origins, runs): (Vec<usize>, Vec<Track>) =
            all.into_iter().enumerate().filter(|own| own.1.t.len() >= least).unzip();
        if runs.is_empty() && recording.states.is_none() {
            return Err(Error::File(format!(
                "the longest run has {longest} complete rows, with every coordinate at one time, and {least} are \
                 needed; record for longer, or ignore columns that are mostly empty"
            )));
        }

        let mut warnings = recording.warnings.clone();
        if incomplete > 0 {
            warnings.push(format!(
                "Rows that lack a coordinate are skipped in smoothing: {incomplete}. The fit of paths and the \
                 held-out errors count every value that was measured."
            ));
        }
        if is_interpolated {
            warnings.push(
                "The coordinates are sampled at different times. Smoothing takes values in between; the fit of \
                 paths and the held-out errors take each at its own time."
                    .into(),
            );
        }
        let short = recording.runs.len() - runs.len();
        if short > 0 {
            warnings.push(format!("Runs of fewer than {least} complete rows were skipped: {short}."));
        }
        let coordinate = |&i: &usize| {
            let channel = &recording.channels[i];
            Coordinate { name: channel.name.clone(), unit: channel.unit.clone(), turn: channel.turn() }
        };
        Ok(Self {
            coordinates: order.iter().map(coordinate).collect(),
            bodies: crate::recording::places(&order, &recording.bodies),
            runs,
            states: recording.states.clone(),
            is_interpolated,
            cut_off: origins.iter().map(|&run| recording.trimmed(run).map(|own| (own.rows, own.whole))).collect(),
            origins,
            time_unit: recording.time_unit.clone(),
            clock: recording.clock,
            ephemeris: recording.ephemeris.clone(),
            warnings,
        })
    }

    /// A run's two places, and its radial velocity, which may be empty.
    pub(crate) fn on_sky(&self, recording: &Recording, run: usize) -> [Series; 3] {
        let (all, order) = (&recording.runs()[self.origins[run]], recording.coordinates());
        [Some(order[0]), Some(order[1]), recording.radial()].map(|i| i.map_or_else(Series::default, |i| all[i].clone()))
    }

    /// What to say when rotation about the origin is assumed, and the origin is a barycentre.
    pub fn barycentre_warning(&self) -> Option<String> {
        self.ephemeris.as_ref()?.barycentre_warning()
    }

    /// What turns a coordinate into the unit of the first body's first axis; 1 if it is no body's.
    pub fn scale(&self, coordinate: usize) -> f64 {
        let factor = || units::factor(self.coordinates[coordinate].unit.as_deref(), self.length_unit());
        if self.is_of_body(coordinate) { factor().unwrap_or(1.0) } else { 1.0 }
    }

    /// Puts a track's columns body by body, as a pivot reads them, unless some are of no body.
    pub(super) fn sort_by_bodies(&self, track: &mut Track) {
        let order = self.bodies.concat();
        for all in [&mut track.q, &mut track.v].into_iter().filter(|all| all.len() == order.len()) {
            *all = order.iter().map(|&i| std::mem::take(&mut all[i])).collect();
        }
    }

    pub(crate) fn is_of_body(&self, coordinate: usize) -> bool {
        self.bodies.iter().any(|body| body.contains(&coordinate))
    }

    /// That of the first body's first axis, or else of the first coordinate.
    pub(crate) fn length_unit(&self) -> Option<&str> {
        self.coordinates[self.bodies.first().map_or(0, |body| body[0])].unit.as_deref()
    }

    /// What turns a coordinate into radians, or into the bodies' common unit.
    pub(crate) fn factor(&self, coordinate: usize) -> f64 {
        self.coordinates[coordinate].turn.map_or_else(|| self.scale(coordinate), |turn| TAU / turn)
    }

    /// The unit of time in velocities and accelerations.
    pub fn rate_unit(&self) -> Option<&str> {
        if self.clock == 1.0 { self.time_unit.as_deref() } else { Some("s") }
    }
}
