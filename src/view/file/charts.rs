//! What a file's charts share: units, the axis of time, and series.

use crate::experiment::Report;
use crate::fit::{Findings, Points, Reading};
use crate::plot::{Axis, Figure, Mark, Panel};
use crate::view::chart::Column;

/// A training that has given a model. Its findings have the one run that is drawn.
pub type Fit<'a> = (&'a Report, &'a Findings);

/// A series of the CSV file.
pub type Series = (String, Vec<Column>);

pub fn labelled(name: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| name.to_owned(), |unit| format!("{name} ({unit})"))
}

pub fn axis(label: &str) -> Axis {
    Axis { label: label.into(), ..Axis::default() }
}

/// The unit of `length^power / time^2`, if the file states both.
pub fn per_time_squared(reading: &Reading, coordinate: usize, power: u8) -> Option<String> {
    let (unit, rate) = (reading.learned[coordinate].unit.as_ref()?, reading.rate_unit.as_ref()?);
    Some(format!("{unit}{}/{rate}^{{2}}", if power == 1 { String::new() } else { format!("^{{{power}}}") }))
}

/// An exponent, with its zeros.
pub fn fixed(value: f64, more: i32) -> String {
    format!("{value:.*}", 3 + more as usize).replace('-', "−")
}

pub fn against(name: &str, [across, up]: [&str; 2], [x, y]: [&[f64]; 2]) -> Series {
    let column = |label: &str, values: &[f64]| (label.to_owned(), values.iter().map(|&value| value.into()).collect());
    (name.into(), vec![column(across, x), column(up, y)])
}

pub fn line(x: &[f64], y: &[f64], look: &Mark) -> Mark {
    Mark { x: x.to_vec().into(), y: y.to_vec().into(), ..look.clone() }
}

/// Wide panels, in rows of at most three.
pub fn grid(panels: Vec<Panel>) -> Figure {
    let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
    Figure { panels, columns: Some(columns), aspect: Some([4.2, 2.4, 1.7][columns - 1]), ..Figure::default() }
}

/// A run's times. Those far from zero, such as Julian days, are drawn from its start.
pub struct Clock<'a> {
    unit: Option<&'a str>,
    origin: f64,
}

impl<'a> Clock<'a> {
    pub fn new(reading: &'a Reading, run: usize) -> Self {
        let own = &reading.inspection.runs[run];
        Self::over([own.t_start, own.t_end], reading.time_unit.as_deref())
    }

    pub fn over([start, end]: [f64; 2], unit: Option<&'a str>) -> Self {
        Self { unit, origin: if start.abs() > 20.0 * (end - start) { start } else { 0.0 } }
    }

    pub fn axis(&self) -> Axis {
        let name = if self.origin == 0.0 { "t".into() } else { format!("t − {}", self.origin) };
        axis(&labelled(&name, self.unit))
    }

    pub fn drawn(&self, t: &[f64]) -> Vec<f64> {
        t.iter().map(|t| t - self.origin).collect()
    }

    pub fn mark(&self, points: &Points, look: &Mark) -> Mark {
        line(&self.drawn(&points.t), &points.y, look)
    }

    /// A quantity against the file's own times.
    pub fn series(&self, name: &str, quantity: &str, points: &Points) -> Series {
        against(name, [&labelled("t", self.unit), quantity], [&points.t, &points.y])
    }
}

/// The name and the unit of one of the file's coordinates.
pub fn coordinate(reading: &Reading, index: usize) -> String {
    let own = &reading.inspection.coordinates[index];
    labelled(&own.name, own.unit.as_deref())
}
