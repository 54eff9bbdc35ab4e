//! One function for each kind of mark.

use std::ops::Range;

use super::figure::{Dash, Kind, Mark, Panel, Shape};
use super::frame::{Frame, color_range, edges};
use super::pen::{Pen, Point, between};
use super::theme::{Ink, ramp};

/// The default width of a line, in pixels.
pub const LINE: f64 = 1.5;
/// The default opacity of a band.
pub const BAND: f64 = 0.18;

/// About the pixels from one of a line's beads to the next.
const BEAD_SPACING: f64 = 110.0;
/// The number of colours in a heat map. Neighbouring cells of one colour are drawn as one.
const SHADES: f64 = 64.0;

pub fn pixels(frame: &Frame, mark: &Mark, range: Range<usize>) -> Vec<Point> {
    range.map(|i| frame.pixel(mark.point(i))).collect()
}

/// Draws the whole mark.
pub fn draw(pen: &mut Pen, frame: &Frame, panel: &Panel, mark: &Mark) {
    let all = || pixels(frame, mark, 0..mark.x.len());
    match mark.kind {
        Kind::Line => line(pen, mark, &all()),
        Kind::Points => points(pen, mark, &all()),
        Kind::Band | Kind::Bars => spread(pen, frame, mark),
        Kind::Cells => cells(pen, frame, panel, mark),
        Kind::Region => region(pen, mark, &all(), frame.zoom()),
        Kind::Annulus => annulus(pen, frame, mark),
        Kind::Arrow => arrow(pen, mark, &all()),
        Kind::Text => {
            for (words, at) in mark.text.iter().zip(all()) {
                if pen.inside(at) {
                    pen.tag(words, [at[0] + 5.0, at[1]], mark.ink);
                }
            }
        }
    }
}

pub fn line(pen: &mut Pen, mark: &Mark, path: &[Point]) {
    pen.line(path, pen.theme.of_mark(mark, 1.0), mark.size.unwrap_or(LINE), mark.dash);
}

pub fn points(pen: &mut Pen, mark: &Mark, places: &[Point]) {
    let color = pen.theme.of_mark(mark, 1.0);
    places.iter().for_each(|&at| pen.symbol(mark.shape.unwrap_or_default(), at, mark.size.unwrap_or(3.0), color));
}

/// Repeats each beaded line's shape along it. The lines take turns, so that none hides another's shapes.
pub fn beads(pen: &mut Pen, frame: &Frame, panel: &Panel) {
    let lines = || panel.marks.iter().filter(|mark| mark.beads);
    let (turns, [left, _, right, _]) = (lines().count() as f64, frame.bounds);
    let spacing = (right - left) / ((right - left) / BEAD_SPACING).round().max(2.0);
    for (turn, mark) in lines().enumerate() {
        let mut next = left + spacing * (turn as f64 + 0.5) / turns;
        for at in pixels(frame, mark, 0..mark.x.len()).into_iter().filter(|at| at[1].is_finite()) {
            if at[0] >= next {
                pen.symbol(mark.shape.unwrap_or_default(), at, 4.2, pen.theme.color(Ink::Paper));
                pen.symbol(mark.shape.unwrap_or_default(), at, 3.2, pen.theme.of_mark(mark, 1.0));
                next += spacing * (1.0 + ((at[0] - next) / spacing).floor());
            }
        }
    }
}

fn spread(pen: &mut Pen, frame: &Frame, mark: &Mark) {
    let ends = mark.x.iter().zip(mark.low.iter().zip(mark.high.iter()));
    let ends: Vec<[Point; 2]> = ends.map(|(&x, (&low, &high))| [low, high].map(|y| frame.pixel([x, y, 0.0]))).collect();
    for stretch in ends.split(|ends| ends.as_flattened().iter().any(|value| value.is_nan())) {
        let confined: Vec<[Point; 2]> = stretch.iter().map(|ends| ends.map(|end| pen.confine(end))).collect();
        if mark.kind == Kind::Bars {
            for [low, high] in confined {
                line(pen, mark, &[low, high]);
                [low, high].iter().for_each(|&[x, y]| line(pen, mark, &[[x - 3.0, y], [x + 3.0, y]]));
            }
        } else if confined.len() > 1 {
            let outline = confined.iter().map(|ends| ends[0]).chain(confined.iter().rev().map(|ends| ends[1]));
            pen.polygon(&outline.collect::<Vec<_>>(), pen.theme.of_mark(mark, BAND));
        }
    }
}

