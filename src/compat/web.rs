//! `web`, when a request was read and a reply was built key by key.

use js_sys::{Array, Float64Array, JSON, Object, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};

use crate::error::{Error, Result};
use crate::experiment::{Experiment, SavedModel};
use crate::train::LossHistory;
use crate::web::message::{Bytes, Document, Reply, Request};
use crate::web::trace::Loss;

#[doc(hidden)]
impl Request {
    /// An argument as it is.
    pub fn get(&self, key: &str) -> JsValue {
        Reflect::get(&self.0, &key.into()).unwrap_or(JsValue::UNDEFINED)
    }

    /// A string as it is, and anything else as JSON: a reader then takes a file's text or an object alike.
    pub fn text(&self, key: &str) -> String {
        self.get(key).as_string().unwrap_or_else(|| self.json_text(key))
    }

    fn json_text(&self, key: &str) -> String {
        JSON::stringify(&self.get(key)).ok().and_then(|text| text.as_string()).unwrap_or_else(|| "null".to_owned())
    }

    /// An argument of plain objects, lists, strings and numbers.
    pub fn json<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        serde_json::from_str(&self.json_text(key)).map_err(|error| Error::field(key, error.to_string()))
    }

    /// A copy of a `Uint8Array`.
    pub fn bytes(&self, key: &str) -> Option<Vec<u8>> {
        self.get(key).dyn_ref::<Uint8Array>().map(Uint8Array::to_vec)
    }

    /// Whether the argument is there and not `null`.
    pub fn has(&self, key: &str) -> bool {
        !self.get(key).is_null_or_undefined()
    }

    pub fn experiment(&self) -> Result<Experiment> {
        Document(self.get("experiment")).experiment()
    }

    pub fn model(&self) -> Result<Option<SavedModel>> {
        self.has("model").then(|| self.required_model()).transpose()
    }

    pub fn required_model(&self) -> Result<SavedModel> {
        Bytes(self.get("model")).model()
    }
}

impl Default for Reply {
    fn default() -> Self {
        Self(Object::new().into())
    }
}

#[doc(hidden)]
impl Reply {
    /// A number, a string, a flag or another reply.
    pub fn with(self, key: &str, value: impl Into<JsValue>) -> Self {
        // Setting a field of a plain object cannot fail.
        Reflect::set(&self.0, &key.into(), &value.into()).ok();
        self
    }

    /// The value exactly as its JSON file would hold it.
    pub fn json(self, key: &str, value: &impl Serialize) -> Self {
        let parsed = serde_json::to_string(value).ok().and_then(|text| JSON::parse(&text).ok());
        self.with(key, parsed.unwrap_or(JsValue::NULL))
    }

    /// A `Float64Array`.
    pub fn numbers(self, key: &str, values: &[f64]) -> Self {
        self.with(key, Float64Array::from(values))
    }

    /// A table `[row][column]` as a list of `Float64Array`, one for each column.
    pub fn columns(self, key: &str, table: &[f64], width: usize) -> Self {
        let column = |j: usize| table.iter().skip(j).step_by(width).copied().collect::<Vec<f64>>();
        self.with(key, (0..width).map(|j| Float64Array::from(&column(j)[..])).collect::<Array>())
    }

    /// A `Uint8Array`.
    pub fn bytes(self, key: &str, bytes: &[u8]) -> Self {
        self.with(key, Uint8Array::from(bytes))
    }

    /// A list of replies.
    pub fn list(self, key: &str, items: impl IntoIterator<Item = Reply>) -> Self {
        self.with(key, items.into_iter().map(JsValue::from).collect::<Array>())
    }
}

#[doc(hidden)]
pub fn of_loss(history: Option<&LossHistory>) -> JsValue {
    Reply::of(&history.and_then(Loss::of)).map_or(JsValue::NULL, Into::into)
}
