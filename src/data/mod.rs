//! Samples to train on.

mod samples;
#[allow(deprecated)]
mod synthetic;

pub use samples::{Draw, JITTER_BLOCK, Samples};
pub use synthetic::{Family, Sampler};

pub use crate::compat::data::*;