fn cells(pen: &mut Pen, frame: &Frame, panel: &Panel, mark: &Mark) {
    let (columns, rows, colors) = (edges(&mark.x, frame.x.log), edges(&mark.y, frame.y.log), color_range(panel));
    let shade = |value: f64| (!value.is_nan()).then(|| (colors.share(value).clamp(0.0, 1.0) * SHADES).round());
    let corner = |pen: &Pen, x: f64, y: f64| pen.confine(frame.pixel([x, y, 0.0])).map(f64::round);
    let (Some(&right), Some(&top)) = (columns.last(), rows.last()) else { return };
    let last = corner(pen, right, top);
    for (values, row) in mark.values.chunks_exact(mark.x.len().max(1)).zip(rows.windows(2)) {
        let mut column = 0;
        for alike in values.chunk_by(|&a, &b| shade(a).is_some() && shade(a) == shade(b)) {
            let Some(&end) = columns.get(column + alike.len()) else { break };
            let (from, to) = (corner(pen, columns[column], row[0]), corner(pen, end, row[1]));
            // A cell reaches under those that are drawn after it. Between abutting cells the paper would show as a seam.
            let under = [0, 1].map(|axis| to[axis] + (last[axis] - to[axis]).clamp(-1.0, 1.0));
            let color = shade(alike[0]).map_or(pen.theme.color(Ink::Paper), |step| ramp(step / SHADES));
            pen.rectangle([from[0], from[1], under[0], under[1]], color);
            if alike[0].is_nan() {
                pen.symbol(Shape::Cross, between(from, to, 0.5), 3.0, pen.theme.color(Ink::Muted));
            }
            column += alike.len();
        }
    }
}

fn region(pen: &mut Pen, mark: &Mark, centres: &[Point], zoom: f64) {
    let radius = (mark.size.unwrap_or(0.0) * zoom).clamp(1.5, 200.0);
    for &[x, y] in centres {
        let color = pen.theme.of_mark(mark, 1.0);
        if pen.inside([x - radius, y - radius]) && pen.inside([x + radius, y + radius]) {
            pen.disc([x, y], radius, color);
        } else if pen.inside([x, y]) {
            let rim = (0..16).map(|i| (f64::from(i) * std::f64::consts::FRAC_PI_8).sin_cos());
            let rim: Vec<Point> = rim.map(|(sin, cos)| pen.confine([x + radius * cos, y + radius * sin])).collect();
            pen.polygon(&rim, color);
        }
    }
}

fn annulus(pen: &mut Pen, frame: &Frame, mark: &Mark) {
    let circle = |&radius: &f64| -> Vec<Point> {
        let angles = (0..=180).map(|i| f64::from(2 * i).to_radians().sin_cos());
        angles.map(|(sin, cos)| frame.pixel([radius * cos, radius * sin, 0.0])).collect()
    };
    for (inner, outer) in mark.low.iter().map(circle).zip(mark.high.iter().map(circle)) {
        let outline: Vec<Point> = outer.iter().chain(inner.iter().rev()).map(|&at| pen.confine(at)).collect();
        pen.polygon(&outline, pen.theme.of_mark(mark, 1.0));
        [inner, outer].iter().for_each(|rim| pen.line(rim, pen.theme.color(Ink::Muted), 1.0, Dash::Dotted));
    }
}

fn arrow(pen: &mut Pen, mark: &Mark, ends: &[Point]) {
    let [tail, tip] = *ends else { return };
    let color = pen.theme.of_mark(mark, 1.0);
    let length = (tip[0] - tail[0]).hypot(tip[1] - tail[1]);
    let neck = between(tip, tail, (9.0 / length).min(1.0));
    pen.line(&[tail, neck], color, mark.size.unwrap_or(LINE), Dash::Solid);
    let side = [0.45 * (tip[1] - neck[1]), 0.45 * (neck[0] - tip[0])];
    if pen.inside(tip) && length > 1.0 {
        pen.polygon(&[tip, [neck[0] + side[0], neck[1] + side[1]], [neck[0] - side[0], neck[1] - side[1]]], color);
    }
}
