//! What follows the time cursor: its line, the symbols that ride on curves, growing trails and moving clouds.

use super::figure::{Kind, Mark, Panel};
use super::frame::Frame;
use super::marks::{self, pixels};
use super::pen::{Pen, Point, SMALL, between};
use super::text;
use super::theme::Ink;
use crate::numeric::sort_few;

/// The height of a line of read-outs, in pixels.
const READOUT: f64 = 14.0;

/// How many of the rising `times` have passed. Without a cursor, all have.
fn passed(times: &[f64], cursor: Option<f64>) -> usize {
    cursor.map_or(times.len(), |cursor| times.partition_point(|&t| t <= cursor))
}

/// The number of a line's points up to the cursor, and the line's place at the cursor or at its end.
fn head(frame: &Frame, mark: &Mark, times: &[f64], cursor: Option<f64>) -> (usize, Point) {
    let count = if times.is_empty() { mark.x.len() } else { passed(times, cursor) }.max(1);
    let last = frame.pixel(mark.point(count - 1));
    match (cursor, times.get(count - 1..=count)) {
        (Some(t), Some(&[before, after])) if t > before => {
            (count, between(last, frame.pixel(mark.point(count)), (t - before) / (after - before)))
        }
        _ => (count, last),
    }
}

pub fn draw(pen: &mut Pen, frame: &Frame, panel: &Panel, cursor: Option<f64>) {
    let [_, top, right, bottom] = frame.bounds;
    if let Some(t) = cursor.filter(|_| panel.time) {
        let x = frame.pixel([t, 1.0, 0.0])[0];
        pen.rule([x, top], [x, bottom], Ink::Muted);
    }
    let mut heads = Vec::new();
    for mark in &panel.marks {
        if mark.kind == Kind::Points && mark.moves() {
            let (count, now) = (mark.x.len() / mark.t.len(), passed(&mark.t, cursor).max(1) - 1);
            marks::points(pen, mark, &pixels(frame, mark, now * count..(now + 1) * count));
        } else if mark.kind == Kind::Line && (mark.reveal || mark.shape.is_some()) {
            let (count, at) = head(frame, mark, if panel.time { &mark.x } else { &mark.t }, cursor);
            if mark.reveal {
                marks::line(pen, mark, &[pixels(frame, mark, 0..count), vec![at]].concat());
            }
            heads.extend(mark.shape.map(|shape| (mark, shape, at, mark.point(count - 1))));
        }
    }
    for &(mark, shape, at, _) in &heads {
        pen.symbol(shape, at, 5.2, pen.theme.color(Ink::Paper));
        pen.symbol(shape, at, 4.0, pen.theme.of_mark(mark, 1.0));
    }
    if panel.time && cursor.is_some() {
        heads.retain(|(_, _, at, point)| pen.inside(*at) && point[1].is_finite());
        sort_few(&mut heads, |head| head.2[1]);
        // From the top down, each value keeps clear of the one above and leaves room for those below.
        let mut y = top - 0.5 * READOUT;
        for (i, (mark, _, at, point)) in heads.iter().enumerate() {
            y = (at[1] - 9.0).max(y + READOUT).min(bottom - READOUT * ((heads.len() - i) as f64 - 0.4));
            let words = text::number(point[1], 2);
            let width = text::width(&words, SMALL);
            pen.tag(
                &words,
                [if at[0] + width + 10.0 < right { at[0] + 9.0 } else { at[0] - width - 9.0 }, y],
                mark.ink,
            );
        }
    }
}
