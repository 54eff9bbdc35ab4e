//! An orthographic view of space, with a grid in the plane z = 0 and a z axis on one of its corners.

use super::axis::Scale;
use super::figure::Panel;
use super::labels::Labels;
use super::pen::{Bounds, Font, LABEL, Pen, Point, between};
use super::theme::Ink;

/// Azimuth and elevation where a view gives none, in degrees.
pub const TURN: [f64; 2] = [-25.0, 38.0];

/// Room for the labels on each side, in pixels.
const MARGIN: Point = [34.0, 22.0];

#[derive(Clone, Debug)]
pub struct Camera {
    ranges: [Scale; 3],
    /// The directions in space that point right and down on the page.
    axes: [[f64; 3]; 2],
    centre: Point,
    /// Pixels to a unit of length.
    pub zoom: f64,
}

impl Camera {
    pub fn new(mut ranges: [Scale; 3], cell: Bounds, turn: [f64; 2]) -> Self {
        // A flat orbit still gets a z axis, against which a tilt shows.
        let least = 0.14 * ranges[0].span().max(ranges[1].span());
        ranges[2] = ranges[2].union(Scale { low: -least, high: least, log: false });
        let [(sin_a, cos_a), (sin_e, cos_e)] = turn.map(|degrees| degrees.to_radians().sin_cos());
        let axes = [[cos_a, -sin_a, 0.0], [-sin_a * sin_e, -cos_a * sin_e, -cos_e]];
        let zoom = |side: usize| {
            let extent: f64 = (0..3).map(|i| axes[side][i].abs() * ranges[i].span()).sum();
            (cell[side + 2] - cell[side] - 2.0 * MARGIN[side] * (1.0 - 0.6 * side as f64)) / extent
        };
        let centre = between([cell[0], cell[1]], [cell[2], cell[3] - 14.0], 0.5);
        Self { ranges, axes, centre, zoom: zoom(0).min(zoom(1)) }
    }

    pub fn pixel(&self, point: [f64; 3]) -> Point {
        let offset = |i: usize| point[i] - 0.5 * (self.ranges[i].low + self.ranges[i].high);
        [0, 1].map(|side| self.centre[side] + self.zoom * (0..3).map(|i| self.axes[side][i] * offset(i)).sum::<f64>())
    }

    pub fn draw_axes(&self, pen: &mut Pen, panel: &Panel) {
        let (mut labels, label_font) = (Labels::default(), Font::new(LABEL, Ink::Text, 0.5));
        for (along, axis) in [&panel.x, &panel.y].into_iter().enumerate() {
            let (range, across) = (self.ranges[along], self.ranges[1 - along]);
            let pixel = |a: f64, b: f64| self.pixel(if along == 0 { [a, b, 0.0] } else { [b, a, 0.0] });
            // Labels go on the edge that is lower on the page.
            let (near, far) =
                if self.axes[1][1 - along] > 0.0 { (across.high, across.low) } else { (across.low, across.high) };
            let (start, end) = (pixel(range.low, near), pixel(range.high, near));
            let length = (end[0] - start[0]).hypot(end[1] - start[1]);
            let normal = [(start[1] - end[1]) / length, (end[0] - start[0]) / length];
            let inwards = pixel(range.low, far);
            let sign = -(normal[0] * (inwards[0] - start[0]) + normal[1] * (inwards[1] - start[1])).signum();
            let beside = |at: Point, gap: f64| [at[0] + sign * gap * normal[0], at[1] + sign * gap * normal[1]];
            // An axis that points at the viewer has no room for labels.
            let labelled = length > 40.0;
            for tick in range.ticks(axis, length / 44.0) {
                pen.rule(pixel(tick.at, near), pixel(tick.at, far), Ink::Grid);
                if labelled {
                    labels.write(pen, &tick.label, beside(pixel(tick.at, near), 11.0), 0.5);
                }
            }
            pen.rule(inwards, pixel(range.high, far), Ink::Grid);
            pen.rule(start, end, Ink::Muted);
            if labelled {
                pen.text(&axis.label, beside(between(start, end, 0.5), 27.0), label_font);
            }
        }
        let leftmost = |i: usize| if self.axes[0][i] > 0.0 { self.ranges[i].low } else { self.ranges[i].high };
        let pixel = |z: f64| self.pixel([leftmost(0), leftmost(1), z]);
        let (foot, head) = (pixel(self.ranges[2].low), pixel(self.ranges[2].high));
        if let Some(axis) = panel.z.as_ref().filter(|_| foot[1] - head[1] > 24.0) {
            pen.rule(foot, head, Ink::Muted);
            for tick in self.ranges[2].ticks(axis, (foot[1] - head[1]) / 28.0) {
                let [x, y] = pixel(tick.at);
                pen.rule([x - 3.0, y], [x, y], Ink::Muted);
                labels.write(pen, &tick.label, [x - 6.0, y], 1.0);
            }
            pen.text(&axis.label, [head[0], head[1] - 10.0], label_font);
        }
    }
}
