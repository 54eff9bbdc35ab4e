//! What a table records: coordinates against time, in one run or several.

mod angles;
mod bodies;
mod guess;
mod rates;
mod runs;

use serde::{Deserialize, Serialize};

use super::table::{Ephemeris, Table};
use crate::error::{Error, Result, number};
use crate::systems::{DataFile, Role};
pub use angles::unwrap;
pub use guess::Layout;

/// The most coordinates in a recording.
pub const MAX_COORDINATES: usize = 48;

/// A measured coordinate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Coordinate {
    /// The column's name.
    pub name: String,
    /// The column's unit.
    pub unit: Option<String>,
    /// For an angle, a full turn in its unit.
    pub turn: Option<f64>,
}

/// Rows at strictly rising times, each with every coordinate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Track {
    /// The file's own times.
    pub t: Vec<f64>,
    /// `[coordinate][row]`. Angles are unwrapped.
    pub q: Vec<Vec<f64>>,
    /// As `q`, with NaN where a cell is empty. Empty unless the file has every coordinate's velocity.
    pub v: Vec<Vec<f64>>,
}

/// A file's motion, in the file's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    /// Body by body, then the rest.
    pub coordinates: Vec<Coordinate>,
    /// The coordinates of each body. All bodies have the same number.
    pub bodies: Vec<Vec<usize>>,
    /// At least one.
    pub runs: Vec<Track>,
    /// The unit of the file's times.
    pub time_unit: Option<String>,
    /// Rates are per `t * clock`: 86,400 where times are days and velocities km/s, and otherwise 1.
    pub clock: f64,
    /// Set for a Horizons table.
    pub ephemeris: Option<Ephemeris>,
    /// What was skipped or guessed, the table's warnings included.
    pub warnings: Vec<String>,
}

impl Recording {
    /// Takes the motion from a table. An error in `system.time_step` or `system.columns` is a question to the user.
    pub fn new(table: &Table, layout: &Layout, choices: &DataFile) -> Result<Self> {
        let mut warnings = [&table.warnings[..], &layout.warnings].concat();
        layout.check(table)?;
        let (order, bodies) = bodies::group(table, layout, choices, &mut warnings)?;
        let time = layout.time().map(|i| &table.columns[i]);
        let pairs: Vec<Option<(usize, f64)>> = order.iter().map(|&i| layout.velocity_of(table, i)).collect();
        let velocities: Vec<usize> =
            pairs.iter().map(|pair| Some(pair.as_ref()?.0)).collect::<Option<_>>().unwrap_or_default();
        // Δq = ratio · v · Δt, in the file's numbers.
        let ratio = pairs.iter().flatten().map(|pair| pair.1).next();

        let counted = layout.with(Role::Time).next().is_none();
        let step = match choices.time_step {
            Some(step) if counted => step,
            Some(_) => {
                let remedy = "the file has a time column; leave this out, or give that column the role \"frame\"";
                return Err(Error::field("system.time_step", remedy));
            }
            None if counted => return Err(ask_for_time_step(time.is_some(), ratio)),
            None => 1.0,
        };
        let in_days = time.is_some_and(|time| time.quantity.to_lowercase().contains("jd"));
        let per_second = in_days && ratio.is_some_and(|ratio| (ratio / 86_400.0 - 1.0).abs() < 0.1);
        let clock = table.ephemeris.as_ref().map_or(if per_second { 86_400.0 } else { 1.0 }, |head| head.clock);

        let coordinates: Vec<Coordinate> = order.iter().map(|&i| coordinate(table, i, layout.roles[i])).collect();
        let mut runs = runs::split(table, layout, step, [&order, &velocities], &mut warnings)?;
        for run in &mut runs {
            for (values, coordinate) in run.q.iter_mut().zip(&coordinates) {
                coordinate.turn.inspect(|&turn| unwrap(values, turn));
            }
        }
        let time_unit = time.filter(|_| !counted).and_then(|time| time.unit.clone());
        Ok(Self { coordinates, bodies, runs, time_unit, clock, ephemeris: table.ephemeris.clone(), warnings })
    }

    /// What to say when rotation about the origin is assumed, and the origin is a barycentre.
    pub fn barycentre_warning(&self) -> Option<String> {
        let centre = &self.ephemeris.as_ref().filter(|head| head.centre.to_lowercase().contains("barycenter"))?.centre;
        Some(format!(
            "The origin is a barycentre ({centre}), and the attracting body moves around it, so rotation about the \
             origin is only roughly a symmetry. In Horizons, choose that body as the coordinate centre (@sun)."
        ))
    }

    /// The unit of time in velocities and accelerations.
    pub fn rate_unit(&self) -> Option<&str> {
        if self.clock == 1.0 { self.time_unit.as_deref() } else { Some("s") }
    }
}

fn coordinate(table: &Table, i: usize, role: Role) -> Coordinate {
    let turn = match role {
        Role::Angle => Some(std::f64::consts::TAU),
        Role::Degrees => Some(360.0),
        _ => None,
    };
    Coordinate { name: table.columns[i].name.clone(), unit: table.columns[i].unit.clone(), turn }
}

fn ask_for_time_step(frames: bool, suggested: Option<f64>) -> Error {
    let (cause, unit) = if frames { ("counts frames, not time", "frame") } else { ("has no time column", "row") };
    let hint = suggested.map_or(String::new(), |step| {
        format!(" Its velocities suggest {}.", number(format!("{step:.2e}").parse().unwrap_or(step)))
    });
    let remedy = "Give the time step, or give a column the role \"time\".";
    Error::field(
        "system.time_step",
        format!("the file {cause}. How much time passes from one {unit} to the next?{hint} {remedy}"),
    )
}
