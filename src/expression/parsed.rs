//! A parsed text whose constants keep their names.

use std::collections::BTreeMap;
use std::fmt;

use super::graph::{Graph, Id, Leaf};
use super::latex::Latex;
use super::mathml::MathMl;
use super::node::{Node, operand_start};
use super::notation::{Notation, typeset};
use super::operation::{Function, Operator, raise};
use super::parser::{Scope, parse};
use super::postfix::Symbol;
use super::program::Program;
use super::reading::Reader;
use super::text::{Language, write};
use super::tidy::{Fate, tidy, without_sign};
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
    Expression::parse(text, Scope { coordinates: &[], inputs: &[], constants: parameters, is_force: false })
        .ok()?
        .bind()
        .constant()
}

impl Expression {
    /// Reads a text, or says where it is wrong.
    pub fn parse(text: &str, scope: Scope) -> Result<Self, Mistake> {
        Ok(Self {
            nodes: parse(text, scope, None)?,
            coordinates: [scope.coordinates, scope.inputs].concat(),
            constants: scope.constants.keys().cloned().collect(),
            values: scope.constants.values().copied().collect(),
        })
    }

    /// The same for a formula that is to be fitted. Every name that means nothing else is a constant without a value,
    /// and is added to `constants` unless it is there.
    pub fn open(
        text: &str,
        [coordinates, inputs]: [&[String]; 2],
        is_force: bool,
        constants: &mut Vec<String>,
    ) -> Result<Self, Mistake> {
        let nodes = parse(text, Scope { coordinates, inputs, constants: &BTreeMap::new(), is_force }, Some(constants))?;
        let values = vec![f64::NAN; constants.len()];
        Ok(Self { nodes, coordinates: [coordinates, inputs].concat(), constants: constants.clone(), values })
    }

