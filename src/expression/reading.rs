//! A part of a graph as nodes again, with its sums and products in a row and its squares as powers.

use super::graph::{Graph, Id, Leaf, Operation, Part};
use super::node::Node;
use super::operation::{Function, Operator};

/// The most parts that are visited. A graph shares its parts, so its text can be far longer than it is.
const MOST: usize = 400;

pub struct Reader<'a> {
    graph: &'a Graph,
    visits: usize,
    nodes: Vec<Node>,
}

impl<'a> Reader<'a> {
    /// None if it is too long, or has a leaf that a text cannot have.
    pub fn read(graph: &'a Graph, id: Id) -> Option<Vec<Node>> {
        let mut reader = Self { graph, visits: 0, nodes: Vec::new() };
        reader.sum(id, false, true).map(|()| reader.nodes)
    }

    fn visit(&mut self, id: Id) -> Option<Part> {
        self.visits += 1;
        (self.visits < MOST).then(|| self.graph.part(id))
    }

    /// Begins a sum with it, or adds it to the one before.
    fn sum(&mut self, id: Id, is_taken: bool, is_first: bool) -> Option<()> {
        let is_taken = match self.visit(id)? {
            Part::Apply(operation @ (Operation::Add | Operation::Subtract), x, y) => {
                self.sum(x, is_taken, is_first)?;
                return self.sum(y, is_taken != (operation == Operation::Subtract), false);
            }
            Part::Apply(Operation::Call(Function::Negate), x, _) => return self.sum(x, !is_taken, is_first),
            _ => self.product(id).map(|()| is_taken != self.graph.value(id).is_some_and(|own| own < 0.0))?,
        };
        let joint = Node::Apply(if is_taken { Operator::Subtract } else { Operator::Add });
        self.nodes.extend(if is_first { is_taken.then_some(Node::Call(Function::Negate)) } else { Some(joint) });
        Some(())
    }

    fn factors(&mut self, id: Id) -> Option<Vec<Id>> {
        let Part::Apply(Operation::Multiply, x, y) = self.visit(id)? else { return Some(vec![id]) };
        Some([self.factors(x)?, self.factors(y)?].concat())
    }

    /// Numbers come first, then constants, and velocities last. A half goes below.
    fn product(&mut self, id: Id) -> Option<()> {
        let (mut all, graph) = (self.factors(id)?, self.graph);
        let is_rate = |id: Id| matches!(graph.part(id), Part::Leaf(Leaf::Velocity(_)));
        all.sort_by_key(|&own| (graph.value(own).is_none(), graph.moves(own), is_rate(own), own));
        let is_halved = all.len() > 1 && graph.value(all[0]) == Some(0.5);
        for (index, equal) in all[usize::from(is_halved)..].chunk_by(|a, b| a == b).enumerate() {
            self.factor(equal[0])?;
            let power = [Node::Number(equal.len() as f64), Node::Apply(Operator::Power)];
            self.nodes.extend(power.into_iter().filter(|_| equal.len() > 1));
            self.nodes.extend((index > 0).then_some(Node::Apply(Operator::Multiply)));
        }
        self.nodes.extend([Node::Number(2.0), Node::Apply(Operator::Divide)].into_iter().filter(|_| is_halved));
        Some(())
    }

    fn factor(&mut self, id: Id) -> Option<()> {
        let node = match self.visit(id)? {
            Part::Number(bits) => Node::Number(f64::from_bits(bits).abs()),
            Part::Leaf(Leaf::Position(i)) => Node::Position(i),
            Part::Leaf(Leaf::Velocity(i)) => Node::Velocity(i),
            Part::Leaf(Leaf::Constant(i)) => Node::Constant(i),
            Part::Leaf(_) => return None,
            Part::Apply(Operation::Add | Operation::Subtract | Operation::Multiply, ..) => {
                return self.sum(id, false, true);
            }
            Part::Apply(Operation::Call(function), x, _) => self.sum(x, false, true).map(|()| Node::Call(function))?,
            Part::Apply(operation, x, y) => {
                [x, y].into_iter().try_for_each(|own| self.sum(own, false, true))?;
                let all = [Operator::Divide, Operator::Power, Operator::Atan2];
                Node::Apply(all.into_iter().find(|&own| operation == own.into())?)
            }
        };
        self.nodes.push(node);
        Some(())
    }
}
