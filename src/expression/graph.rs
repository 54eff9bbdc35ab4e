//! Expressions that share their parts. Equal parts are one, and what is known to be 0 or 1 is worked out as it is built.

use rustc_hash::FxHashMap;

use super::operation::{Function, Operator};

/// A part's place in its graph. Operands come before their operation.
pub type Id = u32;

/// A value that is given from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Position(usize),
    Velocity(usize),
    Acceleration(usize),
    Time,
    Input(usize),
    /// What stands for a `sign`.
    Switch(usize),
    /// A value that changes with the state, and yet has no derivative by it.
    Held(usize),
    Constant(usize),
}

/// The bits of all leaves but constants.
const MOTION: u64 = (1 << 28) - 1;

impl Leaf {
    /// Several leaves may share one.
    fn bit(self) -> u64 {
        1 << match self {
            Self::Position(i) => i % 12,
            Self::Velocity(i) => 12 + i % 12,
            Self::Acceleration(_) => 24,
            Self::Time => 25,
            Self::Input(_) | Self::Held(_) => 26,
            Self::Switch(_) => 27,
            Self::Constant(i) => 28 + i % 36,
        }
    }
}

/// An operation on one part or two. One that takes one has it twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Call(Function),
}

impl From<Operator> for Operation {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add => Self::Add,
            Operator::Subtract => Self::Subtract,
            Operator::Multiply => Self::Multiply,
            Operator::Divide => Self::Divide,
            Operator::Power => Self::Power,
            Operator::Atan2 => Self::Atan2,
        }
    }
}

impl Operation {
    /// With the same digits on every platform.
    #[inline(always)]
    pub fn of(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => libm::pow(x, y),
            Self::Atan2 => libm::atan2(x, y),
            Self::Call(Function::Negate) => -x,
            Self::Call(Function::Sqrt) => x.sqrt(),
            Self::Call(Function::Abs) => x.abs(),
            Self::Call(Function::Sin) => libm::sin(x),
            Self::Call(Function::Cos) => libm::cos(x),
            Self::Call(Function::Tan) => libm::tan(x),
            Self::Call(Function::Asin) => libm::asin(x),
            Self::Call(Function::Acos) => libm::acos(x),
            Self::Call(Function::Atan) => libm::atan(x),
            Self::Call(Function::Sinh) => libm::sinh(x),
            Self::Call(Function::Cosh) => libm::cosh(x),
            Self::Call(Function::Tanh) => libm::tanh(x),
            Self::Call(Function::Exp) => libm::exp(x),
            Self::Call(Function::Ln) => libm::log(x),
            Self::Call(Function::Sign) => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// By its bits.
    Number(u64),
    Leaf(Leaf),
    Apply(Operation, Id, Id),
}

#[derive(Clone, Debug)]
pub struct Graph {
    /// Each with the bits of the leaves below it.
    parts: Vec<(Part, u64)>,
    known: FxHashMap<Part, Id>,
    pub(super) derivatives: FxHashMap<(Id, Leaf), Id>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self { parts: Vec::new(), known: FxHashMap::default(), derivatives: FxHashMap::default() };
        graph.number(0.0);
        graph.number(1.0);
        graph
    }
}

impl Graph {
    pub const ZERO: Id = 0;
    pub const ONE: Id = 1;

    pub(super) fn part(&self, id: Id) -> Part {
        self.parts[id as usize].0
    }

    pub(super) fn size(&self) -> usize {
        self.parts.len()
    }

    /// False only if it does not.
    pub(super) fn may_depend(&self, id: Id, on: Leaf) -> bool {
        self.parts[id as usize].1 & on.bit() != 0
    }

    /// Whether it depends on more than constants.
    pub(super) fn moves(&self, id: Id) -> bool {
        self.parts[id as usize].1 & MOTION != 0
    }

    pub(super) fn value(&self, id: Id) -> Option<f64> {
        if let Part::Number(bits) = self.part(id) { Some(f64::from_bits(bits)) } else { None }
    }

    fn keep(&mut self, part: Part) -> Id {
        *self.known.entry(part).or_insert_with(|| {
            let leaves = match part {
                Part::Number(_) => 0,
                Part::Leaf(leaf) => leaf.bit(),
                Part::Apply(_, x, y) => self.parts[x as usize].1 | self.parts[y as usize].1,
            };
            self.parts.push((part, leaves));
            self.parts.len() as Id - 1
        })
    }

