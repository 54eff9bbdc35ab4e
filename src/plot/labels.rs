//! The labels of a panel's ticks. One that would touch an earlier one is left out.

use super::pen::{Bounds, Font, Pen, Point, SMALL};
use super::text;
use super::theme::Ink;

/// The least room between two labels side by side, in pixels.
const CLEARANCE: f64 = 5.0;

/// Where labels stand so far.
#[derive(Default)]
pub struct Labels(Vec<Bounds>);

impl Labels {
    /// `align` is the share of the text that lies left of its point.
    pub fn write(&mut self, pen: &mut Pen, words: &str, [x, y]: Point, align: f64) {
        let width = text::width(words, SMALL);
        let own = [x - align * width, y - 0.5 * SMALL, x + (1.0 - align) * width + CLEARANCE, y + 0.5 * SMALL];
        let touches = |other: &Bounds| (0..2).all(|axis| own[axis] < other[axis + 2] && other[axis] < own[axis + 2]);
        if !self.0.iter().any(touches) {
            self.0.push(own);
            pen.text(words, [x, y], Font::new(SMALL, Ink::Muted, align));
        }
    }
}
