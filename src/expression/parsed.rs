//! A parsed text whose constants keep their names.

use std::collections::BTreeMap;
use std::fmt;

use super::latex::Latex;
use super::mathml::MathMl;
use super::node::Node;
use super::notation::typeset;
use super::operation::{Operator, raise};
use super::parser::{Scope, parse};
use super::program::Program;
use super::text::write;
use super::token::Mistake;
use crate::numeric::Dual;

/// A function of the time, the state and named constants. It displays as text that parses back to itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    nodes: Vec<Node>,
    coordinates: Vec<String>,
    constants: Vec<String>,
    values: Vec<f64>,
}

/// What a part of an expression depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Varies {
    Never,
    WithConstants,
    WithMotion,
}

/// The value of a text such as `2*pi/k` that has no coordinates, if it has one.
pub fn constant(text: &str, parameters: &BTreeMap<String, f64>) -> Option<f64> {
    Expression::parse(text, Scope { coordinates: &[], constants: parameters, is_force: false }).ok()?.bind().constant()
}

impl Expression {
    /// Reads a text, or says where it is wrong.
    pub fn parse(text: &str, scope: Scope) -> Result<Self, Mistake> {
        Ok(Self {
            nodes: parse(text, scope)?,
            coordinates: scope.coordinates.to_vec(),
            constants: scope.constants.keys().cloned().collect(),
            values: scope.constants.values().copied().collect(),
        })
    }

    /// The names of the scope's constants, in the order in which [`Self::eval`] takes them.
    pub fn constants(&self) -> &[String] {
        &self.constants
    }

    /// The scope's values of them.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The program with those values put in, which is faster to evaluate.
    pub fn bind(&self) -> Program {
        let mut program = Program::default();
        self.nodes.iter().for_each(|node| program.push(node.bound(&self.values)));
        program
    }

    /// The value, with the derivatives that any of the arguments carry.
    pub fn eval<D: Dual>(&self, t: D, q: &[D], v: &[D], constants: &[D]) -> D {
        let mut stack = Vec::with_capacity(8);
        // The top of the stack is kept apart. The parser gives every node its operands.
        let mut top = (D::zero(), Varies::Never);
        for node in &self.nodes {
            let mut push = |value, varies| stack.push(std::mem::replace(&mut top, (value, varies)));
            match *node {
                Node::Number(x) => push(D::from(x), Varies::Never),
                Node::Pi => push(D::from(std::f64::consts::PI), Varies::Never),
                Node::Constant(i) => push(constants[i], Varies::WithConstants),
                Node::Time => push(t, Varies::WithMotion),
                Node::Position(i) => push(q[i], Varies::WithMotion),
                Node::Velocity(i) => push(v[i], Varies::WithMotion),
                Node::Call(function) => top.0 = function.of(top.0),
                Node::Apply(operator) => {
                    let (left, varies) = stack.pop().unwrap_or(top);
                    let is_fixed_power = operator == Operator::Power && top.1 < Varies::WithMotion;
                    let value = if is_fixed_power { power(left, top) } else { operator.of(left, top.0) };
                    top = (value, varies.max(top.1));
                }
            }
            // The chain rule would give acos(-1) the derivative ∞ · 0.
            if top.1 == Varies::Never {
                top.0 = D::from(top.0.re());
            }
        }
        top.0
    }

    /// For LaTeX's math mode. A user's name never becomes a command, except a Greek letter's own.
    pub fn latex(&self) -> String {
        typeset::<Latex>(&self.nodes, &self.coordinates, &self.constants)
    }

    /// A `<math>` element. A user's name is only ever the text of an `<mi>`.
    pub fn mathml(&self) -> String {
        format!("<math>{}</math>", typeset::<MathMl>(&self.nodes, &self.coordinates, &self.constants))
    }
}

/// A power whose exponent stays the same along a path. Only a positive base gives it a derivative by that exponent.
fn power<D: Dual>(base: D, (exponent, varies): (D, Varies)) -> D {
    let raised = raise(base, exponent.re());
    if varies == Varies::Never || base.re() <= 0.0 {
        return raised;
    }
    raised * ((exponent - exponent.re()) * base.ln()).exp()
}

impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&write(&self.nodes, &self.coordinates, &self.constants))
    }
}
