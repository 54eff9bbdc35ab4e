//! Summaries of numbers.

mod robust;

pub use robust::{jitter, median, peaks, probes, quantile, range, rms, spread};
