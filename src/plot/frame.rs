//! A panel's place on the page, its axes, and the map from data to pixels.

use serde::Serialize;

use super::axis::Scale;
use super::figure::{Kind, Mark, Panel, Tick};
use super::labels::Labels;
use super::pen::{Bounds, Font, LABEL, Pen, Point, SMALL};
use super::space::Camera;
use super::text;
use super::theme::{Ink, ramp};

/// The room that a colour bar takes, in pixels.
const COLOR_BAR: f64 = 70.0;

/// Where a panel's data went. The page uses it to turn a pointer's position into data.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Frame {
    /// Left, top, right and bottom of the area within the axes, in CSS pixels.
    pub bounds: Bounds,
    pub x: Scale,
    pub y: Scale,
    #[serde(skip)]
    pub(super) camera: Option<Camera>,
}

/// The ranges of x, y and z that hold a panel's marks.
pub(super) fn ranges(panel: &Panel) -> [Scale; 3] {
    let fitted = || panel.marks.iter().filter(|mark| !mark.loose);
    let tiled = fitted().any(|mark| mark.kind == Kind::Cells);
    let pad = panel.pad.unwrap_or(if tiled { 0.0 } else { 0.05 });
    let extent = |mark: &Mark, centres: &[f64], log: bool| match mark.kind {
        Kind::Cells => edges(centres, log),
        _ => centres.to_vec(),
    };
    let mut x = fitted().flat_map(|mark| extent(mark, &mark.x, panel.x.log));
    let mut y = fitted().flat_map(|mark| [&extent(mark, &mark.y, panel.y.log), &*mark.low, &*mark.high].concat());
    let mut z = fitted().flat_map(|mark| mark.z.iter().copied()).chain([0.0]);
    [
        Scale::fit(&panel.x, &mut x, if panel.time { 0.0 } else { pad }),
        Scale::fit(&panel.y, &mut y, pad),
        Scale::fit(&panel.z.clone().unwrap_or_default(), &mut z, pad),
    ]
}

/// The range of the colours of a panel's cells.
pub(super) fn color_range(panel: &Panel) -> Scale {
    let mut values = panel.marks.iter().flat_map(|mark| mark.values.iter().copied());
    Scale::fit(&panel.color.clone().unwrap_or_default(), &mut values, 0.0)
}

/// The borders of cells with these centres: halfway between them, on the axis's own scale.
pub fn edges(centres: &[f64], log: bool) -> Vec<f64> {
    let places: Vec<f64> = centres.iter().map(|&centre| if log { centre.log10() } else { centre }).collect();
    let borders = match places[..] {
        [] => Vec::new(),
        [only] => vec![only - 0.5, only + 0.5],
        _ => {
            let inner: Vec<f64> = places.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
            let first = 2.0 * places[0] - inner[0];
            let last = 2.0 * places[inner.len()] - inner[inner.len() - 1];
            [&[first], &inner[..], &[last]].concat()
        }
    };
    borders.into_iter().map(|place| if log { 10_f64.powf(place) } else { place }).collect()
}

impl Frame {
    /// Fits the axes and their labels into `cell`.
    pub(super) fn new(panel: &Panel, ranges: [Scale; 3], cell: Bounds, turn: [f64; 2]) -> Self {
        let [mut x, mut y, _] = ranges;
        if panel.z.is_some() {
            return Self { bounds: cell, x, y, camera: Some(Camera::new(ranges, cell, turn)) };
        }
        let bottom = cell[3] - if panel.x.label.is_empty() { 22.0 } else { 38.0 };
        let ticks = y.ticks(&panel.y, (bottom - cell[1]) / 36.0);
        let widest = ticks.iter().map(|tick| text::width(&tick.label, SMALL)).fold(24.0, f64::max);
        let left = cell[0] + widest.min(0.35 * (cell[2] - cell[0])) + if panel.y.label.is_empty() { 8.0 } else { 26.0 };
        let right = cell[2] - if panel.color.is_some() { COLOR_BAR } else { 12.0 };
        let bounds = [left.round() + 0.5, cell[1].round() + 6.5, right.round() + 0.5, bottom.round() + 0.5];
        if panel.equal && !(x.log || y.log) {
            let (width, height) = (bounds[2] - bounds[0], bounds[3] - bounds[1]);
            let per_pixel = (x.span() / width).max(y.span() / height);
            (x, y) = (x.with_span(per_pixel * width), y.with_span(per_pixel * height));
        }
        Self { bounds, x, y, camera: None }
    }