    pub fn number(&mut self, x: f64) -> Id {
        // Adding zero turns −0 into 0.
        self.keep(Part::Number((x + 0.0).to_bits()))
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Id {
        self.keep(Part::Leaf(leaf))
    }

    pub fn add(&mut self, x: Id, y: Id) -> Id {
        self.apply(Operation::Add, x, y)
    }

    pub fn subtract(&mut self, x: Id, y: Id) -> Id {
        self.apply(Operation::Subtract, x, y)
    }

    pub fn multiply(&mut self, x: Id, y: Id) -> Id {
        self.apply(Operation::Multiply, x, y)
    }

    pub fn divide(&mut self, x: Id, y: Id) -> Id {
        self.apply(Operation::Divide, x, y)
    }

    /// `sum + c x y`.
    pub fn add_product(&mut self, sum: Id, c: f64, [x, y]: [Id; 2]) -> Id {
        let product = self.multiply(x, y);
        let term = self.times(c, product);
        self.add(sum, term)
    }

    pub fn ln(&mut self, x: Id) -> Id {
        self.call(Function::Ln, x)
    }

    pub fn sin_cos(&mut self, x: Id) -> [Id; 2] {
        [Function::Sin, Function::Cos].map(|function| self.call(function, x))
    }

    pub(super) fn call(&mut self, function: Function, x: Id) -> Id {
        self.apply(Operation::Call(function), x, x)
    }

    pub fn negate(&mut self, x: Id) -> Id {
        self.call(Function::Negate, x)
    }

    /// x, if `id` is −x.
    fn negated(&self, id: Id) -> Option<Id> {
        if let Part::Apply(Operation::Call(Function::Negate), x, _) = self.part(id) { Some(x) } else { None }
    }

    /// The number c and the part x, if `id` is c·x.
    fn scaled(&self, id: Id) -> Option<(f64, Id)> {
        let Part::Apply(Operation::Multiply, c, x) = self.part(id) else { return None };
        Some((self.value(c)?, x))
    }

    /// Minus signs and numbers move to the front of a product, where they meet and cancel.
    pub(super) fn apply(&mut self, operation: Operation, x: Id, y: Id) -> Id {
        use Operation::{Add, Call, Divide, Multiply, Power, Subtract};
        let (number, negated) = ((self.value(x), self.value(y)), (self.negated(x), self.negated(y)));
        match (operation, number, negated) {
            (_, (Some(x), Some(y)), _) => self.number(operation.of(x, y)),
            (Add | Subtract, (_, Some(0.0)), _) => x,
            (Add, (Some(0.0), _), _) | (Multiply, (Some(1.0), _), _) => y,
            (Subtract, (Some(0.0), _), _) => self.negate(y),
            (Multiply | Divide, (Some(0.0), _), _) => Self::ZERO,
            (Add, _, (_, Some(y))) => self.subtract(x, y),
            (Add, _, (Some(x), _)) => self.subtract(y, x),
            (Subtract, _, (_, Some(y))) => self.add(x, y),
            (Subtract, ..) if x == y => Self::ZERO,
            (Add, ..) if x == y => self.times(2.0, x),
            (Multiply | Divide, _, (Some(x), _)) => self.opposite(operation, x, y),
            (Multiply | Divide, _, (_, Some(y))) => self.opposite(operation, x, y),
            (Multiply, (_, Some(_)), _) => self.multiply(y, x),
            (Divide, (_, Some(c)), _) => self.times(1.0 / c, x),
            (Multiply, (Some(c), _), _) if c < 0.0 => {
                let size = self.number(-c);
                self.opposite(Multiply, size, y)
            }
            (Multiply, (Some(c), _), _) => match self.scaled(y) {
                Some((other, y)) => self.times(c * other, y),
                None => self.keep(Part::Apply(Multiply, x, y)),
            },
            (Multiply, ..) => {
                let [(c, x), (other, y)] = [x, y].map(|id| self.scaled(id).unwrap_or((1.0, id)));
                let product = self.keep(Part::Apply(Multiply, x.min(y), x.max(y)));
                self.times(c * other, product)
            }
            (Add, ..) => self.keep(Part::Apply(Add, x.min(y), x.max(y))),
            (Power, (_, Some(exponent)), _) if (2.0 * exponent).fract() == 0.0 && exponent.abs() <= 64.0 => {
                self.raise(x, exponent)
            }
            (Call(Function::Negate), _, (Some(x), _)) => x,
            // The two sides of a joint must find that their signs are one.
            (Call(Function::Sign), _, (Some(x), _)) => self.opposite(operation, x, x),
            (Call(Function::Sign), ..) => match (self.scaled(x), self.part(x)) {
                (Some((_, x)), _) => self.call(Function::Sign, x),
                (_, Part::Apply(Subtract, first, second)) if first > second => {
                    let reversed = self.subtract(second, first);
                    self.opposite(operation, reversed, reversed)
                }
                _ => self.keep(Part::Apply(operation, x, x)),
            },
            _ => self.keep(Part::Apply(operation, x, y)),
        }
    }

    fn opposite(&mut self, operation: Operation, x: Id, y: Id) -> Id {
        let result = self.apply(operation, x, y);
        self.negate(result)
    }

    pub(super) fn times(&mut self, c: f64, x: Id) -> Id {
        let c = self.number(c);
        self.multiply(c, x)
    }

    /// To a whole or half-whole power, by products and a root.
    fn raise(&mut self, x: Id, exponent: f64) -> Id {
        let (left, right) = match exponent {
            0.0 => return Self::ONE,
            0.5 => return self.call(Function::Sqrt, x),
            1.0 => return x,
            ..0.0 => {
                let power = self.raise(x, -exponent);
                return self.divide(Self::ONE, power);
            }
            _ if exponent.fract() != 0.0 => (exponent - 0.5, 0.5),
            _ => ((exponent / 2.0).ceil(), (exponent / 2.0).floor()),
        };
        let [left, right] = [left, right].map(|exponent| self.raise(x, exponent));
        self.multiply(left, right)
    }

    /// `roots` with some parts replaced. `replace` sees each part once, after its operands, and rebuilt from them.
    pub(super) fn rewrite(&mut self, roots: &[Id], mut replace: impl FnMut(&mut Self, Id) -> Id) -> Vec<Id> {
        let last = roots.iter().max().map_or(0, |&last| last as usize + 1);
        let mut needed = vec![false; last];
        roots.iter().for_each(|&root| needed[root as usize] = true);
        for id in (0..last).rev() {
            if let (true, Part::Apply(_, x, y)) = (needed[id], self.parts[id].0) {
                (needed[x as usize], needed[y as usize]) = (true, true);
            }
        }
        let mut new = vec![Self::ZERO; last];
        for id in (0..last).filter(|&id| needed[id]) {
            let rebuilt = match self.parts[id].0 {
                Part::Apply(operation, x, y) => self.apply(operation, new[x as usize], new[y as usize]),
                _ => id as Id,
            };
            new[id] = replace(self, rebuilt);
        }
        roots.iter().map(|&root| new[root as usize]).collect()
    }

    /// `roots` with zero for these leaves.
    pub fn without(&mut self, roots: &[Id], leaves: &[Leaf]) -> Vec<Id> {
        self.with(roots, &leaves.iter().map(|&leaf| (leaf, Self::ZERO)).collect::<Vec<_>>())
    }

    /// `roots` with these parts for these leaves.
    pub fn with(&mut self, roots: &[Id], parts: &[(Leaf, Id)]) -> Vec<Id> {
        self.rewrite(roots, |graph, id| match graph.part(id) {
            Part::Leaf(leaf) => parts.iter().find(|pair| pair.0 == leaf).map_or(id, |pair| pair.1),
            _ => id,
        })
    }

    /// `roots` with a [`Leaf::Switch`] for each `sign` of something that moves, and the switches' arguments.
    pub fn take_signs(&mut self, roots: &[Id]) -> (Vec<Id>, Vec<Id>) {
        let mut arguments = Vec::new();
        let roots = self.rewrite(roots, |graph, id| match graph.part(id) {
            Part::Apply(Operation::Call(Function::Sign), argument, _) if graph.moves(id) => {
                let known = arguments.iter().position(|&other| other == argument);
                arguments.extend(known.is_none().then_some(argument));
                graph.leaf(Leaf::Switch(known.unwrap_or(arguments.len() - 1)))
            }
            _ => id,
        });
        (roots, arguments)
    }
}
