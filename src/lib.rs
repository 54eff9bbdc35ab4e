//! Noether Lab learns a Lagrangian from noisy motion, with networks that are symmetric by construction.

pub mod error;
pub mod link;
pub mod plot;
#[cfg(feature = "web")]
pub mod web;
