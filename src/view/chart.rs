//! A chart: its figure, its words, its table, and the runs that a pointer can pick.

use serde::Serialize;
use serde_json::Value;

use crate::plot::{Figure, Kind, Mark};

/// A quantity's name and its values. A failed run's error has no number.
pub type Column = (String, Vec<Value>);

/// What the page draws, says and exports.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Chart {
    /// The drawing.
    pub figure: Figure,
    /// Its text alternative.
    pub words: String,
    /// Each series by its name, for the CSV file.
    pub data: Vec<(String, Vec<Column>)>,
    /// The runs behind its marks.
    pub picks: Vec<Pick>,
    /// How near a pointer must come to one, in pixels.
    pub reach: f64,
}

/// A run that is drawn as a point, or as a line through rising x.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "RunPick"))]
pub struct Pick {
    /// The panel's index.
    pub panel: usize,
    /// Each `[x, y]`.
    pub places: Vec<[f64; 2]>,
    /// The run's place among the sweep's points.
    pub point: usize,
    /// Its settings.
    pub name: String,
    /// How it ended.
    pub outcome: String,
}

/// A mark through these places.
pub fn through(kind: Kind, places: impl IntoIterator<Item = [f64; 2]>, look: &Mark) -> Mark {
    let (x, y): (Vec<f64>, Vec<f64>) = places.into_iter().map(|[x, y]| (x, y)).unzip();
    Mark { kind, x: x.into(), y: y.into(), ..look.clone() }
}
