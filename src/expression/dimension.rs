//! The dimensions of a formula's constants, from the rule that what is added must be alike.

use super::node::Node;
use super::operation::{Function, Operator};
use super::parsed::Expression;

const ROUNDING: f64 = 1e-9;

/// A power of each unknown dimension, and then of each base dimension.
type Powers = Vec<f64>;

/// Linear equations on the powers. The unknowns are the constants' dimensions, and then the Lagrangian's.
pub struct Dimensions {
    unknowns: usize,
    /// Of each coordinate and input.
    positions: Vec<Powers>,
    time: Powers,
    /// In reduced echelon form, each with its leading unknown.
    equations: Vec<(usize, Powers)>,
    /// Whether the formula adds what is unlike, as one without a mass for each coordinate may.
    pub is_inconsistent: bool,
}

fn sum(x: &[f64], factor: f64, y: &[f64]) -> Powers {
    x.iter().zip(y).map(|(x, y)| x + factor * y).collect()
}

impl Dimensions {
    /// Base 0 is the time. Each coordinate and input has one of the others, or none if it is a pure number.
    pub fn new(constants: usize, bases: usize, positions: &[Option<usize>]) -> Self {
        let unknowns = constants + 1;
        let of = |base: Option<usize>| {
            (0..unknowns + bases).map(|i| f64::from(base.is_some_and(|base| i == unknowns + base))).collect()
        };
        let positions = positions.iter().map(|&base| of(base)).collect();
        Self { unknowns, positions, time: of(Some(0)), equations: Vec::new(), is_inconsistent: false }
    }

    fn unknown(&self, index: usize) -> Powers {
        (0..self.time.len()).map(|i| f64::from(i == index)).collect()
    }

    /// Takes in a Lagrangian, or the force on a coordinate, whose constants have these values.
    pub fn learn(&mut self, expression: &Expression, force_on: Option<usize>, values: &[f64]) {
        let Some(own) = self.walk(expression, values) else { return };
        let work = force_on.map_or(own.clone(), |coordinate| sum(&own, 1.0, &self.positions[coordinate]));
        self.equate(&work, &self.unknown(self.unknowns - 1));
    }

    /// The expression's dimension. A measured number such as 9.81 may have any, and so may a product with it.
    fn walk(&mut self, expression: &Expression, values: &[f64]) -> Option<Powers> {
        let pure = vec![0.0; self.time.len()];
        // Each with its value, which matters only in an exponent.
        let mut stack: Vec<(Option<Powers>, f64)> = Vec::new();
        for &node in expression.nodes() {
            let part = match node {
                Node::Number(x) => (((4.0 * x).fract() == 0.0 && x <= 8.0 && x > 0.0).then(|| pure.clone()), x),
                Node::Pi => (Some(pure.clone()), std::f64::consts::PI),
                Node::Constant(i) => (Some(self.unknown(i)), values[i]),
                Node::Time => (Some(self.time.clone()), f64::NAN),
                Node::Position(i) => (Some(self.positions[i].clone()), f64::NAN),
                Node::Velocity(i) => (Some(sum(&self.positions[i], -1.0, &self.time)), f64::NAN),
                Node::Call(function) => {
                    let (x, value) = stack.pop()?;
                    let powers = match function {
                        Function::Negate | Function::Abs => x,
                        Function::Sqrt => x.map(|x| sum(&pure, 0.5, &x)),
                        Function::Sign | Function::Ln => Some(pure.clone()),
                        _ => self.alike(x, Some(pure.clone())).and(Some(pure.clone())),
                    };
                    (powers, function.of(value))
                }
                Node::Apply(operator) => {
                    let ((y, right), (x, left)) = (stack.pop()?, stack.pop()?);
                    let powers = match operator {
                        Operator::Add | Operator::Subtract => self.alike(x, y),
                        Operator::Multiply => x.zip(y).map(|(x, y)| sum(&x, 1.0, &y)),
                        Operator::Divide => x.zip(y).map(|(x, y)| sum(&x, -1.0, &y)),
                        Operator::Atan2 => self.alike(x, y).and(Some(pure.clone())),
                        Operator::Power => {
                            self.alike(y, Some(pure.clone()));
                            let raised = |x: Powers| sum(&pure, right, &x);
                            if right.is_finite() { x.map(raised) } else { self.alike(Some(pure.clone()), x) }
                        }
                    };
                    (powers, operator.of(left, right))
                }
            };
            stack.push(part);
        }
        stack.pop()?.0
    }

    fn alike(&mut self, x: Option<Powers>, y: Option<Powers>) -> Option<Powers> {
        if let (Some(x), Some(y)) = (&x, &y) {
            self.equate(x, y);
        }
        x.or(y)
    }

    fn equate(&mut self, x: &[f64], y: &[f64]) {
        let reduce = |row: Powers, (lead, other): &(usize, Powers)| sum(&row, -row[*lead], other);
        let row = self.equations.iter().fold(sum(x, -1.0, y), reduce);
        match row.iter().position(|power| power.abs() > ROUNDING) {
            Some(lead) if lead < self.unknowns => {
                let row: Powers = row.iter().map(|power| power / row[lead]).collect();
                self.equations.iter_mut().for_each(|(_, other)| *other = sum(other, -other[lead], &row));
                self.equations.push((lead, row));
            }
            other => self.is_inconsistent |= other.is_some(),
        }
    }

    /// The powers of the bases in a product of constants with these exponents, and whether the formula fixes them.
    /// Where it does not, what is left open counts as a pure number.
    pub fn of(&self, exponents: &[(usize, f64)]) -> (Vec<f64>, bool) {
        let pure = vec![0.0; self.time.len()];
        let product = exponents.iter().fold(pure, |row, &(i, exponent)| sum(&row, exponent, &self.unknown(i)));
        let row = self.equations.iter().fold(product, |row, (lead, other)| sum(&row, -row[*lead], other));
        let (open, bases) = row.split_at(self.unknowns);
        (bases.to_vec(), open.iter().all(|power| power.abs() < ROUNDING))
    }
}
