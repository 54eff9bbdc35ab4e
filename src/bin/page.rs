//! The page's module: links, typed numbers and the names of fields for its own thread, and figures for the worker that paints them.

use noether_lab::plot::{self, Figure};
use noether_lab::typed::{self, Quantity};
use noether_lab::view::fields::Field;
use noether_lab::web::message::Reply;
use noether_lab::{link, web};
use serde_wasm_bindgen::{from_value, to_value};
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

/// A figure that is read once and drawn many times.
#[wasm_bindgen]
pub struct Plot(Figure);

#[wasm_bindgen]
impl Plot {
    /// Reads a figure's description.
    #[wasm_bindgen(constructor)]
    pub fn new(figure: JsValue) -> Result<Plot, JsValue> {
        Ok(Self(from_value(figure)?))
    }

    /// The height that it needs at this width.
    pub fn height(&self, width: f64) -> f64 {
        plot::height(&self.0, width)
    }

    /// Draws it, and gives each panel's frame.
    pub fn draw(&self, canvas: HtmlCanvasElement, view: JsValue, density: f64) -> Result<JsValue, JsValue> {
        Ok(to_value(&web::canvas::draw(&self.0, &from_value(view)?, canvas, density)?)?)
    }

    /// It as an SVG document.
    pub fn svg(&self, view: JsValue) -> Result<String, JsValue> {
        Ok(plot::svg(&self.0, &from_value(view)?))
    }
}

/// The JSON that a link holds.
#[wasm_bindgen(js_name = readLink)]
pub fn read_link(text: &str) -> Result<String, JsError> {
    Ok(link::read(text)?)
}

/// The link that holds this JSON.
#[wasm_bindgen(js_name = writeLink)]
pub fn write_link(state: &str) -> Result<String, JsError> {
    Ok(link::write(state)?)
}

/// The number in the box of the field at `path`.
#[wasm_bindgen(js_name = readNumber)]
pub fn read_number(text: &str, path: &str) -> Result<f64, JsError> {
    typed::number(text, Quantity::of_field(path)).map_err(|cause| JsError::new(&cause))
}

/// The list in it, with NaN for the field's default.
#[wasm_bindgen(js_name = readNumbers)]
pub fn read_numbers(text: &str, path: &str) -> Result<Vec<f64>, JsError> {
    let values = typed::numbers(text, Quantity::of_field(path)).map_err(|cause| JsError::new(&cause))?;
    Ok(values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}

/// Named numbers, as a list of pairs.
#[wasm_bindgen(js_name = readAssignments)]
pub fn read_assignments(text: &str) -> Result<JsValue, JsError> {
    Ok(to_value(&typed::assignments(text).map_err(|cause| JsError::new(&cause))?)?)
}

/// How the field at `path` is named and edited.
#[wasm_bindgen(js_name = fieldAt)]
pub fn field_at(path: &str) -> Result<JsValue, JsValue> {
    Ok(Reply::of(&Field::at(path))?.into())
}

pub(crate) fn main() {
    console_error_panic_hook::set_once();
}
