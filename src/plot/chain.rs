//! A diagram: stages in a row, joined by arrows.

use super::figure::{Dash, Stage};
use super::pen::{Font, LABEL, Pen, SMALL};
use super::text;
use super::theme::Ink;

/// The length of an arrow with its margins, the room inside a box, and the height of a line, in pixels.
const ARROW: f64 = 22.0;
const PADDING: f64 = 7.0;
const LINE: f64 = 15.0;
/// Details wrap at this width, except in a stage with items.
const DETAIL: f64 = 96.0;
/// The room between two items.
const SPACE: f64 = 12.0;

struct Placed<'a> {
    stage: &'a Stage,
    width: f64,
    details: Vec<String>,
    rows: Vec<&'a [String]>,
}

fn row_width(row: &[String]) -> f64 {
    row.iter().map(|item| text::width(item, LABEL) + SPACE).sum::<f64>() - SPACE
}

impl<'a> Placed<'a> {
    /// With `room` for its words, in no more width than they need unless it has items.
    fn new(stage: &'a Stage, room: f64) -> Self {
        let details: Vec<String> = stage.details.iter().flat_map(|detail| text::wrap(detail, SMALL, room)).collect();
        let (mut rows, mut rest) = (Vec::new(), &stage.items[..]);
        while !rest.is_empty() {
            let count = (2..=rest.len()).take_while(|&count| row_width(&rest[..count]) <= room).last().unwrap_or(1);
            rows.push(&rest[..count]);
            rest = &rest[count..];
        }
        let least = (1.1 * text::width(&stage.title, LABEL)).max(if rows.is_empty() { 0.0 } else { room });
        let words = details.iter().map(|line| text::width(line, SMALL)).fold(least, f64::max);
        Self { stage, width: words + if stage.boxed { 2.0 * PADDING } else { 0.0 }, details, rows }
    }

    fn height(&self) -> f64 {
        2.0 * PADDING + LINE * ((1 + self.details.len()) as f64 + 1.2 * self.rows.len() as f64)
    }

    fn draw(&self, pen: &mut Pen, left: f64, middle: f64) {
        let (right, centre) = (left + self.width, left + 0.5 * self.width);
        let [top, bottom] = [-0.5, 0.5].map(|side| middle + side * self.height());
        if self.stage.boxed {
            let (ink, weight) = if self.stage.ink == Ink::Text { (Ink::Muted, 1.0) } else { (self.stage.ink, 1.8) };
            let outline = [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
            pen.line(&outline, pen.theme.color(ink), weight, Dash::Solid);
        }
        let mut y = top + PADDING + 0.5 * LINE;
        pen.text(&self.stage.title, [centre, y], Font { bold: true, ..Font::new(LABEL, self.stage.ink, 0.5) });
        for line in &self.details {
            y += LINE;
            pen.text(line, [centre, y], Font::new(SMALL, Ink::Muted, 0.5));
        }
        for row in &self.rows {
            y += 1.2 * LINE;
            let mut x = centre - 0.5 * row_width(row);
            for item in *row {
                let width = text::width(item, LABEL);
                pen.rectangle([x - 4.0, y - 7.5, x + width + 4.0, y + 7.5], pen.theme.color(Ink::Grid));
                pen.text(item, [x + 0.5 * width, y], Font::new(LABEL, Ink::Text, 0.5));
                x += width + SPACE;
            }
        }
    }
}

/// Stages laid out across a width.
pub struct Chain<'a> {
    placed: Vec<Placed<'a>>,
    pub height: f64,
}

impl<'a> Chain<'a> {
    pub fn new(stages: &'a [Stage], width: f64) -> Self {
        let plain = || stages.iter().filter(|stage| stage.items.is_empty());
        let taken: f64 = plain().map(|stage| Placed::new(stage, DETAIL).width).sum();
        let spare = width - 4.0 - taken - ARROW * (stages.len() as f64 - 1.0);
        let room = (spare / (stages.len() - plain().count()) as f64 - 2.0 * PADDING).max(DETAIL);
        let place = |stage: &'a Stage| Placed::new(stage, if stage.items.is_empty() { DETAIL } else { room });
        let placed: Vec<Placed> = stages.iter().map(place).collect();
        Self { height: placed.iter().map(|one| one.height() + 12.0).fold(0.0, f64::max).ceil(), placed }
    }

    pub fn draw(&self, pen: &mut Pen) {
        let (mut left, y, color) = (2.0, 0.5 * self.height, pen.theme.color(Ink::Muted));
        for (i, placed) in self.placed.iter().enumerate() {
            if i > 0 {
                let tip = left - 4.0;
                pen.rule([left - ARROW + 4.0, y], [tip - 4.0, y], Ink::Muted);
                pen.polygon(&[[tip, y], [tip - 6.0, y - 3.0], [tip - 6.0, y + 3.0]], color);
            }
            placed.draw(pen, left, y);
            left += placed.width + ARROW;
        }
    }
}
