//! A figure on a canvas, sharp at any pixel density.

use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsError, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::plot::{self, Figure, Frame, SUBPIXELS, View};

/// Clears the canvas and draws the figure at `density` canvas pixels to a CSS pixel. An `OffscreenCanvas` will
/// do too, where `CanvasRenderingContext2D` names the class of its context: plotters-canvas checks for that.
pub fn draw(figure: &Figure, view: &View, canvas: HtmlCanvasElement, density: f64) -> Result<Vec<Frame>, JsValue> {
    let missing = || JsError::new("This browser gives no canvas to draw on.");
    let [width, height] = [view.width, plot::height(figure, view.width)].map(|side| (side * density).round());
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or_else(missing)?.unchecked_into();
    let scale = density / SUBPIXELS;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0)?;
    context.clear_rect(0.0, 0.0, width / scale, height / scale);
    context.set_line_join("round");
    context.set_line_cap("round");
    Ok(plot::draw(figure, view, &mut CanvasBackend::with_canvas_object(canvas).ok_or_else(missing)?))
}
