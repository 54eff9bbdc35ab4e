//! A figure as an SVG file, with text as text and curves as paths.

use plotters::backend::SVGBackend;

use super::figure::{Figure, Layer, View};
use super::layout::{draw_on, height};
use super::pen::SUBPIXELS;

/// The factor by which plotters' SVG backend shrinks every font.
const FONT_SHRINK: f64 = 1.24;

/// The whole figure as a standalone SVG document.
pub fn svg(figure: &Figure, view: &View) -> String {
    let (width, height) = (view.width.round(), height(figure, view.width).round());
    let units = ((width * SUBPIXELS) as u32, (height * SUBPIXELS) as u32);
    let mut document = String::new();
    let view = View { layer: Layer::All, ..*view };
    draw_on(figure, &view, &mut SVGBackend::with_string(&mut document, units), FONT_SHRINK);
    // The view box stays in backend units; the size goes back to pixels.
    let size = format!(r#"width="{width}" height="{height}" stroke-linejoin="round" stroke-linecap="round""#);
    document.replacen(&format!(r#"width="{}" height="{}""#, units.0, units.1), &size, 1)
}
