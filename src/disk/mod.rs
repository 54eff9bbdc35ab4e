//! Files on a disk, and sweeps that keep their results there: what the command and the native API share.

pub mod batch;
pub mod data;
pub mod folder;
pub mod identity;
pub mod input;
pub mod output;
pub mod partial;
pub mod point;
#[cfg(feature = "gpu")]
mod side_by_side;
