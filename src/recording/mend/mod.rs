//! What a sensor or a camera does to a motion is undone here, and the part in which it is not free is cut off.

mod counts;
mod course;
mod frames;
mod limits;
mod mending;
mod rest;
mod span;
mod windows;
mod wraps;

pub use mending::mended;
