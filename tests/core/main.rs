//! The physics, each part against something independent.

#[path = "../common/mod.rs"]
mod common;
mod derivatives;
mod published;
mod reference;
mod runs;
mod support;
