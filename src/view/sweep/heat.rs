//! A figure's median over two fields.

use super::chart::{alone, spread_columns};
use super::dimension::Dimension;
use super::run::{FIGURES, Run, grouped, score_name, spread};
use super::scale::Scale;
use crate::experiment::study::Figure;
use crate::plot::{Axis, Ink, Kind, Mark, Panel, Tick};
use crate::view::chart::{Chart, Pick, through};
use crate::view::words::number;

/// The most columns, and the most rows. Beyond that, neighbouring levels share a cell.
const MOST: usize = 128;
/// With no more columns and rows than this, a cell has room for its number.
const ROOMY: usize = 6;

/// Cells of equal size along a field, whatever its levels' spacing.
struct Side<'a> {
    field: &'a Dimension,
    /// Levels in a cell.
    stride: usize,
    cells: usize,
}

impl<'a> Side<'a> {
    fn new(field: &'a Dimension) -> Self {
        let stride = field.levels.len().div_ceil(MOST);
        Self { field, stride, cells: field.levels.len().div_ceil(stride) }
    }

    fn label(&self, cell: usize) -> &str {
        &self.field.levels[cell * self.stride].label
    }

    fn axis(&self) -> Axis {
        let cells = (0..self.cells).step_by(self.cells.div_ceil(8));
        let ticks = Some(cells.map(|cell| Tick { at: cell as f64, label: self.label(cell).into() }).collect());
        Axis {
            label: self.field.name.clone(),
            ticks,
            min: Some(-0.5),
            max: Some(self.cells as f64 - 0.5),
            ..Axis::default()
        }
    }
}

struct Cell<'a> {
    place: [usize; 2],
    spread: Figure,
    typical: &'a Run,
}

impl Cell<'_> {
    fn centre(&self) -> [f64; 2] {
        self.place.map(|index| index as f64)
    }
}

/// A text in each cell, `raise` above its middle.
fn labels(cells: &[&Cell], raise: f64, words: fn(&Figure) -> String) -> Mark {
    let text = Mark { text: cells.iter().map(|cell| words(&cell.spread)).collect(), ..Mark::default() };
    through(Kind::Text, cells.iter().map(|cell| cell.centre()).map(|[x, y]| [x - 0.48, y + raise]), &text)
}

pub fn heat_map(runs: &[&Run], figure: usize, fields: [&Dimension; 2]) -> Chart {
    let sides @ [across, up] = &fields.map(Side::new);
    let groups =
        grouped(runs.iter().copied(), |run| [up, across].map(|side| side.field.level[run.point] / side.stride));
    let cell = |(&[y, x], alike): (&[usize; 2], &Vec<_>)| {
        spread(alike, figure).map(|(spread, typical)| Cell { place: [x, y], spread, typical })
    };
    let cells: Vec<Cell> = groups.iter().filter_map(cell).collect();
    // A median that is a failure has no place on the scale of colours.
    let mut values = vec![f64::NAN; across.cells * up.cells];
    for Cell { place: [x, y], spread, .. } in cells.iter().filter(|cell| cell.spread.median.is_finite()) {
        values[y * across.cells + x] = spread.median;
    }
    let Scale { axis, ends } = Scale::new(figure, &values);
    let [x, y] = sides.each_ref().map(|side| (0..side.cells).map(|cell| cell as f64).collect::<Vec<_>>().into());
    let mut marks = vec![Mark { kind: Kind::Cells, x, y, values: values.into(), ..Mark::default() }];

    let numbered: Vec<&Cell> = cells.iter().filter(|cell| cell.spread.median.is_finite()).collect();
    let failing: Vec<&Cell> = cells.iter().filter(|cell| cell.spread.failed > 0).collect();
    let key = if across.cells.max(up.cells) <= ROOMY {
        marks.push(labels(&numbered, 0.25, |spread| score_name(spread.median, 2)));
        marks.push(labels(&failing, -0.25, |spread| format!("× {}/{}", spread.failed, spread.seeds)));
        "× 2/5 means that two runs of five failed"
    } else {
        let dot = Mark { ink: Ink::Free, size: Some(1.5), ..Mark::default() };
        marks.push(through(Kind::Points, failing.iter().map(|cell| cell.centre()), &dot));
        "A dot marks a cell with failed runs"
    };
    let panel =
        Panel { x: across.axis(), y: up.axis(), color: Some(Axis { bottom: None, ..axis }), marks, ..Panel::default() };
    let footnote = format!("Medians. {key}; a grey cross is a cell without a result, or whose median run failed.");

    let range = ends.map_or("every median run failed".into(), |[low, high]| {
        format!("medians from {} to {}", number(low, 2), number(high, 2))
    });
    let tell = |Cell { place: [x, y], spread, .. }: &Cell| {
        format!("{} and {}: {}", across.label(*x), up.label(*y), score_name(spread.median, 2))
    };
    let told: Vec<String> = cells.iter().take(36).map(tell).collect();
    let places = [0, 1].map(|k| fields[k].column(cells.iter().map(|cell| cell.place[k] * sides[k].stride)));
    let spreads: Vec<Figure> = cells.iter().map(|cell| cell.spread).collect();
    Chart {
        figure: alone(panel, 1.3, footnote),
        words: format!(
            "{} by {} and {}: {range}. {}.",
            FIGURES[figure].1,
            fields[0].name,
            fields[1].name,
            told.join("; ")
        ),
        data: vec![("Medians".into(), places.into_iter().chain(spread_columns(figure, &spreads)).collect())],
        picks: cells.iter().map(|cell| Pick::new(cell.typical, vec![cell.centre()])).collect(),
        // The nearest centre is that of the cell under the pointer.
        reach: 1e4,
    }
}
