//! Summaries of numbers.

mod robust;

pub use robust::{median, peaks, probes, quantile, range, rms, spread};
