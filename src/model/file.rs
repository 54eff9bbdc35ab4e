//! The model file: safetensors, with the architecture and the model's history as JSON in its metadata.

use std::collections::HashMap;
use std::ops::Range;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Architecture, Model};
use crate::error::{Error, Result};
use crate::json::parse_text;
use crate::network::Shape;

/// The one key of the metadata. A single key keeps the bytes the same from one save to the next.
const KEY: &str = "noether-lab";
const VERSION: u64 = 1;
/// A file of this version holds a formula in its header, and no tensor.
pub const LAW_VERSION: u64 = 2;
/// One of this version holds networks, and in its history the formula of their masses and forces.
pub const FORCED_VERSION: u64 = 3;
const MAX_BYTES: usize = 64 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u64,
    architecture: Architecture,
    history: Value,
}

/// Each tensor's name, dimensions and place among the weights.
fn tensors(architecture: &Architecture) -> Vec<(String, Vec<usize>, Range<usize>)> {
    let mut tensors = Vec::new();
    for (index, (term, range)) in architecture.terms.iter().zip(architecture.term_ranges()).enumerate() {
        for ((name, dimensions), part) in Shape::NAMES.iter().zip(term.shape().dimensions()).zip(term.shape().ranges())
        {
            tensors.push((format!("term{index}.{name}"), dimensions, range.start + part.start..range.start + part.end));
        }
    }
    let explicit = [("log_masses", architecture.mass_range()), ("drag", architecture.drag_range())];
    let present = explicit.into_iter().filter(|(_, range)| !range.is_empty());
    tensors.extend(present.map(|(name, range)| (name.into(), vec![range.len()], range)));
    tensors
}

/// The refusal of a model file.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::File(format!("the model file is damaged ({cause}); save or download it again"))
}

/// The JSON in a model file's metadata, if its version is known.
pub fn read_header(bytes: &[u8]) -> Result<Value> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::File(format!("a model file has at most {} MB; choose another file", MAX_BYTES >> 20)));
    }
    let foreign = || Error::File("this is not a Noether Lab model; choose a .safetensors file that it saved".into());
    let truncated = |error| match bytes.get(8) {
        Some(b'{') | None => {
            Error::File(format!("the model file is truncated or damaged ({error}); save or download it again"))
        }
        Some(_) => foreign(),
    };
    let (_, metadata) = SafeTensors::read_metadata(bytes).map_err(truncated)?;
    let header = metadata.metadata().as_ref().and_then(|entries| entries.get(KEY)).ok_or_else(foreign)?;
    let header = parse_text("model's header", header)?;
    if !header["version"].as_u64().is_some_and(|version| (VERSION..=FORCED_VERSION).contains(&version)) {
        let message = format!(
            "the model file has version {} and this release reads {VERSION} to {FORCED_VERSION}",
            header["version"]
        );
        return Err(Error::File(format!("{message}; update Noether Lab")));
    }
    Ok(header)
}

/// A model file that has only this header.
pub fn header_alone(header: &Value) -> Result<Vec<u8>> {
    let metadata = HashMap::from([(KEY.to_owned(), header.to_string())]);
    let bytes = safetensors::serialize(Vec::<(String, TensorView)>::new(), Some(metadata));
    bytes.map_err(|error| Error::File(format!("the model cannot be written: {error}")))
}

impl Model {
    /// The file's bytes. `history` tells where the model came from, and is stored as it is.
    pub fn to_bytes(&self, history: Value) -> Result<Vec<u8>> {
        self.to_bytes_as(VERSION, history)
    }

    /// The same for a version that has networks.
    pub(crate) fn to_bytes_as(&self, version: u64, history: Value) -> Result<Vec<u8>> {
        let unwritable = |cause: &dyn std::fmt::Display| Error::File(format!("the model cannot be written: {cause}"));
        let header = Header { version, architecture: self.architecture.clone(), history };
        let header = serde_json::to_string(&header).map_err(|error| unwritable(&error))?;
        let bytes: Vec<u8> = self.weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
        let view = |(name, dimensions, range): (String, Vec<usize>, Range<usize>)| {
            TensorView::new(Dtype::F32, dimensions, &bytes[4 * range.start..4 * range.end]).map(|view| (name, view))
        };
        let views: std::result::Result<Vec<_>, _> = tensors(&self.architecture).into_iter().map(view).collect();
        let metadata = HashMap::from([(KEY.to_owned(), header)]);
        views.and_then(|views| safetensors::serialize(views, Some(metadata))).map_err(|error| unwritable(&error))
    }

    /// Reads a file, and gives the model with its history.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, Value)> {
        let header = read_header(bytes)?;
        if header["version"] != VERSION {
            return Err(Error::File("this model is a fitted formula, or holds one; use it on a data file".into()));
        }
        Self::from_parts(bytes, &header)
    }

    /// The same for any file that has networks, with its header.
    pub(crate) fn from_parts(bytes: &[u8], header: &Value) -> Result<(Self, Value)> {
        let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
        let Header { architecture, history, .. } = Header::deserialize(header).map_err(damaged)?;
        if !architecture.is_consistent() {
            return Err(damaged("its architecture contradicts itself"));
        }
        let mut weights = Vec::new();
        for (name, dimensions, _) in tensors(&architecture) {
            let tensor = file.tensor(&name).map_err(damaged)?;
            if tensor.dtype() != Dtype::F32 || tensor.shape() != dimensions {
                return Err(damaged(format!("{name} should be f32 of shape {dimensions:?}")));
            }
            weights.extend(tensor.data().as_chunks::<4>().0.iter().map(|&word| f32::from_le_bytes(word)));
        }
        if !weights.iter().all(|weight| weight.is_finite()) {
            return Err(damaged("a weight is not a finite number"));
        }
        Ok((Self { architecture, weights }, history))
    }
}
