//! The parts of an expression as it was written.

use super::operation::{Function, Operator};
use super::program::Step;

/// One part. In a list of them, operands come before their operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// Never negative: a minus is an operation.
    Number(f64),
    Pi,
    /// By its place among the constants' names.
    Constant(usize),
    Time,
    Position(usize),
    Velocity(usize),
    Call(Function),
    Apply(Operator),
}

impl Node {
    /// The step of a program in which the constants have these values.
    pub fn bound(self, constants: &[f64]) -> Step {
        match self {
            Self::Number(x) => Step::Constant(x),
            Self::Pi => Step::Constant(std::f64::consts::PI),
            Self::Constant(i) => Step::Constant(constants[i]),
            Self::Time => Step::Given(0),
            Self::Position(i) => Step::Position(i),
            Self::Velocity(i) => Step::Velocity(i),
            Self::Call(function) => Step::Call(function),
            Self::Apply(operator) => Step::Apply(operator),
        }
    }
}

/// The first node of the part that ends before `end`.
pub fn operand_start(nodes: &[Node], end: usize) -> usize {
    let (mut start, mut missing) = (end, 1);
    while missing > 0 {
        start -= 1;
        match nodes[start] {
            Node::Apply(_) => missing += 1,
            Node::Call(_) => {}
            _ => missing -= 1,
        }
    }
    start
}
