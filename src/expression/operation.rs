//! The functions and operators of a formula, on any kind of dual number.

use crate::numeric::Dual;

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// −1, 0 or 1. Only a force may use it.
    Sign,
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

/// A constant power, which unlike exp(y ln x) also takes a negative base.
#[inline]
pub fn raise<D: Dual>(x: D, exponent: f64) -> D {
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
    pub fn name(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Sign => "sign",
            _ => FUNCTIONS.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0),
        }
    }

    #[inline(always)]
    pub fn of<D: Dual>(self, x: D) -> D {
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
            Self::Sign => D::from(if x.re() == 0.0 { 0.0 } else { x.re().signum() }),
        }
    }
}

impl Operator {
    #[inline(always)]
    pub fn of<D: Dual>(self, x: D, y: D) -> D {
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
