//! How an expression is laid out in print, whichever markup writes it down.

use super::node::Node;
use super::operation::{Function, Operator};
use crate::error::number;

/// How tightly a part holds together. It needs brackets where a tighter one is wanted.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sum,
    Product,
    Signed,
    Power,
    #[default]
    Atom,
}

/// What stands between two parts.
#[derive(Clone, Copy)]
pub enum Joint {
    Plus,
    Minus,
    /// A product without a sign.
    Beside,
    Dot,
    Comma,
}

/// A markup. Each method gives one element, from arguments that are one element each.
pub trait Notation {
    fn digits(digits: &str) -> String;
    fn name(name: &str) -> String;
    fn dotted(name: &str) -> String;
    fn negated(x: &str) -> String;
    fn joined(left: &str, joint: Joint, right: &str) -> String;
    fn fraction(above: &str, below: &str) -> String;
    fn power(base: &str, exponent: &str) -> String;
    fn root(x: &str) -> String;
    fn fenced(open: char, x: &str, close: char) -> String;
    /// A function of an argument that has its brackets.
    fn call(function: &str, argument: &str) -> String;
}

/// The Greek letters from α on, in the order of Unicode, as they are spelled out.
pub const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma \
                         tau upsilon phi chi psi omega";

/// A name as one letter and its subscript, if it is that. A Greek letter may be spelled out: `theta1_0` is θ and "1,0".
pub fn symbol(name: &str) -> Option<(char, String)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let spelled = GREEK.split(' ').zip('α'..='ω').find(|&(word, _)| word == stem && word != "o");
    let letter =
        spelled.map(|pair| pair.1).or(stem.parse().ok()).filter(|c| matches!(c, 'a'..='z' | 'A'..='Z' | 'α'..='ω'));
    let index = name[stem.len()..].strip_prefix('_').unwrap_or(&name[stem.len()..]);
    letter.filter(|_| !name.ends_with('_')).map(|letter| (letter, index.replace('_', ",")))
}

/// What a part begins with, which decides how it may follow another.
#[derive(Clone, Copy, Default, PartialEq)]
enum Lead {
    Minus,
    /// Or a fraction, which after a number would read as a mixed number.
    Digit,
    #[default]
    Other,
}

#[derive(Default)]
struct Part {
    markup: String,
    binding: Binding,
    lead: Lead,
}

impl Part {
    fn atom(markup: String) -> Self {
        Self { markup, ..Self::default() }
    }

    fn at_least<N: Notation>(self, binding: Binding) -> Self {
        if self.binding < binding { Self::atom(N::fenced('(', &self.markup, ')')) } else { self }
    }

    /// As it stands after an operator, where a minus needs brackets too.
    fn following<N: Notation>(self) -> Self {
        let least = if self.lead == Lead::Minus { Binding::Atom } else { Binding::Product };
        self.at_least::<N>(least)
    }
}

/// The markup of an expression's nodes.
pub fn typeset<N: Notation>(nodes: &[Node], coordinates: &[String], constants: &[String]) -> String {
    let mut stack: Vec<Part> = Vec::new();
    for node in nodes {
        let part = match *node {
            Node::Number(x) => numeral::<N>(x),
            Node::Pi => Part::atom(N::name("π")),
            Node::Constant(i) => Part::atom(N::name(&constants[i])),
            Node::Time => Part::atom(N::name("t")),
            Node::Position(i) => Part::atom(N::name(&coordinates[i])),
            Node::Velocity(i) => Part::atom(N::dotted(&N::name(&coordinates[i]))),
            Node::Call(function) => call::<N>(function, stack.pop().unwrap_or_default()),
            Node::Apply(operator) => {
                let right = stack.pop().unwrap_or_default();
                apply::<N>(stack.pop().unwrap_or_default(), operator, right)
            }
        };
        stack.push(part);
    }
    stack.pop().unwrap_or_default().markup
}

fn numeral<N: Notation>(x: f64) -> Part {
    let text = number(x);
    let (markup, binding) = match text.split_once('e') {
        None => (N::digits(&text), Binding::Atom),
        Some((mantissa, exponent)) => {
            let exponent = exponent.strip_prefix('-').map_or(N::digits(exponent), |size| N::negated(&N::digits(size)));
            (N::joined(&N::digits(mantissa), Joint::Dot, &N::power(&N::digits("10"), &exponent)), Binding::Product)
        }
    };
    Part { markup, binding, lead: Lead::Digit }
}

fn call<N: Notation>(function: Function, x: Part) -> Part {
    match function {
        Function::Negate => {
            Part { markup: N::negated(&x.following::<N>().markup), binding: Binding::Signed, lead: Lead::Minus }
        }
        Function::Sqrt => Part::atom(N::root(&x.markup)),
        Function::Abs => Part::atom(N::fenced('|', &x.markup, '|')),
        _ => Part::atom(N::call(function.name(), &N::fenced('(', &x.markup, ')'))),
    }
}

fn apply<N: Notation>(left: Part, operator: Operator, right: Part) -> Part {
    let (markup, binding, lead) = match operator {
        Operator::Add | Operator::Subtract => {
            let joint = if operator == Operator::Add { Joint::Plus } else { Joint::Minus };
            (N::joined(&left.markup, joint, &right.following::<N>().markup), Binding::Sum, left.lead)
        }
        Operator::Multiply => {
            let (left, right) = (left.at_least::<N>(Binding::Product), right.following::<N>());
            let joint = if right.lead == Lead::Digit { Joint::Dot } else { Joint::Beside };
            (N::joined(&left.markup, joint, &right.markup), Binding::Product, left.lead)
        }
        Operator::Divide => (N::fraction(&left.markup, &right.markup), Binding::Power, Lead::Digit),
        Operator::Power => {
            let base = left.at_least::<N>(Binding::Atom);
            (N::power(&base.markup, &right.markup), Binding::Power, base.lead)
        }
        Operator::Atan2 => {
            let arguments = N::fenced('(', &N::joined(&left.markup, Joint::Comma, &right.markup), ')');
            (N::call("atan2", &arguments), Binding::Atom, Lead::Other)
        }
    };
    Part { markup, binding, lead }
}
