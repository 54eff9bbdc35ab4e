//! A formula as a program for a stack, evaluated on any kind of dual number.

use crate::mechanics::Dual;

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Negate,
}

/// The functions' names in a formula.
pub const FUNCTIONS: [(&str, Function); 14] = [
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("exp", Function::Exp),
    ("ln", Function::Ln),
    ("log", Function::Ln),
    ("sqrt", Function::Sqrt),
    ("abs", Function::Abs),
];

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
}

/// One instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Constant(f64),
    Position(usize),
    Velocity(usize),
    Call(Function),
    Apply(Operator),
    /// A constant power, which unlike exp(y ln x) also takes a negative base.
    Raise(f64),
}

/// A function of positions and velocities, with its parameters put in.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    steps: Vec<Step>,
}

impl Program {
    /// Appends a step, or works it out at once if its operands are constants.
    pub(super) fn push(&mut self, step: Step) {
        let (operands, folded) = match (&self.steps[..], step) {
            ([.., Step::Constant(x)], Step::Call(function)) => (1, Step::Constant(function.of(*x))),
            ([.., Step::Constant(x), Step::Constant(y)], Step::Apply(Operator::Power)) => {
                (2, Step::Constant(raise(*x, *y)))
            }
            ([.., Step::Constant(x), Step::Constant(y)], Step::Apply(operator)) => {
                (2, Step::Constant(operator.of(*x, *y)))
            }
            ([.., Step::Constant(y)], Step::Apply(Operator::Power)) => (1, Step::Raise(*y)),
            _ => (0, step),
        };
        self.steps.truncate(self.steps.len() - operands);
        self.steps.push(folded);
    }

    /// Whether the last value is a constant that is infinite or undefined.
    pub(super) fn ends_undefined(&self) -> bool {
        matches!(self.steps.last(), Some(Step::Constant(x)) if !x.is_finite())
    }

    /// Its value, if nothing in it varies.
    pub(super) fn constant(&self) -> Option<f64> {
        if let [Step::Constant(value)] = self.steps[..] { Some(value) } else { None }
    }

    /// Whether the velocity of this coordinate occurs.
    pub fn has_velocity(&self, coordinate: usize) -> bool {
        self.steps.contains(&Step::Velocity(coordinate))
    }

    /// The value at a state.
    pub fn eval<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        let mut stack: Vec<D> = Vec::with_capacity(8);
        // The top of the stack is kept apart. The parser gives every step its operands.
        let mut top = D::zero();
        for step in &self.steps {
            match *step {
                Step::Constant(x) => stack.push(std::mem::replace(&mut top, D::from(x))),
                Step::Position(i) => stack.push(std::mem::replace(&mut top, q[i])),
                Step::Velocity(i) => stack.push(std::mem::replace(&mut top, v[i])),
                Step::Call(function) => top = function.of(top),
                Step::Raise(exponent) => top = raise(top, exponent),
                Step::Apply(operator) => top = operator.of(stack.pop().unwrap_or(top), top),
            }
        }
        top
    }
}

fn raise<D: Dual>(x: D, exponent: f64) -> D {
    if exponent.fract() == 0.0 && exponent.abs() <= 1000.0 {
        x.powi(exponent as i32)
    } else if x.re() == 0.0 && exponent > 2.0 {
        // The value and two derivatives vanish, where the general rule gives 0 · ∞.
        D::zero()
    } else {
        x.powf(exponent)
    }
}

impl Function {
    fn of<D: Dual>(self, x: D) -> D {
        match self {
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Negate => -x,
        }
    }
}

impl Operator {
    fn of<D: Dual>(self, x: D, y: D) -> D {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => x.powd(y),
            Self::Atan2 => x.atan2(y),
        }
    }
}
