//! A chart of runs: its figure, its words, its table, and the runs that a pointer can pick.

use serde::Serialize;
use serde_json::Value;

use super::run::{FIGURES, Run, T_VALID};
use crate::experiment::study;
use crate::plot::{Figure, Ink, Kind, Mark, Panel, Shape};
use crate::view::words::number;

/// A quantity's name and its values. A failed run's error has no number.
pub type Column = (String, Vec<Value>);

/// What the page draws, says and exports.
#[derive(Debug, Serialize)]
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

impl Pick {
    /// In the first panel, and without a name yet.
    pub(super) fn new(run: &Run, places: Vec<[f64; 2]>) -> Self {
        let lasted = run.reported[T_VALID].map(|t| format!(", on the orbit until t = {}", number(t, 3)));
        let outcome = format!("{}{}", run.outcome_name(), lasted.unwrap_or_default());
        Self { panel: 0, places, point: run.point, name: String::new(), outcome }
    }
}

/// A figure of one panel.
pub fn alone(panel: Panel, aspect: f64, footnote: String) -> Figure {
    Figure {
        panels: vec![panel],
        columns: Some(1),
        aspect: Some(aspect),
        tallest: Some(440.0),
        footnote,
        ..Figure::default()
    }
}

/// A mark through these places.
pub fn through(kind: Kind, places: impl IntoIterator<Item = [f64; 2]>, look: &Mark) -> Mark {
    let (x, y): (Vec<f64>, Vec<f64>) = places.into_iter().map(|[x, y]| (x, y)).unzip();
    Mark { kind, x: x.into(), y: y.into(), ..look.clone() }
}

/// The legend's entry for failed runs, if there are any.
pub fn failure_key(runs: &[&Run]) -> Option<Mark> {
    let key =
        Mark { shape: Some(Shape::Cross), ink: Ink::Muted, label: "Failed or diverged".into(), ..Mark::default() };
    runs.iter().any(|run| run.has_failed()).then(|| through(Kind::Points, [], &key))
}

/// The columns of some medians.
pub fn spread_columns(figure: usize, spreads: &[study::Figure]) -> [Column; 5] {
    let column = |name: &str, cell: fn(&study::Figure) -> Value| (name.into(), spreads.iter().map(cell).collect());
    [
        column(&format!("{}: median", FIGURES[figure].1), |one| one.median.into()),
        column("least", |one| one.min.into()),
        column("greatest", |one| one.max.into()),
        column("runs", |one| one.seeds.into()),
        column("failed", |one| one.failed.into()),
    ]
}
