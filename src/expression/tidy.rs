//! An expression with numbers in place of some constants, as a person would then write it.

use super::node::{Node, operand_start};
use super::operation::{Function, Operator, raise};

/// A part, with its minus sign kept apart so that it can move to the front.
#[derive(Clone, Default)]
struct Signed {
    is_negative: bool,
    nodes: Vec<Node>,
}

impl Signed {
    fn number(x: f64) -> Self {
        Self { is_negative: x < 0.0, nodes: vec![Node::Number(x.abs())] }
    }

    /// Its size, if it is a number.
    fn size(&self) -> Option<f64> {
        if let [Node::Number(x)] = self.nodes[..] { Some(x) } else { None }
    }

    fn value(&self) -> Option<f64> {
        self.size().map(|size| if self.is_negative { -size } else { size })
    }

    fn flipped(self, flip: bool) -> Self {
        Self { is_negative: self.is_negative != flip, ..self }
    }

    /// With the sign on the first factor of a product.
    fn written(mut self) -> Vec<Node> {
        if self.is_negative {
            self.nodes.insert(first_factor_end(&self.nodes), Node::Call(Function::Negate));
        }
        self.nodes
    }
}

fn first_factor_end(nodes: &[Node]) -> usize {
    let mut end = nodes.len();
    while let Node::Apply(Operator::Multiply | Operator::Divide) = nodes[end - 1] {
        end = operand_start(nodes, end - 1);
    }
    end
}

fn joined(left: Vec<Node>, operator: Operator, right: Vec<Node>) -> Signed {
    Signed { is_negative: false, nodes: [left, right, vec![Node::Apply(operator)]].concat() }
}

/// What becomes of a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// It is this number.
    Number(f64),
    /// It is the constant in this place.
    Constant(usize),
    /// It is minus that.
    Opposite(usize),
}

/// Drops the zeros and ones that the `fates` leave, and writes negative powers as fractions.
pub fn tidy(nodes: &[Node], fates: &[Fate]) -> Vec<Node> {
    signed(nodes, |constant| fates[constant]).written()
}

/// Whether a product has a minus sign, and the product without it.
pub fn without_sign(nodes: &[Node]) -> (bool, Vec<Node>) {
    let Signed { is_negative, nodes } = signed(nodes, Fate::Constant);
    (is_negative, nodes)
}

fn signed(nodes: &[Node], fate: impl Fn(usize) -> Fate) -> Signed {
    let mut stack: Vec<Signed> = Vec::new();
    for &node in nodes {
        let plain = |node| Signed { is_negative: false, nodes: vec![node] };
        let mut operand = || stack.pop().unwrap_or_default();
        let part = match node {
            Node::Constant(i) => match fate(i) {
                Fate::Number(x) => Signed::number(x),
                Fate::Constant(i) => plain(Node::Constant(i)),
                Fate::Opposite(i) => plain(Node::Constant(i)).flipped(true),
            },
            Node::Call(Function::Negate) => operand().flipped(true),
            Node::Call(_) => Signed { is_negative: false, nodes: [operand().written(), vec![node]].concat() },
            Node::Apply(operator) => {
                let right = operand();
                apply(operand(), operator, right)
            }
            _ => plain(node),
        };
        stack.push(part);
    }
    stack.pop().unwrap_or_default()
}

fn apply(left: Signed, operator: Operator, right: Signed) -> Signed {
    let is_negative = left.is_negative != right.is_negative;
    match (operator, left.value(), right.value()) {
        (Operator::Power, Some(x), Some(y)) => Signed::number(raise(x, y)),
        (_, Some(x), Some(y)) => Signed::number(operator.of(x, y)),
        (Operator::Add | Operator::Subtract, _, Some(0.0)) => left,
        (Operator::Add | Operator::Subtract, Some(0.0), _) => right.flipped(operator == Operator::Subtract),
        (Operator::Add | Operator::Subtract, ..) => {
            let takes = right.is_negative != (operator == Operator::Subtract);
            joined(left.written(), if takes { Operator::Subtract } else { Operator::Add }, right.nodes)
        }
        (Operator::Multiply | Operator::Divide, ..) if right.size() == Some(1.0) => Signed { is_negative, ..left },
        (Operator::Multiply, ..) if left.size() == Some(1.0) => Signed { is_negative, ..right },
        (Operator::Multiply, ..) => match &right.nodes[..] {
            [Node::Number(1.0), below @ .., Node::Apply(Operator::Divide)]
                if operand_start(below, below.len()) == 0 =>
            {
                joined(left.nodes, Operator::Divide, below.to_vec()).flipped(is_negative)
            }
            _ => joined(left.nodes, operator, right.nodes).flipped(is_negative),
        },
        (Operator::Divide, ..) if right.size() == Some(0.5) => {
            // The 2 becomes the first factor.
            let mut nodes = left.nodes;
            let end = first_factor_end(&nodes);
            nodes.insert(end, Node::Apply(Operator::Multiply));
            nodes.insert(0, Node::Number(2.0));
            Signed { is_negative, nodes }
        }
        // a/b/2 is a/(2*b).
        (Operator::Divide, _, Some(_))
            if let [rest @ .., Node::Apply(Operator::Divide)] = &left.nodes[..]
                && let (above, below) = rest.split_at(operand_start(rest, rest.len())) =>
        {
            let [factor, below] = [right.nodes, below.to_vec()].map(|nodes| Signed { is_negative: false, nodes });
            joined(above.to_vec(), operator, apply(factor, Operator::Multiply, below).nodes).flipped(is_negative)
        }
        (Operator::Divide, ..) => joined(left.nodes, operator, right.nodes).flipped(is_negative),
        (Operator::Power, _, Some(1.0)) => left,
        (Operator::Power, _, Some(y)) if left.is_negative && y > 0.0 && y.fract() == 0.0 => {
            apply(left.flipped(true), operator, right).flipped(y % 2.0 == 1.0)
        }
        (Operator::Power, _, Some(2.0)) if let [inner @ .., Node::Call(Function::Abs)] = &left.nodes[..] => {
            joined(inner.to_vec(), operator, right.nodes)
        }
        (Operator::Power, _, Some(0.5)) => {
            Signed { is_negative: false, nodes: [left.written(), vec![Node::Call(Function::Sqrt)]].concat() }
        }
        (Operator::Power, _, Some(..0.0)) => {
            apply(Signed::number(1.0), Operator::Divide, apply(left, operator, right.flipped(true)))
        }
        (Operator::Power | Operator::Atan2, ..) => joined(left.written(), operator, right.written()),
    }
}
