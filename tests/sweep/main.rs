//! Sweeps: their definition, their tables and `noether sweep`.

mod brief;
mod command;
mod definition;
mod results;
mod study;
