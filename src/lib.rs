//! Noether Lab learns a Lagrangian from noisy motion, with networks that are symmetric by construction.

mod compat {
    pub mod mechanics;
}
pub mod data;
pub mod error;
pub mod experiment;
pub mod expression;
pub mod file_kind;
#[cfg(feature = "webgpu")]
pub mod gpu;
pub mod integrate;
pub mod json;
pub mod link;
pub mod mechanics;
pub mod model;
pub mod network;
pub mod numeric;
pub mod plot;
pub mod symmetry;
pub mod systems;
pub mod train;
pub mod typed;
pub mod view;
#[cfg(feature = "web")]
pub mod web;
