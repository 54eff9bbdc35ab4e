//! The chart of a file as it was read.

use serde::Serialize;

use super::charts::{Clock, against, axis, coordinate, grid, line};
use crate::fit::{CoordinateParts, Points, Reading};
use crate::plot::{Dash, Ink, Kind, Mark, Panel, Shape};
use crate::statistics::range;
use crate::view::chart::Chart;
use crate::view::words::{count, number};

fn thin() -> Mark {
    Mark { ink: Ink::Muted, size: Some(1.2), ..Mark::default() }
}

/// Named columns against the row's number, for a file that cannot be fitted yet.
pub fn raw(columns: &[(String, Points)]) -> Chart {
    let panel = |(name, Points { t, y }): &(String, Points)| Panel {
        x: axis("Row"),
        y: axis(name),
        marks: vec![line(t, y, &thin())],
        ..Panel::default()
    };
    let names: Vec<&str> = columns.iter().map(|column| column.0.as_str()).collect();
    Chart {
        figure: grid(columns.iter().map(panel).collect()),
        words: format!("{} against the row's number.", names.join(", ")),
        data: columns.iter().map(|(name, Points { t, y })| against("Measured", ["row", name], [t, y])).collect(),
        ..Chart::default()
    }
}

/// One run's coordinates, with the part that is trained on shaded.
pub fn measured(reading: &Reading, run: usize) -> Chart {
    let (clock, mut panels, mut data) = (Clock::new(reading, run), Vec::new(), Vec::new());
    for (i, CoordinateParts { training, held_out, wild, cut_off }) in reading.runs[run].iter().enumerate() {
        let whole = Points { t: [&training.t[..], &held_out.t].concat(), y: [&training.y[..], &held_out.y].concat() };
        let (name, (low, high)) = (coordinate(reading, i), range(&whole.y));
        let ends: Vec<f64> = training.t.first().into_iter().chain(training.t.last()).copied().collect();
        let (x, low, high) = (clock.drawn(&ends).into(), vec![low; 2].into(), vec![high; 2].into());
        let label = "For training".into();
        let mut marks = vec![
            Mark { kind: Kind::Band, x, low, high, ink: Ink::Data, opacity: Some(1.0), label, ..Mark::default() },
            clock.mark(&whole, &Mark { label: "Measured".into(), ..thin() }),
        ];
        let faint = Mark { dash: Dash::Dotted, label: "Left out".into(), ..thin() };
        marks.extend(cut_off.iter().filter(|part| !part.t.is_empty()).map(|part| clock.mark(part, &faint)));
        let cross =
            Mark { kind: Kind::Points, shape: Some(Shape::Cross), label: "Wild points".into(), ..Mark::default() };
        marks.extend((!wild.t.is_empty()).then(|| clock.mark(wild, &cross)));
        panels.push(Panel { x: clock.axis(), y: axis(&name), marks, ..Panel::default() });
        let parts = [("For training", training), ("Held out", held_out), ("Wild points", wild)];
        let left_out = cut_off.iter().filter(|part| !part.t.is_empty()).map(|part| ("Left out", part));
        data.extend(parts.into_iter().chain(left_out).map(|(part, points)| clock.series(part, &name, points)));
    }
    let (own, all) = (&reading.inspection.runs[run], reading.inspection.coordinates.iter());
    let ranges: Vec<String> =
        all.map(|one| format!("{} from {} to {}", one.name, number(one.min, 3), number(one.max, 3))).collect();
    let words = format!("{} rows, {} of them wild. {}.", count(own.rows as f64), own.wild_points, ranges.join("; "));
    Chart { figure: grid(panels), words, data, ..Chart::default() }
}

/// Each coordinate's acceleration against itself, for samples in no order.
pub fn samples(reading: &Reading) -> Chart {
    let (mut panels, mut data) = (Vec::new(), Vec::new());
    for (i, Points { t, y }) in reading.samples.iter().enumerate() {
        let (across, up) =
            (coordinate(reading, i), format!("Acceleration of {}", reading.inspection.coordinates[i].name));
        let marks = vec![line(t, y, &Mark { kind: Kind::Points, size: Some(1.8), ..thin() })];
        panels.push(Panel { x: axis(&across), y: axis(&up), marks, ..Panel::default() });
        data.push(against("Samples", [&across, &up], [t, y]));
    }
    let words = format!("{} samples in no order.", count(reading.inspection.samples.unwrap_or(0) as f64));
    Chart { figure: grid(panels), words, data, ..Chart::default() }
}

/// The ends of a run's free motion, as its chart lets them be dragged. All are in the file's time.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FreeSpan"))]
pub struct Span {
    /// The run's place in the lists of `system.from` and `system.to`.
    index: usize,
    /// The length of those lists.
    runs: usize,
    kept: [f64; 2],
    whole: [f64; 2],
    /// Where the chart's axis has its zero.
    zero: f64,
}

impl Span {
    /// Of one of the runs that are drawn.
    pub fn of(reading: &Reading, run: usize) -> Self {
        let own = &reading.inspection.runs[run];
        let (kept, whole) = ([own.free().from, own.free().to], [own.t_start, own.t_end]);
        Self {
            index: reading.origins[run],
            runs: reading.run_count,
            kept,
            whole,
            zero: -Clock::new(reading, run).drawn(&[0.0])[0],
        }
    }
}
