//! An expression as the text that a user would type.

use super::node::Node;
use super::notation::Binding;
use super::operation::{Function, Operator};
use super::python;
use crate::error::number;

/// Whose text it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Formula,
    Python,
}

/// With the brackets that the parser needs to find the same nodes, and no others. Python's precedence is the same.
pub fn write(nodes: &[Node], coordinates: &[String], constants: &[String], language: Language) -> String {
    let pi = if coordinates.iter().chain(constants).any(|name| name == "pi") { "π" } else { "pi" };
    type Spelling = fn(&str) -> String;
    let (pi, prime, caret, name, function): (_, _, _, Spelling, Spelling) = match language {
        Language::Formula => (pi, "'", "^", str::to_owned, str::to_owned),
        Language::Python => ("np.pi", "_dot", "**", python::name, python::function),
    };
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
            Node::Constant(i) => (name(&constants[i]), Binding::Atom),
            Node::Time => ("t".into(), Binding::Atom),
            Node::Position(i) => (name(&coordinates[i]), Binding::Atom),
            Node::Velocity(i) => (name(&coordinates[i]) + prime, Binding::Atom),
            Node::Call(Function::Negate) => (format!("-{}", operand(Binding::Signed)), Binding::Signed),
            Node::Call(called) => (format!("{}({})", function(called.name()), operand(Binding::Sum)), Binding::Atom),
            Node::Apply(Operator::Add) => infix(Binding::Sum, " + ", Binding::Product, Binding::Sum),
            Node::Apply(Operator::Subtract) => infix(Binding::Sum, " - ", Binding::Product, Binding::Sum),
            Node::Apply(Operator::Multiply) => infix(Binding::Product, "*", Binding::Signed, Binding::Product),
            Node::Apply(Operator::Divide) => infix(Binding::Product, "/", Binding::Signed, Binding::Product),
            Node::Apply(Operator::Power) => infix(Binding::Atom, caret, Binding::Signed, Binding::Power),
            Node::Apply(Operator::Atan2) => (
                format!("{}({})", function("atan2"), infix(Binding::Sum, ", ", Binding::Sum, Binding::Sum).0),
                Binding::Atom,
            ),
        };
        stack.push(part);
    }
    stack.pop().map(|part| part.0).unwrap_or_default()
}