    pub(super) fn pixel(&self, point: [f64; 3]) -> Point {
        let [left, top, right, bottom] = self.bounds;
        match &self.camera {
            Some(camera) => camera.pixel(point),
            None => [left + self.x.share(point[0]) * (right - left), bottom - self.y.share(point[1]) * (bottom - top)],
        }
    }

    /// Pixels to a unit of x.
    pub(super) fn zoom(&self) -> f64 {
        self.camera.as_ref().map_or((self.bounds[2] - self.bounds[0]) / self.x.span(), |camera| camera.zoom)
    }

    /// Grid, ticks and labels. `edge` is the left edge of the panel's cell.
    pub(super) fn draw_axes(&self, pen: &mut Pen, panel: &Panel, edge: f64) {
        if let Some(camera) = &self.camera {
            return camera.draw_axes(pen, panel);
        }
        let [left, top, right, bottom] = self.bounds;
        let mut labels = Labels::default();
        let x_ticks = self.x.ticks(&panel.x, (right - left) / 60.0);
        let room = (right - left) / x_ticks.len().max(1) as f64 + 12.0;
        for Tick { at, label } in &x_ticks {
            let x = (self.pixel([*at, 1.0, 0.0])[0] - 0.5).round() + 0.5;
            pen.rule([x, top], [x, bottom], Ink::Grid);
            pen.rule([x, bottom], [x, bottom + 4.0], Ink::Muted);
            let label = if panel.x.ticks.is_some() { text::shorten(label, SMALL, room) } else { label.clone() };
            let x = x.min(right + 12.0 - 0.5 * text::width(&label, SMALL));
            labels.write(pen, &label, [x, bottom + 13.0], 0.5);
        }
        for Tick { at, label } in self.y.ticks(&panel.y, (bottom - top) / 36.0) {
            let y = (self.pixel([1.0, at, 0.0])[1] - 0.5).round() + 0.5;
            pen.rule([left, y], [right, y], Ink::Grid);
            pen.rule([left - 4.0, y], [left, y], Ink::Muted);
            labels.write(pen, &text::shorten(&label, SMALL, left - edge), [left - 7.0, y], 1.0);
        }
        pen.rule([left, top], [left, bottom], Ink::Muted);
        pen.rule([left, bottom], [right, bottom], Ink::Muted);
        let font = Font::new(LABEL, Ink::Text, 0.5);
        let upright = Font { upright: true, ..font };
        pen.text(&text::shorten(&panel.x.label, LABEL, right - left), [0.5 * (left + right), bottom + 29.0], font);
        pen.text(
            &text::shorten(&panel.y.label, LABEL, bottom - top + 24.0),
            [edge + 8.0, 0.5 * (top + bottom)],
            upright,
        );
        if let Some(axis) = &panel.color {
            let (scale, steps) = (color_range(panel), 48);
            let height = |share: f64| bottom - share * (bottom - top);
            for step in 0..steps {
                let share = f64::from(step) / f64::from(steps);
                pen.rectangle([right + 8.0, top, right + 18.0, height(share)], ramp(share));
            }
            for Tick { at, label } in scale.ticks(axis, (bottom - top) / 40.0) {
                labels.write(pen, &label, [right + 22.0, height(scale.share(at))], 0.0);
            }
            pen.text(&axis.label, [right + COLOR_BAR - 8.0, 0.5 * (top + bottom)], upright);
        }
    }
}
