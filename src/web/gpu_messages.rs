//! What only the GPU worker is asked and answers. It stands apart so that the page's types can be made without Burn.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::message::{Bytes, Document, Json};
use crate::experiment::Timed;
use crate::train::BackendName;

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct TogetherRequest {
    /// Of one shape and one number of steps.
    pub experiments: Vec<Document>,
    /// For `auto`: the CPU cores that the group must beat.
    pub cores: u32,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Steps {
    pub done: u32,
    pub total: u32,
}

/// If the device fails on the way, the checkpoints are those of the last read-back, and the CPU must finish them.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct TrainedTogether {
    pub checkpoints: Vec<String>,
    pub backend: BackendName,
    pub reason: Option<String>,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct OfSystem {
    pub system: String,
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct SpeedRequest {
    pub experiment: Document,
    /// Without one, a model with random weights is timed.
    pub model: Option<Bytes>,
    pub backend: BackendName,
    pub work: Timed,
    pub count: u32,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Speed {
    pub seconds: f64,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Agreements {
    /// Each quantity's relative error against the CPU in f64, on the GPU and on the CPU in f32.
    #[cfg_attr(feature = "types", ts(type = "{ quantity: string, gpu: number | null, cpu: number | null }[]"))]
    pub agreements: Json<Value>,
}
