//! An expression as data, from which another program builds its own without reading any text as code.

use serde::Serialize;

use super::node::Node;
use super::operation::{Function, Operator};

/// One part of a formula. In a list of them, operands come before their operation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Symbol {
    /// Never negative.
    Number(f64),
    /// π.
    Pi,
    /// The time.
    Time,
    /// By its name.
    Constant(String),
    /// A coordinate or an input, by its name.
    Variable(String),
    /// By its coordinate's name.
    Velocity(String),
    /// Of the last operand: `neg`, or a function's name in a formula, such as `asin`, `ln` or `sign`.
    Unary(&'static str),
    /// Of the last two: `add`, `sub`, `mul`, `truediv`, `pow` or `atan2`.
    Binary(&'static str),
}

impl Symbol {
    pub(super) fn of(node: Node, coordinates: &[String], constants: &[String]) -> Self {
        match node {
            Node::Number(x) => Self::Number(x),
            Node::Pi => Self::Pi,
            Node::Time => Self::Time,
            Node::Constant(i) => Self::Constant(constants[i].clone()),
            Node::Position(i) => Self::Variable(coordinates[i].clone()),
            Node::Velocity(i) => Self::Velocity(coordinates[i].clone()),
            Node::Call(Function::Negate) => Self::Unary("neg"),
            Node::Call(function) => Self::Unary(function.name()),
            Node::Apply(operator) => Self::Binary(match operator {
                Operator::Add => "add",
                Operator::Subtract => "sub",
                Operator::Multiply => "mul",
                Operator::Divide => "truediv",
                Operator::Power => "pow",
                Operator::Atan2 => "atan2",
            }),
        }
    }
}
