//! Sweeps: their definition, their tables and `noether sweep`.

mod brief;
mod command;
mod definition;
mod effort;
#[cfg(target_os = "linux")]
mod memory;
mod results;
mod study;
mod view;
