//! Samples to train on.

mod samples;
mod synthetic;

pub use samples::{Draw, JITTER_BLOCK, Samples};
pub use synthetic::{Family, Sampler};
