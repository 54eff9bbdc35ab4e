//! What the page's scripts call. The `#[wasm_bindgen]` exports themselves are in `src/bin/`, since an export in this
//! library would go into every module.

pub mod canvas;
pub mod message;
pub mod requests;
pub mod worker;