    /// A part of a graph in these names, unless its text would be very long.
    pub fn of_graph(graph: &Graph, id: Id, coordinates: &[String], constants: &[String]) -> Option<Self> {
        let (own, same) = (
            Self {
                nodes: Reader::read(graph, id)?,
                coordinates: Vec::new(),
                constants: Vec::new(),
                values: Vec::new(),
            },
            (0..constants.len()).map(Fate::Constant),
        );
        Some(own.rewritten(coordinates, constants, &same.collect::<Vec<_>>()))
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Whether the velocity of this coordinate occurs.
    pub fn has_velocity(&self, coordinate: usize) -> bool {
        self.nodes.contains(&Node::Velocity(coordinate))
    }

    /// Whether this coordinate or input occurs.
    pub fn has_position(&self, position: usize) -> bool {
        self.nodes.contains(&Node::Position(position))
    }

    /// Whether the constant in this place occurs.
    pub fn has_constant(&self, constant: usize) -> bool {
        self.nodes.contains(&Node::Constant(constant))
    }

    /// Whether the time occurs.
    pub fn has_time(&self) -> bool {
        self.nodes.contains(&Node::Time)
    }

    /// Each constant that stands as c in `x - c` or `c - x`, with the coordinate x.
    pub fn origins(&self) -> impl Iterator<Item = (usize, usize)> {
        self.nodes.array_windows().filter_map(|nodes| match *nodes {
            [Node::Position(x), Node::Constant(c), Node::Apply(Operator::Subtract)]
            | [Node::Constant(c), Node::Position(x), Node::Apply(Operator::Subtract)] => Some((c, x)),
            _ => None,
        })
    }

    /// The constants inside a function of the time, such as a wave's frequency and phase.
    pub fn timed_constants(&self) -> impl Iterator<Item = usize> {
        let is_function =
            |&end: &usize| matches!(self.nodes[end], Node::Call(function) if function != Function::Negate);
        let arguments =
            (0..self.nodes.len()).filter(is_function).map(|end| &self.nodes[operand_start(&self.nodes, end)..end]);
        let nodes = arguments.filter(|argument| argument.contains(&Node::Time)).flatten();
        nodes.filter_map(|node| if let Node::Constant(i) = node { Some(*i) } else { None })
    }

    /// The terms of its outermost sum, each with its sign.
    pub fn summands(&self) -> Vec<Self> {
        let (mut all, mut end) = (Vec::new(), self.nodes.len());
        while let Node::Apply(operator @ (Operator::Add | Operator::Subtract)) = self.nodes[end - 1] {
            let start = operand_start(&self.nodes, end - 1);
            let sign = (operator == Operator::Subtract).then_some(Node::Call(Function::Negate));
            all.push(self.nodes[start..end - 1].iter().copied().chain(sign).collect::<Vec<_>>());
            end = start;
        }
        all.push(self.nodes[..end].to_vec());
        let same: Vec<Fate> = (0..self.constants.len()).map(Fate::Constant).collect();
        all.iter().rev().map(|nodes| Self { nodes: tidy(nodes, &same), ..self.clone() }).collect()
    }

    /// The same in other names, with a fate for each of its constants, as a person would write it.
    pub fn rewritten(&self, positions: &[String], constants: &[String], fates: &[Fate]) -> Self {
        let (nodes, values) = (tidy(&self.nodes, fates), vec![f64::NAN; constants.len()]);
        Self { nodes, coordinates: positions.to_vec(), constants: constants.to_vec(), values }
    }

    /// Puts it into a graph, for `dof` coordinates and with these parts for its constants.
    pub fn build(&self, graph: &mut Graph, dof: usize, constants: &[Id]) -> Id {
        let mut stack: Vec<Id> = Vec::new();
        for &node in &self.nodes {
            let mut operand = || stack.pop().unwrap_or_default();
            let part = match node {
                Node::Number(x) => graph.number(x),
                Node::Pi => graph.number(std::f64::consts::PI),
                Node::Constant(i) => constants[i],
                Node::Time => graph.leaf(Leaf::Time),
                Node::Position(i) => graph.leaf(if i < dof { Leaf::Position(i) } else { Leaf::Input(i - dof) }),
                Node::Velocity(i) => graph.leaf(Leaf::Velocity(i)),
                Node::Call(function) => graph.call(function, operand()),
                Node::Apply(operator) => {
                    let right = operand();
                    graph.apply(operator.into(), operand(), right)
                }
            };
            stack.push(part);
        }
        stack.pop().unwrap_or_default()
    }

    /// Each coordinate's mass, if it is a Lagrangian Σ½mv² − V(q) as it is written.
    pub fn constant_masses(&self, dof: usize) -> Option<Vec<f64>> {
        let mut graph = Graph::default();
        let constants: Vec<Id> = self.values.iter().map(|&value| graph.number(value)).collect();
        let lagrangian = self.build(&mut graph, dof, &constants);
        graph.constant_masses(lagrangian, dof)
    }

    /// Appends it to the text of a sum.
    pub fn add_to(&self, sum: &mut String) {
        let text = self.to_string();
        *sum = match text.strip_prefix('-') {
            _ if sum.is_empty() => text,
            Some(taken) => format!("{sum} - {taken}"),
            None => format!("{sum} + {text}"),
        };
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

    /// For Python, with NumPy as `np`. The velocity of `x` is `x_dot`.
    pub fn python(&self) -> String {
        write(&self.nodes, &self.coordinates, &self.constants, Language::Python)
    }

    /// Its parts, with operands before their operation.
    pub fn postfix(&self) -> Vec<Symbol> {
        self.nodes.iter().map(|&node| Symbol::of(node, &self.coordinates, &self.constants)).collect()
    }

    /// A `<math>` element for each term of its outermost sum, with the sign before it, so that a line can break.
    pub fn mathml_terms(&self) -> Vec<String> {
        let term = |(index, term): (usize, Self)| {
            let (is_taken, size) = without_sign(&term.nodes);
            let sign = [["", "<mo>−</mo>"], ["<mo form=\"infix\">+</mo>", "<mo form=\"infix\">−</mo>"]][index.min(1)]
                [usize::from(is_taken)];
            let is_sum = matches!(size.last(), Some(Node::Apply(Operator::Add | Operator::Subtract)));
            let markup = typeset::<MathMl>(&size, &self.coordinates, &self.constants);
            format!("<math>{sign}{}</math>", if is_sum { MathMl::fenced('(', &markup, ')') } else { markup })
        };
        self.summands().into_iter().enumerate().map(term).collect()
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
        formatter.write_str(&write(&self.nodes, &self.coordinates, &self.constants, Language::Formula))
    }
}
