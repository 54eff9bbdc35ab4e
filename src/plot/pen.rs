//! Lines, shapes and text in CSS pixels, on any plotters backend.

use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, ShapeStyle, TextStyle};
use plotters_backend::{BackendCoord, DrawingBackend};

use super::figure::{Dash, Shape};
use super::text::{self, FAMILY};
use super::theme::{Ink, Theme};

/// Backend units to a CSS pixel. plotters has whole coordinates, so curves are drawn large and scaled down.
pub const SUBPIXELS: f64 = 8.0;

/// The size of labels, in pixels.
pub const LABEL: f64 = 12.0;
/// The size of ticks and notes.
pub const SMALL: f64 = 11.0;

/// x to the right and y downwards.
pub type Point = [f64; 2];

/// Left, top, right, bottom.
pub type Bounds = [f64; 4];

/// The part of a plotters backend that figures use. Unlike the backend's own trait it can be a `dyn`, so the
/// page's module holds the drawing code once. Canvas and string backends fail only on numbers that never reach them.
pub trait Surface {
    fn stroke(&mut self, path: &[BackendCoord], style: ShapeStyle);
    fn fill(&mut self, path: &[BackendCoord], style: ShapeStyle);
    fn disc(&mut self, centre: BackendCoord, radius: u32, style: ShapeStyle);
    fn write(&mut self, text: &str, at: BackendCoord, style: &TextStyle);
}

impl<B: DrawingBackend> Surface for B {
    fn stroke(&mut self, path: &[BackendCoord], style: ShapeStyle) {
        self.draw_path(path.iter().copied(), &style).ok();
    }

    fn fill(&mut self, path: &[BackendCoord], style: ShapeStyle) {
        self.fill_polygon(path.iter().copied(), &style).ok();
    }

    fn disc(&mut self, centre: BackendCoord, radius: u32, style: ShapeStyle) {
        self.draw_circle(centre, radius, &style, true).ok();
    }

    fn write(&mut self, text: &str, at: BackendCoord, style: &TextStyle) {
        self.draw_text(text, style, at).ok();
    }
}

/// How text is set. It is centred on its point's height.
#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub ink: Ink,
    /// The share of the text that lies before its point: 0 aligns left, 1 right.
    pub align: f64,
    pub bold: bool,
    /// Reads upwards.
    pub upright: bool,
}

impl Font {
    pub fn new(size: f64, ink: Ink, align: f64) -> Self {
        Self { size, ink, align, bold: false, upright: false }
    }
}

/// Draws on a surface. Lines end at `clip`.
pub struct Pen<'a> {
    pub surface: &'a mut dyn Surface,
    pub theme: Theme,
    /// plotters' SVG backend divides font sizes by a constant; this undoes it.
    pub font_scale: f64,
    pub clip: Bounds,
}

pub const UNCLIPPED: Bounds = [-1e4, -1e4, 1e5, 1e5];

fn unit(point: Point) -> BackendCoord {
    ((point[0] * SUBPIXELS).round() as i32, (point[1] * SUBPIXELS).round() as i32)
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share]
}

/// The shares of the way from `from` to `to` at which the segment enters and leaves the bounds (Liang–Barsky).
fn clip_segment(from: Point, to: Point, bounds: Bounds) -> Option<(f64, f64)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let step = to[axis] - from[axis];
        let (low, high) = (bounds[axis] - from[axis], bounds[axis + 2] - from[axis]);
        if !step.is_finite() || (step == 0.0 && (low > 0.0 || high < 0.0)) {
            return None;
        }
        if step != 0.0 {
            enter = enter.max((low / step).min(high / step));
            leave = leave.min((low / step).max(high / step));
        }
    }
    (enter <= leave).then_some((enter, leave))
}

