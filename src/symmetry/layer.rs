//! A symmetry layer as data: a straight-line program from a state to a network's inputs.

use crate::numeric::sort_few;
use serde::{Deserialize, Serialize};

/// One step of the program. Its operands are indices of earlier values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Node {
    /// `constant + Σ c x[i] + Σ c x[i] x[j]`.
    Polynomial {
        /// The constant.
        constant: f64,
        /// Each `(c, i)`.
        linear: Vec<(f64, usize)>,
        /// Each `(c, i, j)`.
        products: Vec<(f64, usize, usize)>,
    },
    /// The natural logarithm.
    Log(usize),
    /// The sine.
    Sin(usize),
    /// The cosine.
    Cos(usize),
}

impl Node {
    /// `scale x + offset`.
    pub fn affine(scale: f64, x: usize, offset: f64) -> Self {
        Self::Polynomial { constant: offset, linear: vec![(scale, x)], products: Vec::new() }
    }

    /// `x − y`.
    pub fn difference(x: usize, y: usize) -> Self {
        Self::Polynomial { constant: 0.0, linear: vec![(1.0, x), (-1.0, y)], products: Vec::new() }
    }

    /// `Σ c x[i] x[j]`.
    pub fn products(products: Vec<(f64, usize, usize)>) -> Self {
        Self::Polynomial { constant: 0.0, linear: Vec::new(), products }
    }

    /// The same with its operands `by` places later.
    fn shifted(&self, by: usize) -> Self {
        match self {
            Self::Polynomial { constant, linear, products } => Self::Polynomial {
                constant: *constant,
                linear: linear.iter().map(|&(c, i)| (c, i + by)).collect(),
                products: products.iter().map(|&(c, i, j)| (c, i + by, j + by)).collect(),
            },
            Self::Log(x) => Self::Log(x + by),
            Self::Sin(x) => Self::Sin(x + by),
            Self::Cos(x) => Self::Cos(x + by),
        }
    }

    /// The values that this node reads.
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Polynomial { linear, products, .. } => {
                linear.iter().map(|term| term.1).chain(products.iter().flat_map(|term| [term.1, term.2])).collect()
            }
            Self::Log(x) | Self::Sin(x) | Self::Cos(x) => vec![*x],
        }
    }
}

/// One input of the network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    /// The invariant, as a reader would write it: `x·v`.
    pub name: String,
    /// Its index among the values.
    pub value: usize,
}

/// Values `0..dof` are the positions, `dof..2 dof` the velocities, and each node adds one more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// Coordinates of the state that the layer reads.
    pub dof: usize,
    /// The program.
    pub nodes: Vec<Node>,
    /// What the network sees.
    pub outputs: Vec<Input>,
    /// A value that multiplies the network's output.
    pub factor: Option<usize>,
}

impl Layer {
    /// An empty program on `dof` coordinates.
    pub fn new(dof: usize) -> Self {
        Self { dof, nodes: Vec::new(), outputs: Vec::new(), factor: None }
    }

    /// The number of values.
    pub fn value_count(&self) -> usize {
        2 * self.dof + self.nodes.len()
    }

    /// Appends a node and gives the index of its value.
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.value_count() - 1
    }

    /// Makes it a layer on `dof` other coordinates. Each of the nodes of `state` gives a position or a velocity of its
    /// own from those.
    pub fn prepend(&mut self, dof: usize, state: Vec<Node>) {
        self.nodes = state.into_iter().chain(self.nodes.iter().map(|node| node.shifted(2 * dof))).collect();
        self.outputs.iter_mut().for_each(|input| input.value += 2 * dof);
        (self.dof, self.factor) = (dof, self.factor.map(|factor| factor + 2 * dof));
    }

    /// The degree of its factor in the velocities.
    pub fn degree(&self) -> usize {
        let mut degrees = [vec![0; self.dof], vec![1; self.dof]].concat();
        for node in &self.nodes {
            let Node::Polynomial { linear, products, .. } = node else {
                degrees.push(0);
                continue;
            };
            let singles = linear.iter().map(|&(_, i)| degrees[i]);
            degrees.push(
                singles.chain(products.iter().map(|&(_, i, j)| degrees[i] + degrees[j])).fold(0, usize::max).min(8),
            );
        }
        self.factor.map_or(0, |factor| degrees[factor])
    }

    /// For each value, the directions along which it changes: `i < dof` is velocity `i`, and `dof` is the drift of
    /// all positions along the velocity. These are the only second derivatives that Euler–Lagrange needs.
    pub fn supports(&self) -> Vec<Vec<usize>> {
        let mut supports = vec![vec![self.dof]; self.dof];
        supports.extend((0..self.dof).map(|i| vec![i]));
        for node in &self.nodes {
            let mut support: Vec<usize> = node.operands().iter().flat_map(|&x| supports[x].clone()).collect();
            sort_few(&mut support, |&direction| direction);
            support.dedup();
            supports.push(support);
        }
        supports
    }

    /// For each value, whether it depends on a velocity.
    pub fn moving(&self) -> Vec<bool> {
        self.supports().iter().map(|support| support.iter().any(|&direction| direction < self.dof)).collect()
    }

    /// Whether the term depends on positions alone, and so adds nothing to the momentum or the mass matrix.
    pub fn is_potential(&self) -> bool {
        let moving = self.moving();
        !self.outputs.iter().map(|input| input.value).chain(self.factor).any(|x| moving[x])
    }

    /// Whether the network sees no velocity, though its factor may.
    pub fn reads_positions(&self) -> bool {
        let moving = self.moving();
        !self.outputs.iter().any(|input| moving[input.value])
    }

    /// Whether every index points to an earlier value, as it may not in a file.
    pub fn is_consistent(&self) -> bool {
        self.nodes.iter().enumerate().all(|(i, node)| node.operands().iter().all(|&x| x < 2 * self.dof + i))
            && self.outputs.iter().map(|input| input.value).chain(self.factor).all(|x| x < self.value_count())
    }
}
