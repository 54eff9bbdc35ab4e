//! Formulas to start from, each with a model and a training that suit it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Formula;
use crate::error::{Error, Result};
use crate::json::parse_at;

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

/// Gives a formula the fields that it leaves out from the preset that it names.
pub fn fill(formula: &mut Formula) -> Result<()> {
    let Some(name) = formula.preset.take() else { return Ok(()) };
    let all = presets();
    let Some(preset) = all.iter().find(|preset| preset.name == name) else {
        let names: Vec<&str> = all.iter().map(|preset| preset.name.as_str()).collect();
        return Err(Error::field(
            "system.preset",
            format!("\"{name:.40}\" is no preset; give one of {}", names.join(", ")),
        ));
    };
    let (mut system, own) = (preset.experiment["system"].clone(), std::mem::take(formula));
    system.as_object_mut().map(|fields| fields.shift_remove("name"));
    let mut base: Formula = parse_at("system", system)?;
    base.parameters.extend(own.parameters);
    fn or<T: Default + PartialEq>(own: T, base: T) -> T {
        if own == T::default() { base } else { own }
    }
    *formula = Formula {
        coordinates: or(own.coordinates, base.coordinates),
        lagrangian: or(own.lagrangian, base.lagrangian),
        vectors: or(own.vectors, base.vectors),
        angles: or(own.angles, base.angles),
        q: own.q.or(base.q),
        v: own.v.or(base.v),
        ..base
    };
    Ok(())
}
