//! The physics, each part against something independent.

mod beyond;
#[path = "../common/mod.rs"]
mod common;
mod derivatives;
mod fast;
mod forces;
mod frozen;
mod integrators;
mod products;
mod published;
mod reference;
mod refusals;
mod runs;
mod support;
mod symmetry;
