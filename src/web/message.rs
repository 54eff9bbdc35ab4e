//! What passes between a worker's script and its module: serde types, and the few values that stay JavaScript's own.

use js_sys::{Float64Array, JSON, Object, Reflect, Uint8Array};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use serde_wasm_bindgen::preserve;
use wasm_bindgen::{JsCast, JsValue};

use crate::error::{Error, Result};
use crate::experiment::{Experiment, SavedModel};

/// A request's arguments, before they are read.
pub struct Request(pub JsValue);

impl Request {
    /// The variant of a worker's requests that has this name.
    pub(super) fn read<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        let named = Object::new();
        // Setting a field of a plain object cannot fail.
        Reflect::set(&named, &name.into(), &self.0).ok();
        let refuse = |error| Error::Backend(format!("This worker cannot take “{name}” ({error}); reload the page."));
        serde_wasm_bindgen::from_value(named.into()).map_err(refuse)
    }
}

/// A reply, once it is written.
pub struct Reply(pub(crate) JsValue);

impl Reply {
    /// Maps become objects, and `None` becomes `null`.
    pub fn of(value: &impl Serialize) -> Result<Self> {
        let written = value.serialize(&serde_wasm_bindgen::Serializer::json_compatible());
        written.map(Self).map_err(|error| Error::Backend(format!("A reply cannot be written ({error}).")))
    }
}

impl From<Reply> for JsValue {
    fn from(reply: Reply) -> Self {
        reply.0
    }
}

/// A file's text, or the object that it holds.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[cfg_attr(feature = "types", ts(type = "string | object"))]
pub(crate) struct Document(#[serde(with = "preserve")] pub JsValue);

impl Document {
    pub fn text(&self) -> String {
        let written = || JSON::stringify(&self.0).ok()?.as_string();
        self.0.as_string().or_else(written).unwrap_or_else(|| "null".to_owned())
    }

    pub fn parse<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        serde_json::from_str(&self.text()).map_err(|error| Error::field(name, error.to_string()))
    }

    /// Checked and filled in.
    pub fn experiment(&self) -> Result<Experiment> {
        Experiment::from_json(&self.text())
    }
}

/// A file's bytes.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[cfg_attr(feature = "types", ts(type = "Uint8Array"))]
pub(crate) struct Bytes(#[serde(with = "preserve")] pub JsValue);

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(Uint8Array::from(&bytes[..]).into())
    }
}

impl Bytes {
    pub fn of_model(saved: &SavedModel) -> Result<Self> {
        saved.to_bytes().map(Self::from)
    }

    /// `name` is the argument's.
    pub fn to_vec(&self, name: &str) -> Result<Vec<u8>> {
        let bytes = self.0.dyn_ref::<Uint8Array>().map(Uint8Array::to_vec);
        bytes.ok_or_else(|| Error::field(name, format!("give a {name} file's bytes as a Uint8Array")))
    }

    pub fn model(&self) -> Result<SavedModel> {
        SavedModel::from_bytes(&self.to_vec("model")?)
    }
}

/// Numbers that the page draws.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[cfg_attr(feature = "types", ts(type = "Float64Array"))]
pub(super) struct Floats(#[serde(with = "preserve")] JsValue);

impl Floats {
    /// A table `[row][column]`, column by column.
    pub fn columns(table: &[f64], width: usize) -> Vec<Self> {
        (0..width).map(|j| table.iter().skip(j).step_by(width).copied().collect()).collect()
    }
}

impl From<&[f64]> for Floats {
    fn from(values: &[f64]) -> Self {
        Self(Float64Array::from(values).into())
    }
}

impl FromIterator<f64> for Floats {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values)[..].into()
    }
}

/// A value exactly as its JSON file would hold it.
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Json<T>(pub T);

impl<T: Serialize> Serialize for Json<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let text = serde_json::to_string(&self.0).map_err(serde::ser::Error::custom)?;
        preserve::serialize(&JSON::parse(&text).unwrap_or(JsValue::NULL), serializer)
    }
}

/// A request without arguments.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Nothing {}

/// A request about an experiment.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct OfExperiment {
    pub experiment: Document,
}

/// A request about a model in an experiment.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct OfModel {
    pub experiment: Document,
    pub model: Bytes,
}

/// Why a request is refused. The page turns it into a `WorkError`.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Refusal {
    #[cfg_attr(feature = "types", ts(type = r#""field" | "file" | "backend""#))]
    kind: &'static str,
    message: String,
    /// The field at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    path: Option<String>,
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        let (kind, path) = match error {
            Error::Field { path, .. } => ("field", Some(path)),
            Error::File(_) => ("file", None),
            Error::Backend(_) => ("backend", None),
        };
        Reply::of(&Refusal { kind, message, path }).map_or(Self::NULL, Into::into)
    }
}

/// What stands in the way of a file or a formula, where the rest of the reply still holds.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Problem {
    /// With one it is a question, which that field answers.
    pub path: Option<String>,
    pub message: String,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Field { path, message } => Self { path: Some(path), message },
            error => Self { path: None, message: error.to_string() },
        }
    }
}
