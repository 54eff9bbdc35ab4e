//! The module of the worker that computes on WebGPU. It holds Burn, and is fetched only when it will be used.

use wasm_bindgen::prelude::wasm_bindgen;

noether_lab::export_worker!(noether_lab::web::gpu::open);

unsafe extern "C" {
    fn __wasm_call_ctors();
}

/// CubeCL has many static constructors. Unless the module calls them itself, the linker reruns them at every call.
#[wasm_bindgen(start)]
fn construct() {
    // SAFETY: the linker defines the function, and wasm-bindgen calls this once.
    unsafe { __wasm_call_ctors() }
}

fn main() {}
