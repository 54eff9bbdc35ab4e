//! Puts the legend, the panels and the footnote on the page.

use plotters_backend::DrawingBackend;

use super::chain::Chain;
use super::figure::{Figure, Kind, Layer, Panel, View};
use super::frame::{Frame, ranges};
use super::legend::Legend;
use super::pen::{Bounds, Font, Pen, SMALL, Surface, UNCLIPPED};
use super::theme::Ink;
use super::{marks, motion, space, text};

/// Narrower panels go under each other. All lengths are in CSS pixels.
const NARROWEST: f64 = 270.0;
const GAP: f64 = 16.0;
const TITLE: f64 = 22.0;
const SMALL_LINE: f64 = 15.0;
const NOTE_LINE: f64 = 14.0;

struct Layout<'a> {
    legend: Legend<'a>,
    chain: Chain<'a>,
    cells: Vec<Bounds>,
    footnote: Vec<String>,
    width: f64,
    height: f64,
}

impl<'a> Layout<'a> {
    fn new(figure: &'a Figure, width: f64) -> Self {
        let width = width.clamp(200.0, 4000.0);
        let legend = Legend::new(figure, width);
        let count = figure.panels.len().max(1);
        let mut columns = figure.columns.unwrap_or(2).min(((width + GAP) / (NARROWEST + GAP)) as usize).clamp(1, count);
        // Four panels make two rows of two, not three and one.
        columns = count.div_ceil(count.div_ceil(columns));
        let wide = (width + GAP) / columns as f64 - GAP;
        let titled = figure.panels.iter().any(|panel| !panel.title.is_empty());
        let high =
            (wide / figure.aspect.unwrap_or(1.5)).min(figure.tallest.unwrap_or(520.0)).clamp(200.0, 2000.0).round()
                + figure.note_lines.unwrap_or(0).min(8) as f64 * NOTE_LINE
                + if titled { TITLE } else { 0.0 };
        let cell = |i: usize| {
            let (left, top) =
                ((i % columns) as f64 * (wide + GAP), legend.height + (i / columns) as f64 * (high + 8.0));
            [left, top + if titled { TITLE } else { 0.0 }, left + wide, top + high]
        };
        let cells: Vec<Bounds> = (0..count).map(cell).collect();
        let footnote = text::wrap(&figure.footnote, SMALL, width - 4.0);
        let chain = Chain::new(&figure.stages, width);
        let bottom = if figure.stages.is_empty() { cells[count - 1][3] } else { chain.height };
        let height = bottom + footnote.len() as f64 * SMALL_LINE + 4.0;
        Self { legend, chain, cells, footnote, width, height }
    }
}

/// The height that a figure needs at this width, in CSS pixels.
pub fn height(figure: &Figure, width: f64) -> f64 {
    Layout::new(figure, width).height
}

/// Draws one layer of a figure, [`super::SUBPIXELS`] backend units to a pixel, and says where each panel went.
pub fn draw(figure: &Figure, view: &View, backend: &mut impl DrawingBackend) -> Vec<Frame> {
    draw_on(figure, view, backend, 1.0)
}

pub(super) fn draw_on(figure: &Figure, view: &View, surface: &mut dyn Surface, font_scale: f64) -> Vec<Frame> {
    let mut pen = Pen { surface, theme: view.theme, font_scale, clip: UNCLIPPED };
    let layout = Layout::new(figure, view.width);
    if view.layer == Layer::All {
        pen.rectangle([0.0, 0.0, layout.width, layout.height], view.theme.color(Ink::Paper));
    }
    if view.layer != Layer::Moving {
        layout.legend.draw(&mut pen);
        layout.chain.draw(&mut pen);
        for (i, line) in layout.footnote.iter().rev().enumerate() {
            let y = layout.height - (i as f64 + 0.5) * SMALL_LINE;
            pen.text(line, [2.0, y], Font::new(SMALL, Ink::Muted, 0.0));
        }
    }
    let mut scales: Vec<_> = figure.panels.iter().map(ranges).collect();
    let union = scales.iter().copied().reduce(|a, b| [0, 1, 2].map(|i| a[i].union(b[i])));
    if let Some(union) = union.filter(|_| figure.shared) {
        scales.fill(union);
    }
    let lines_of = |(panel, cell): (&Panel, &Bounds)| -> Vec<String> {
        panel.notes.iter().flat_map(|note| text::wrap(note, SMALL, cell[2] - cell[0] - 4.0)).collect()
    };
    let notes: Vec<Vec<String>> = figure.panels.iter().zip(&layout.cells).map(lines_of).collect();
    let mut frames = Vec::new();
    for (i, ((panel, scales), &cell)) in figure.panels.iter().zip(scales).zip(&layout.cells).enumerate() {
        // Notes stand above the axes, where they cover no curve, and the axes of one row stay level.
        let beside = notes.iter().zip(&layout.cells).filter(|(_, other)| other[1] == cell[1]);
        let lines = figure.note_lines.unwrap_or_else(|| beside.map(|(lines, _)| lines.len()).max().unwrap_or(0));
        let below = [cell[0], cell[1] + (lines as f64 * NOTE_LINE).min(0.4 * (cell[3] - cell[1])), cell[2], cell[3]];
        let frame = Frame::new(panel, scales, below, view.turn.unwrap_or(space::TURN));
        if view.layer != Layer::Moving {
            draw_still(&mut pen, &frame, panel, cell);
        }
        if view.layer != Layer::Still {
            pen.clip = frame.bounds;
            motion::draw(&mut pen, &frame, panel, view.cursor);
            for (k, line) in notes[i].iter().enumerate() {
                pen.tag(line, [cell[0] + 2.0, cell[1] + (k as f64 + 0.4) * NOTE_LINE], Ink::Text);
            }
        }
        pen.clip = UNCLIPPED;
        frames.push(frame);
    }
    frames
}

fn draw_still(pen: &mut Pen, frame: &Frame, panel: &Panel, cell: Bounds) {
    let title = text::shorten(&panel.title, 14.0, cell[2] - cell[0]);
    pen.text(&title, [cell[0] + 2.0, cell[1] - 0.5 * TITLE], Font { bold: true, ..Font::new(13.0, panel.ink, 0.0) });
    // Regions lie under the grid, everything else above it.
    for above in [false, true] {
        if above {
            pen.clip = UNCLIPPED;
            frame.draw_axes(pen, panel, cell[0]);
        }
        pen.clip = frame.bounds;
        for mark in panel
            .marks
            .iter()
            .filter(|mark| !mark.moves() && matches!(mark.kind, Kind::Region | Kind::Annulus) != above)
        {
            marks::draw(pen, frame, panel, mark);
        }
    }
    marks::beads(pen, frame, panel);
}
