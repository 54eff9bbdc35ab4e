//! Formulas to start from, each with a model and a training that suit it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result};

/// A named experiment on a formula.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Preset {
    /// The value of `system.preset`.
    pub name: String,
    /// Its name on the page.
    pub title: String,
    /// The formula, and the other fields in which the page departs from the defaults.
    #[cfg_attr(feature = "types", ts(type = "FormulaDraft"))]
    pub experiment: Value,
}

/// Every preset, the simplest first.
pub fn presets() -> Vec<Preset> {
    serde_json::from_str(include_str!("presets.json")).unwrap_or_default()
}

/// The fields of the formula of the preset with this name.
pub fn fields_of(name: &str) -> Result<Value> {
    let all = presets();
    let Some(preset) = all.iter().find(|preset| preset.name == name) else {
        let names: Vec<&str> = all.iter().map(|preset| preset.name.as_str()).collect();
        return Err(Error::field(
            "system.preset",
            format!("\"{name:.40}\" is no preset; give one of {}", names.join(", ")),
        ));
    };
    let mut system = preset.experiment["system"].clone();
    system.as_object_mut().map(|fields| fields.shift_remove("name"));
    Ok(system)
}
