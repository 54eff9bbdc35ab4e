//! Figures, described as data and drawn through plotters: the same code fills a canvas and writes an SVG file.

mod axis;
mod chain;
mod figure;
mod frame;
mod labels;
mod layout;
mod legend;
mod marks;
mod motion;
mod pen;
mod space;
mod svg;
mod text;
mod theme;
pub mod thin;

pub use figure::Stage;
pub use figure::{Axis, Dash, Figure, Kind, Layer, Mark, Numbers, Panel, Shape, Tick, View};
pub use frame::Frame;
pub use layout::{draw, height};
pub use pen::SUBPIXELS;
pub use svg::svg;
pub use text::number;
pub use theme::{Ink, Theme};

#[cfg(test)]
mod tests;
