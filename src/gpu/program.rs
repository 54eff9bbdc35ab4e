//! A symmetry layer as single operations, which a kernel unrolls when it is compiled.

use crate::symmetry::{Layer, Node};

/// One operation. Each but the last two appends a value; the first `2 dof` values are the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The constant with this number.
    Constant(usize),
    /// The constant with the first number, times a value.
    Scale(usize, usize),
    Sum(usize, usize),
    Difference(usize, usize),
    Product(usize, usize),
    Log(usize),
    Sin(usize),
    Cos(usize),
    /// Makes a value the network's input with the first number.
    Output(usize, usize),
    /// Makes a value the factor of the network's output.
    Factor(usize),
}

/// The operations are compiled into a kernel and the constants are not, so that one kernel serves every
/// standardisation of the same invariants.
#[derive(Default)]
pub struct Program {
    pub operations: Vec<Operation>,
    pub constants: Vec<f32>,
    values: usize,
}

impl Program {
    pub fn new(layer: &Layer) -> Self {
        let mut program = Self { values: 2 * layer.dof, ..Self::default() };
        // Where each of the layer's values lies among the program's.
        let mut at: Vec<usize> = (0..program.values).collect();
        for node in &layer.nodes {
            let value = match *node {
                Node::Polynomial { constant, ref linear, ref products } => {
                    let mut terms: Vec<_> = linear.iter().map(|&(c, i)| (c, at[i])).collect();
                    terms.extend(products.iter().map(|&(c, i, j)| (c, program.push(Operation::Product(at[i], at[j])))));
                    program.combination(constant, &terms)
                }
                Node::Log(i) => program.push(Operation::Log(at[i])),
                Node::Sin(i) => program.push(Operation::Sin(at[i])),
                Node::Cos(i) => program.push(Operation::Cos(at[i])),
            };
            at.push(value);
        }
        let outputs = layer.outputs.iter().enumerate().map(|(place, input)| Operation::Output(place, at[input.value]));
        program.operations.extend(outputs.chain(layer.factor.map(|factor| Operation::Factor(at[factor]))));
        program
    }

    fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.values += 1;
        self.values - 1
    }

    fn constant(&mut self, value: f64) -> usize {
        self.constants.push(value as f32);
        self.constants.len() - 1
    }

    /// `constant + Σ c x`, without multiplying by ±1.
    fn combination(&mut self, constant: f64, terms: &[(f64, usize)]) -> usize {
        let mut sum = (constant != 0.0 || terms.is_empty()).then(|| {
            let number = self.constant(constant);
            self.push(Operation::Constant(number))
        });
        for &(c, x) in terms {
            sum = Some(match sum {
                Some(sum) if c == -1.0 => self.push(Operation::Difference(sum, x)),
                _ => {
                    let number = (c != 1.0).then(|| self.constant(c));
                    let term = number.map_or(x, |number| self.push(Operation::Scale(number, x)));
                    sum.map_or(term, |sum| self.push(Operation::Sum(sum, term)))
                }
            });
        }
        sum.expect("a combination has a constant or a term")
    }
}
