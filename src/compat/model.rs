//! `model`, when it read the paper's author's files.

pub use crate::experiment::read_published;
