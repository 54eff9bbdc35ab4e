//! What the page's scripts call. The `#[wasm_bindgen]` exports themselves are in `src/bin/`, since an export in this
//! library would go into every module. `www/run/types.js` describes the replies.

pub mod canvas;
mod cloud;
mod departure;
pub mod figures;
#[cfg(feature = "webgpu")]
pub mod gpu;
pub mod message;
mod models;
mod own;
mod probes;
pub mod requests;
mod run;
mod scene;
mod study;
mod sweep;
pub mod trace;
pub mod worker;
