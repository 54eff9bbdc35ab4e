//! Typed formulas: parsed, evaluated with derivatives, and printed. A text is never run as code.

mod latex;
mod mathml;
mod node;
mod notation;
mod operation;
mod parsed;
mod parser;
mod program;
#[cfg(test)]
mod tests;
mod text;
mod token;

pub use parsed::{Expression, constant};
pub use parser::{MAX_DEPTH, MAX_LENGTH, Scope, fault_in_name};
pub use program::Program;
pub use token::Mistake;
