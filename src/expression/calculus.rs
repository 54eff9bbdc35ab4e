//! Derivatives of a graph's parts, as further parts of it.

use super::graph::{Graph, Id, Leaf, Operation, Part};
use super::operation::Function;

impl Graph {
    /// ∂`id`/∂`by`. That of a `sign` is zero.
    pub fn derivative(&mut self, id: Id, by: Leaf) -> Id {
        if !self.may_depend(id, by) {
            return Self::ZERO;
        } else if let Some(&known) = self.derivatives.get(&(id, by)) {
            return known;
        }
        let derivative = match self.part(id) {
            Part::Apply(operation, x, y) => match [x, y].map(|operand| self.derivative(operand, by)) {
                [Self::ZERO, Self::ZERO] => Self::ZERO,
                changes => self.chain(id, operation, [x, y], changes),
            },
            part => Id::from(part == Part::Leaf(by)),
        };
        self.derivatives.insert((id, by), derivative);
        derivative
    }

    /// Each coordinate's mass, if this is a Lagrangian Σ½mv² − V(q) with numbers for its masses.
    pub fn constant_masses(&mut self, lagrangian: Id, dof: usize) -> Option<Vec<f64>> {
        let mass = |i: usize| {
            let momentum = self.derivative(lagrangian, Leaf::Velocity(i));
            let mut others = (0..dof).map(Leaf::Position).chain((0..dof).filter(|&j| j != i).map(Leaf::Velocity));
            let is_alone = others.all(|by| self.derivative(momentum, by) == Self::ZERO);
            let mass = self.derivative(momentum, Leaf::Velocity(i));
            self.value(mass).filter(|_| is_alone)
        };
        (0..dof).map(mass).collect()
    }

    /// The change of `id`, which is `operation` on x and y, from their changes.
    fn chain(&mut self, id: Id, operation: Operation, [x, y]: [Id; 2], [dx, dy]: [Id; 2]) -> Id {
        match operation {
            Operation::Add | Operation::Subtract => self.apply(operation, dx, dy),
            Operation::Multiply => {
                let (left, right) = (self.multiply(dx, y), self.multiply(x, dy));
                self.add(left, right)
            }
            Operation::Divide => {
                let (lost, inverse) = (self.multiply(id, dy), self.divide(Self::ONE, y));
                let change = self.subtract(dx, lost);
                self.multiply(change, inverse)
            }
            Operation::Power => {
                // The least number keeps 0ʸ ln 0 at its limit, zero.
                let (lower, least) = (self.subtract(y, Self::ONE), self.number(f64::MIN_POSITIVE));
                let (power, base) = (self.apply(Operation::Power, x, lower), self.add(x, least));
                let logarithm = self.call(Function::Ln, base);
                let slopes = [self.multiply(y, power), self.multiply(id, logarithm)];
                let (left, right) = (self.multiply(slopes[0], dx), self.multiply(slopes[1], dy));
                self.add(left, right)
            }
            Operation::Atan2 => {
                let [left, right, xx, yy] = [(y, dx), (x, dy), (x, x), (y, y)].map(|(a, b)| self.multiply(a, b));
                let (cross, square) = (self.subtract(left, right), self.add(xx, yy));
                self.divide(cross, square)
            }
            Operation::Call(function) => {
                let slope = self.slope(function, x, id);
                self.multiply(slope, dx)
            }
        }
    }

    /// f′(x), where `value` is f(x).
    fn slope(&mut self, function: Function, x: Id, value: Id) -> Id {
        let one_plus = |graph: &mut Self, sign: f64, y: Id| {
            let square = graph.multiply(y, y);
            let signed = graph.times(sign, square);
            graph.add(Self::ONE, signed)
        };
        let (factor, part, is_inverse) = match function {
            Function::Sin => (1.0, self.call(Function::Cos, x), false),
            Function::Cos => (-1.0, self.call(Function::Sin, x), false),
            Function::Tan => (1.0, one_plus(self, 1.0, value), false),
            Function::Asin | Function::Acos => {
                let square = one_plus(self, -1.0, x);
                (if function == Function::Asin { 1.0 } else { -1.0 }, self.call(Function::Sqrt, square), true)
            }
            Function::Atan => (1.0, one_plus(self, 1.0, x), true),
            Function::Sinh => (1.0, self.call(Function::Cosh, x), false),
            Function::Cosh => (1.0, self.call(Function::Sinh, x), false),
            Function::Tanh => (1.0, one_plus(self, -1.0, value), false),
            Function::Exp => (1.0, value, false),
            Function::Ln => (1.0, x, true),
            Function::Sqrt => (0.5, value, true),
            Function::Abs => (1.0, self.call(Function::Sign, x), false),
            Function::Negate => (-1.0, Self::ONE, false),
            Function::Sign => (0.0, Self::ONE, false),
        };
        let part = if is_inverse { self.divide(Self::ONE, part) } else { part };
        self.times(factor, part)
    }
}
