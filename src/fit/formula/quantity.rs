//! A fitted number with its deviation and its unit.

use serde::{Deserialize, Serialize};

/// A constant, a product of some, or a figure that follows from them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FittedQuantity"))]
#[non_exhaustive]
pub struct Quantity {
    /// As the formula has it.
    pub name: String,
    /// The best fit. Without a deviation, many other values fit as well.
    pub value: f64,
    /// One standard deviation, or none if the rows do not fix it.
    pub deviation: Option<f64>,
    /// Empty for a pure number, and none if the file does not say.
    pub unit: Option<String>,
}
