//! What a fit through a projection says besides its law, as a report holds it.

use serde::{Deserialize, Serialize};

use super::quantity::Quantity;
use crate::recording::table::ViewKind;

/// How the motion was seen, and what follows from that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FittedView"))]
#[non_exhaustive]
pub struct Seen {
    /// Which projection.
    pub kind: ViewKind,
    /// Of the first run, as far as the file's units allow. On the sky: `exponent`, `period`, `eccentricity`,
    /// `inclination`, `mass`, `distance` and `velocity of the centre`. Through a camera: `tilt` and `amplitude`.
    pub figures: Vec<Quantity>,
    /// What the projection hides, in sentences.
    pub unknown: Vec<String>,
}

/// A figure without its deviation: its name, its value and its unit.
pub type Figure = (&'static str, f64, Option<String>);

impl Seen {
    /// The figure of this name.
    pub fn figure(&self, name: &str) -> Option<&Quantity> {
        self.figures.iter().find(|own| own.name == name)
    }
}
