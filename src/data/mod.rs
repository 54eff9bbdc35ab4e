//! Samples to train on: synthetic, or from a user's file by way of `table`, `recording` and `motion`.

pub mod inspection;
pub mod motion;
pub mod recording;
pub mod robust;
mod samples;
mod synthetic;
pub mod table;

pub use samples::{Draw, JITTER_BLOCK, Samples};
pub use synthetic::{Family, Sampler};
