//! One legend for all panels: each label once, in rows that wrap.

use super::figure::{Figure, Kind, Mark};
use super::marks::{BAND, LINE};
use super::pen::{Font, LABEL, Pen, Point};
use super::text;
use super::theme::Ink;

const ROW: f64 = 20.0;
/// The width of the sample before each label.
const SAMPLE: f64 = 24.0;

pub struct Legend<'a> {
    entries: Vec<(&'a Mark, String, Point)>,
    pub height: f64,
}

impl<'a> Legend<'a> {
    pub fn new(figure: &'a Figure, width: f64) -> Self {
        let mut entries: Vec<(&Mark, String, Point)> = Vec::new();
        let mut at = [2.0, 0.5 * ROW];
        for mark in figure.panels.iter().flat_map(|panel| &panel.marks) {
            if mark.label.is_empty() || entries.iter().any(|(other, ..)| other.label == mark.label) {
                continue;
            }
            let label = text::shorten(&mark.label, LABEL, width - SAMPLE - 10.0);
            let length = SAMPLE + 6.0 + text::width(&label, LABEL);
            if at[0] + length > width && !entries.is_empty() {
                at = [2.0, at[1] + ROW];
            }
            entries.push((mark, label, at));
            at[0] += length + 16.0;
        }
        Self { height: if entries.is_empty() { 0.0 } else { at[1] + 0.5 * ROW + 6.0 }, entries }
    }

    pub fn draw(&self, pen: &mut Pen) {
        for &(mark, ref label, [x, y]) in &self.entries {
            let (color, middle) = (pen.theme.of_mark(mark, 1.0), [x + 0.5 * SAMPLE, y]);
            let patch = [x, y - 5.0, x + SAMPLE, y + 5.0];
            match mark.kind {
                Kind::Band => pen.rectangle(patch, pen.theme.of_mark(mark, BAND)),
                Kind::Region | Kind::Annulus | Kind::Cells => pen.rectangle(patch, color),
                Kind::Points => pen.symbol(mark.shape.unwrap_or_default(), middle, 3.5, color),
                Kind::Line | Kind::Bars | Kind::Arrow | Kind::Text => {
                    pen.line(&[[x, y], [x + SAMPLE, y]], color, mark.size.unwrap_or(LINE), mark.dash);
                    if let Some(shape) = mark.shape {
                        pen.symbol(shape, middle, 3.5, color);
                    }
                }
            }
            pen.text(label, [x + SAMPLE + 6.0, y], Font::new(LABEL, Ink::Text, 0.0));
        }
    }
}
