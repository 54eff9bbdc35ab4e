//! Sweeps: their definition, their tables and `noether sweep`.

mod command;
mod definition;
mod results;
mod study;
