//! What a sweep's charts share.

use serde_json::Value;

use super::run::{FIGURES, Run, T_VALID};
use crate::experiment::study;
use crate::plot::{Figure, Ink, Kind, Mark, Panel, Shape};
use crate::view::chart::{Column, Pick, through};
use crate::view::words::number;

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