impl Pen<'_> {
    pub fn inside(&self, point: Point) -> bool {
        (0..2).all(|axis| (self.clip[axis] - 0.5..=self.clip[axis + 2] + 0.5).contains(&point[axis]))
    }

    /// The nearest point within the clip.
    pub fn confine(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].max(self.clip[axis]).min(self.clip[axis + 2]))
    }

    /// A thin straight line.
    pub fn rule(&mut self, from: Point, to: Point, ink: Ink) {
        self.line(&[from, to], self.theme.color(ink), 1.0, Dash::Solid);
    }

    /// A line through the points, broken where it leaves the clip or meets a NaN.
    pub fn line(&mut self, points: &[Point], color: RGBAColor, width: f64, dash: Dash) {
        let style = color.stroke_width((width * SUBPIXELS).round() as u32);
        let mut piece: Vec<Point> = Vec::new();
        for pair in points.windows(2) {
            let visible = clip_segment(pair[0], pair[1], self.clip);
            if let Some((enter, leave)) = visible {
                if piece.is_empty() {
                    piece.push(self.confine(between(pair[0], pair[1], enter)));
                }
                piece.push(self.confine(between(pair[0], pair[1], leave)));
            }
            if visible.is_none_or(|(_, leave)| leave < 1.0) {
                self.pattern(&std::mem::take(&mut piece), style, dash);
            }
        }
        self.pattern(&piece, style, dash);
    }

    fn pattern(&mut self, piece: &[Point], style: ShapeStyle, dash: Dash) {
        let lengths = match dash {
            Dash::Solid => [f64::INFINITY; 2],
            Dash::Dashed => [4.5, 4.5],
            Dash::Dotted => [0.4, 4.0],
        };
        let Some(&start) = piece.first() else { return };
        let (mut stroke, mut down, mut left) = (vec![unit(start)], true, lengths[0]);
        for pair in piece.windows(2) {
            let length = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
            while left < length {
                let turn = unit(between(pair[0], pair[1], left / length));
                if down {
                    stroke.push(turn);
                    self.surface.stroke(&stroke, style);
                }
                (stroke, down) = (vec![turn], !down);
                left += lengths[usize::from(!down)];
            }
            left -= length;
            if stroke.last() != Some(&unit(pair[1])) {
                stroke.push(unit(pair[1]));
            }
        }
        if down && stroke.len() > 1 {
            self.surface.stroke(&stroke, style);
        }
    }

    pub fn polygon(&mut self, corners: &[Point], color: RGBAColor) {
        self.surface.fill(&corners.iter().map(|&corner| unit(corner)).collect::<Vec<_>>(), color.filled());
    }

    pub fn rectangle(&mut self, [left, top, right, bottom]: Bounds, color: RGBAColor) {
        self.polygon(&[[left, top], [right, top], [right, bottom], [left, bottom]], color);
    }

    pub fn disc(&mut self, centre: Point, radius: f64, color: RGBAColor) {
        self.surface.disc(unit(centre), (radius * SUBPIXELS).round() as u32, color.filled());
    }

    /// A point's symbol, if the point is within the clip.
    pub fn symbol(&mut self, shape: Shape, at: Point, radius: f64, color: RGBAColor) {
        if !self.inside(at) {
            return;
        }
        // Corners at equal angles from straight up, alternately `outer` and `inner` radii away.
        let corners = |count: u32, first: f64, outer: f64, inner: f64| -> Vec<Point> {
            let corner = |i: u32| {
                let (sin, cos) = ((f64::from(i) + first) * std::f64::consts::TAU / f64::from(count)).sin_cos();
                let reach = radius * if i.is_multiple_of(2) { outer } else { inner };
                [at[0] + reach * sin, at[1] - reach * cos]
            };
            (0..count).map(corner).collect()
        };
        match shape {
            Shape::Circle => self.disc(at, radius, color),
            Shape::Ring => {
                self.disc(at, radius * 1.1, color);
                self.disc(at, radius * 0.62, self.theme.color(Ink::Paper));
            }
            Shape::Square => self.polygon(&corners(4, 0.5, 1.25, 1.25), color),
            Shape::Triangle => self.polygon(&corners(3, 0.0, 1.4, 1.4), color),
            Shape::Diamond => self.polygon(&corners(4, 0.0, 1.3, 1.3), color),
            Shape::Star => self.polygon(&corners(10, 0.0, 1.6, 0.66), color),
            Shape::Cross => {
                let ends = corners(4, 0.5, 1.3, 1.3);
                let style = color.stroke_width((1.6 * SUBPIXELS) as u32);
                (0..2).for_each(|i| self.surface.stroke(&[unit(ends[i]), unit(ends[i + 2])], style));
            }
        }
    }

    pub fn text(&mut self, words: &str, at: Point, font: Font) {
        // XML forbids most control characters, even as entities.
        let words = words.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let runs = text::runs(&words);
        let weight = if font.bold { 1.07 } else { 1.0 };
        // A single run is aligned by the backend, which knows the real font.
        let (anchor, mut along) = match font.align {
            0.5 if runs.len() == 1 => (HPos::Center, 0.0),
            1.0 if runs.len() == 1 => (HPos::Right, 0.0),
            align => (HPos::Left, -align * weight * text::width(&words, font.size)),
        };
        let color = self.theme.color(font.ink);
        for run in runs {
            // SVG drops leading spaces.
            let indent = 0.28 * font.size * (run.text.len() - run.text.trim_start_matches(' ').len()) as f64;
            let (forward, down) = (along + indent, run.shift * font.size);
            let place = if font.upright { [at[0] + down, at[1] - forward] } else { [at[0] + forward, at[1] + down] };
            along += weight * font.size * run.width();
            if run.text.trim().is_empty() {
                continue;
            }
            let size = (run.size * font.size * SUBPIXELS).round() * self.font_scale;
            let face = if font.bold { FontStyle::Bold } else { FontStyle::Normal };
            let style = FontDesc::new(FontFamily::Name(FAMILY), size, face)
                .transform(if font.upright { FontTransform::Rotate270 } else { FontTransform::None })
                .color(&color)
                .pos(Pos::new(anchor, VPos::Center));
            self.surface.write(run.text.trim_matches(' '), unit(place), &style);
        }
    }

    /// Left-aligned text on a patch of paper, so that it can be read over curves.
    pub fn tag(&mut self, words: &str, at: Point, ink: Ink) {
        let patch = [at[0] - 2.0, at[1] - 7.0, at[0] + text::width(words, SMALL) + 2.0, at[1] + 7.0];
        self.rectangle(patch, self.theme.color(Ink::Paper).mix(0.85));
        self.text(words, at, Font::new(SMALL, ink, 0.0));
    }
}
