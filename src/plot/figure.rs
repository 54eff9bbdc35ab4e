//! What a figure shows.

use plotters::style::{Color, RGBAColor};
use serde::de::{Deserializer, Error, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::theme::{Ink, Theme};

/// Panels in a grid, under one legend.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "Drawing"))]
#[serde(default)]
pub struct Figure {
    pub panels: Vec<Panel>,
    /// A diagram, in place of panels.
    pub stages: Vec<Stage>,
    /// The most panels in a row (2). A narrow figure has fewer.
    pub columns: Option<usize>,
    /// A panel's width over its height (1.5).
    pub aspect: Option<f64>,
    /// A panel's greatest height, in pixels (520).
    pub tallest: Option<f64>,
    /// Gives all panels the same ranges.
    pub shared: bool,
    /// Keeps room for this many lines of notes, so that the axes stand still while notes come and go.
    pub note_lines: Option<usize>,
    /// Small print under the panels.
    pub footnote: String,
}

/// One pair of axes, or with `z` a view of space that turns.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default)]
pub struct Panel {
    pub title: String,
    /// The title's colour.
    pub ink: Ink,
    /// Remarks above the axes.
    pub notes: Vec<String>,
    pub x: Axis,
    pub y: Axis,
    pub z: Option<Axis>,
    /// A unit is as long on one axis as on the other.
    pub equal: bool,
    /// x is the time, so the cursor is a vertical line.
    pub time: bool,
    /// Room around the marks, as a share of their extent.
    pub pad: Option<f64>,
    /// The label, scale and range of the colours of `cells`.
    pub color: Option<Axis>,
    /// Drawn in order.
    pub marks: Vec<Mark>,
}

/// A bound that is not given follows the marks.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default)]
pub struct Axis {
    /// In all text, `_{…}` is a subscript and `^{…}` a superscript.
    pub label: String,
    pub log: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Named ticks in place of numbers.
    pub ticks: Option<Vec<Tick>>,
    /// A named place above all numbers, for values that have none. The numbers stop short of it.
    pub top: Option<Tick>,
    /// And one below them.
    pub bottom: Option<Tick>,
}

/// A named place on an axis.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Tick {
    pub at: f64,
    pub label: String,
}

/// Something drawn at the points (x, y, z). A NaN leaves a gap.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default)]
pub struct Mark {
    pub kind: Kind,
    pub x: Numbers,
    pub y: Numbers,
    pub z: Numbers,
    /// Rising times. A line has one per point. Points have one per frame, and the cursor picks the frame.
    pub t: Numbers,
    /// The ends of a band or of error bars, at each x.
    pub low: Numbers,
    pub high: Numbers,
    /// The values of cells, `[y][x]`.
    pub values: Numbers,
    /// The words of a text mark, one per point.
    pub text: Vec<String>,
    /// Its entry in the legend, if any.
    pub label: String,
    /// That entry in a picture file, where the page's speaks of what can be done with it. The page puts it in.
    pub printed: Option<String>,
    pub ink: Ink,
    /// A colour from a ramp, from 0 to 1, in place of `ink`: for series that have an order.
    pub shade: Option<f64>,
    /// One of several distinct colours, in place of `ink`: for series that have none.
    pub hue: Option<usize>,
    pub opacity: Option<f64>,
    /// A line's width or a point's radius in pixels; a region's radius in the units of x.
    pub size: Option<f64>,
    pub dash: Dash,
    /// The shape of points. On a line it rides at the cursor, or at the end.
    pub shape: Option<Shape>,
    /// Repeats the shape along a line, so that it can be told from others without colour.
    pub beads: bool,
    /// Draws a line only up to the cursor.
    pub reveal: bool,
    /// Leaves the mark out when the ranges are chosen.
    pub loose: bool,
}

/// How a mark's points are drawn.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    #[default]
    Line,
    Points,
    /// The area between `low` and `high`.
    Band,
    /// Error bars from `low` to `high`.
    Bars,
    /// A heat map: `x` and `y` are the centres of its columns and rows. A NaN is crossed out.
    Cells,
    /// The union of discs about the points.
    Region,
    /// An arrow from the first point to the second.
    Arrow,
    Text,
    /// The area between the circles of the radii `low` and `high` about the origin.
    Annulus,
}

/// One stage of a diagram.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default)]
pub struct Stage {
    pub title: String,
    pub details: Vec<String>,
    /// A list, set in rows. Stages that have one share the width that the others leave.
    pub items: Vec<String>,
    pub ink: Ink,
    pub boxed: bool,
}

/// A line's pattern.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Dash {
    #[default]
    Solid,
    Dashed,
    Dotted,
}

/// A point's outline, which tells series apart without colour.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    #[default]
    Circle,
    Ring,
    Square,
    Triangle,
    Diamond,
    Star,
    Cross,
}

/// How a figure is looked at.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(default)]
pub struct View {
    /// In CSS pixels.
    pub width: f64,
    pub theme: Theme,
    /// The time that is marked.
    pub cursor: Option<f64>,
    /// Azimuth and elevation of the views of space, in degrees.
    pub turn: Option<[f64; 2]>,
    pub layer: Layer,
}

/// The page keeps what follows the cursor on a canvas of its own, so that a frame redraws little.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Layer {
    /// Everything, on opaque paper.
    #[default]
    All,
    Still,
    Moving,
}

/// A column of numbers: a list, or the little-endian bytes of one, which cross from JavaScript in one copy.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(type = "ArrayLike<number | null>"))]
pub struct Numbers(pub Vec<f64>);

impl From<Vec<f64>> for Numbers {
    fn from(values: Vec<f64>) -> Self {
        Self(values)
    }
}

impl std::ops::Deref for Numbers {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_byte_buf(NumbersVisitor)
    }
}

struct NumbersVisitor;

impl<'de> Visitor<'de> for NumbersVisitor {
    type Value = Numbers;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a list of numbers")
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Numbers, E> {
        Ok(Numbers(bytes.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Numbers, A::Error> {
        let mut numbers = Vec::new();
        while let Some(number) = list.next_element::<Option<f64>>()? {
            numbers.push(number.unwrap_or(f64::NAN));
        }
        Ok(Numbers(numbers))
    }
}

impl Mark {
    /// Point `i`. A missing z is 0; a missing x or y is a gap.
    pub(super) fn point(&self, i: usize) -> [f64; 3] {
        let get = |column: &[f64], missing| column.get(i).copied().unwrap_or(missing);
        [get(&self.x, f64::NAN), get(&self.y, f64::NAN), get(&self.z, 0.0)]
    }

    /// Whether all of it follows the cursor.
    pub(super) fn moves(&self) -> bool {
        self.reveal || (self.kind == Kind::Points && !self.t.is_empty())
    }
}

impl Theme {
    pub(super) fn of_mark(self, mark: &Mark, opacity: f64) -> RGBAColor {
        self.pick(mark.hue, mark.shade, mark.ink).mix(mark.opacity.unwrap_or(opacity))
    }
}
