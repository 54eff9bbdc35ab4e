//! The choice between `f64` and `f32`.

use serde::{Deserialize, Serialize};

/// The arithmetic of a rollout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Precision {
    /// Double.
    F64,
    /// Single, as in the paper.
    F32,
}
