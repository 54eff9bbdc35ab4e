//! An expression as the text that a user would type.

use super::node::Node;
use super::notation::Binding;
use super::operation::{Function, Operator};
use crate::error::number;

/// With the brackets that the parser needs to find the same nodes, and no others.
pub fn write(nodes: &[Node], coordinates: &[String], constants: &[String]) -> String {
    let pi = if coordinates.iter().chain(constants).any(|name| name == "pi") { "π" } else { "pi" };
    let mut stack: Vec<(String, Binding)> = Vec::new();
    for node in nodes {
        let mut operand = |least: Binding| match stack.pop() {
            Some((text, binding)) if binding < least => format!("({text})"),
            other => other.map(|part| part.0).unwrap_or_default(),
        };
        let mut infix = |left, sign: &str, right, binding| {
            let right = operand(right);
            (operand(left) + sign + &right, binding)
        };
        let part = match *node {
            Node::Number(x) => (number(x), Binding::Atom),
            Node::Pi => (pi.into(), Binding::Atom),
            Node::Constant(i) => (constants[i].clone(), Binding::Atom),
            Node::Time => ("t".into(), Binding::Atom),
            Node::Position(i) => (coordinates[i].clone(), Binding::Atom),
            Node::Velocity(i) => (format!("{}'", coordinates[i]), Binding::Atom),
            Node::Call(Function::Negate) => (format!("-{}", operand(Binding::Signed)), Binding::Signed),
            Node::Call(function) => (format!("{}({})", function.name(), operand(Binding::Sum)), Binding::Atom),
            Node::Apply(Operator::Add) => infix(Binding::Sum, " + ", Binding::Product, Binding::Sum),
            Node::Apply(Operator::Subtract) => infix(Binding::Sum, " - ", Binding::Product, Binding::Sum),
            Node::Apply(Operator::Multiply) => infix(Binding::Product, "*", Binding::Signed, Binding::Product),
            Node::Apply(Operator::Divide) => infix(Binding::Product, "/", Binding::Signed, Binding::Product),
            Node::Apply(Operator::Power) => infix(Binding::Atom, "^", Binding::Signed, Binding::Power),
            Node::Apply(Operator::Atan2) => {
                (format!("atan2({})", infix(Binding::Sum, ", ", Binding::Sum, Binding::Sum).0), Binding::Atom)
            }
        };
        stack.push(part);
    }
    stack.pop().map(|part| part.0).unwrap_or_default()
}
