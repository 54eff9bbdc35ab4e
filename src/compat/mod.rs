//! The Rust paths of version 0.1.0 that have moved or been replaced, as re-exports and thin shims.
//!
//! The product uses none of this. Each folder that has lost a path takes it back by one `pub use` of its file here.

#![allow(deprecated)]

pub mod data;
pub mod experiment;
pub mod mechanics;
pub mod model;
pub mod systems;
#[cfg(feature = "web")]
pub mod web;
