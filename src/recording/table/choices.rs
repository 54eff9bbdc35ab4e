//! What a user says about a file of measurements.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, check_range};
use crate::symmetry::Space;

/// What a column is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// The time.
    Time,
    /// A frame number, which `time_step` turns into a time.
    Frame,
    /// Changes where a new run begins.
    Run,
    /// A coordinate that does not repeat.
    Position,
    /// An angle in radians.
    Angle,
    /// An angle in degrees.
    Degrees,
    /// The rate of change of a coordinate. Which one is found from the numbers. On the sky it may be the radial one.
    Velocity,
    /// Not used.
    Ignore,
    /// A drive that acts on the system, such as a motor's force.
    Input,
    /// The standard deviations of the coordinate that its name repeats, or else of the nearest one on its left.
    Deviation,
    /// Says which body a row is of.
    Body,
    /// The second derivative of a coordinate. With it the rows are samples in no order, and not a path.
    Acceleration,
}

/// One end of the part of a recording that is used, in the file's time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "RunEnds"))]
#[serde(untagged, expecting = "give a time, or a list with a time or null for each run")]
pub enum Ends {
    /// In every run.
    All(f64),
    /// None leaves that run's to be found.
    Each(Vec<Option<f64>>),
}

/// A projection that the motion is seen through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ViewKind {
    /// Two places on the sky, and perhaps a radial velocity, of a motion in three dimensions.
    Sky,
    /// x and y of a pendulum's bob in a picture that was taken at an angle.
    Camera,
}

impl Role {
    /// Whether the column is a coordinate.
    pub fn is_coordinate(self) -> bool {
        matches!(self, Self::Position | Self::Angle | Self::Degrees)
    }
}

/// A file, and what the user says about it where the guess is not wanted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields, expecting = "an object")]
pub struct DataFile {
    /// Its path, or on the page its name.
    pub file: String,
    /// The last share of each run, which training never sees.
    pub holdout: f64,
    /// Roles by column name, or by number from 1.
    pub columns: BTreeMap<String, Role>,
    /// The columns that form each body's position vector.
    pub bodies: Option<Vec<Vec<String>>>,
    /// The time from one row, or one frame, to the next.
    pub time_step: Option<f64>,
    /// Whether each body's x and y become an angle about a pivot.
    pub pivot: Option<bool>,
    /// The bodies' masses, where they are not to be learned.
    pub masses: Option<Vec<f64>>,
    /// Whether the potential of a pair carries the product of its masses.
    pub gravitational: bool,
    /// Which table of a workbook or an archive: its name, or its number from 1.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "name_or_number")]
    pub sheet: Option<String>,
    /// Where the free motion begins, if that is not to be found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Ends>,
    /// Where it ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Ends>,
    /// False keeps rows at rest and at a sensor's limit, jumps in a box, and times that hide dropped frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mend: Option<bool>,
    /// None where the columns are the coordinates themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<ViewKind>,
    /// True keeps the coordinates in the order of their columns. Otherwise those of bodies come first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep_order: Option<bool>,
    /// The coordinates, once the file is read.
    #[serde(skip)]
    pub space: Space,
}

fn name_or_number<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<String>, D::Error> {
    match Value::deserialize(from)? {
        Value::Null => Ok(None),
        Value::String(name) => Ok(Some(name)),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(serde::de::Error::custom("give its name in quotes, or its number")),
    }
}

impl Default for DataFile {
    fn default() -> Self {
        Self {
            file: String::new(),
            holdout: 0.3,
            columns: BTreeMap::new(),
            bodies: None,
            time_step: None,
            pivot: None,
            masses: None,
            gravitational: false,
            sheet: None,
            from: None,
            to: None,
            mend: None,
            view: None,
            keep_order: None,
            space: Space::plain(["q"]),
        }
    }
}

impl DataFile {
    /// Refuses choices that no file could satisfy.
    pub fn check(&self) -> Result<()> {
        if self.file.is_empty() {
            return Err(Error::field("system.file", "is missing; give the path of a table of times and positions"));
        }
        check_range("system.holdout", self.holdout, 0.0, 0.9)?;
        self.time_step.map_or(Ok(()), |step| check_range("system.time_step", step, 1e-30, 1e30))?;
        self.masses.iter().flatten().try_for_each(|&mass| check_range("system.masses", mass, 1e-40, 1e40))?;
        if self.gravitational && self.masses.is_none() {
            return Err(Error::field("system.gravitational", "it needs the bodies' masses; give system.masses"));
        }
        Ok(())
    }
}
