//! Reads a network in the format that the paper's author released: `config.json` and `weights.json`.

use serde::Deserialize;
use serde_json::{Value, json};

use super::SystemSpec;
use crate::error::{Error, Result};
use crate::json::{parse_at, parse_text};
use crate::model::{Design, MAX_WIDTH, Model};
use crate::symmetry::Symmetry;
use crate::systems::Form;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Config {
    dim: Option<usize>,
    dim_space: Option<usize>,
    time_independent: Option<bool>,
    rotation_invariant: bool,
    reflection_invariant: bool,
    translation_invariant: bool,
}

#[derive(Deserialize)]
struct DenseLayer {
    #[serde(default)]
    config: Value,
    weights: Vec<Array>,
}

#[derive(Deserialize)]
struct Array {
    shape: Vec<usize>,
    data: Vec<f32>,
}

/// The model, and the system that its configuration describes.
pub fn read_published(config: &str, weights: &str) -> Result<(Model, SystemSpec)> {
    let refuse = |cause: &str| Error::File(format!("{cause}; give the config.json and weights.json of one network"));
    let config: Config = parse_at("config.json", parse_text("file config.json", config)?)?;
    let layers: Vec<DenseLayer> = parse_at("weights.json", parse_text("file weights.json", weights)?)?;
    let system = SystemSpec::from_value(match (config.dim, config.dim_space, config.time_independent) {
        (Some(3), None, None) => json!({"name": "kepler"}),
        (None, Some(dimension), None) => json!({"name": "two_particle", "dimension": dimension}),
        (None, None, Some(true)) => json!({"name": "schwarzschild"}),
        _ => return Err(refuse("config.json describes none of the paper's three systems")),
    })?;
    let chosen = [
        (Symmetry::Rotation, config.rotation_invariant),
        (Symmetry::Reflection, config.rotation_invariant && config.reflection_invariant),
        (Symmetry::Translation, config.translation_invariant && config.dim_space.is_some()),
    ];
    let symmetry = chosen.into_iter().filter(|choice| choice.1).map(|choice| choice.0).collect();
    if layers.len() != 3 || layers[..2].iter().any(|layer| layer.config["activation"] != "softplus") {
        return Err(refuse("weights.json does not hold two softplus layers and an output layer"));
    }
    let arrays: Vec<&Array> = layers.iter().flat_map(|layer| &layer.weights).collect();
    let width = arrays.get(1).map_or(0, |bias| bias.data.len()).clamp(1, MAX_WIDTH);
    let design = Design { symmetry, form: Form::General, width, drag: false, bare: true };
    let architecture = design.outline(&system.space())?;
    let expected = architecture.terms[0].shape().dimensions();
    let fits = |(array, dimensions): (&&Array, &Vec<usize>)| {
        array.shape.starts_with(dimensions) && array.data.len() == dimensions.iter().product::<usize>()
    };
    if arrays.len() != expected.len() || !arrays.iter().zip(&expected).all(fits) {
        return Err(refuse("the shapes in weights.json do not match the symmetry in config.json"));
    }
    let weights: Vec<f32> = arrays.iter().flat_map(|array| array.data.iter().copied()).collect();
    if !weights.iter().all(|weight| weight.is_finite()) {
        return Err(refuse("a weight in weights.json is not a finite number"));
    }
    Ok((Model { architecture, weights }, system))
}
