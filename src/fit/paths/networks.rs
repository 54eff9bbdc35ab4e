//! A model's networks inside the equations of a path fit.
//!
//! The graph holds each network as its Taylor series about the present input, whose coefficients are worked out beside
//! the tape. A network reads positions alone, so the second order gives every derivative of the acceleration exactly.

use std::ops::Range;

use crate::expression::{Graph, Id, Leaf, Tape};
use crate::model::Model;
use crate::network::Expansion;
use crate::symmetry::{Layer, Node};

/// The weights that a fit may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    None,
    /// The acceleration is nearly linear in these, so a fit of them needs few steps.
    Outputs,
    /// Those, the second layer's biases, and its weights from so many units of the first.
    Deeper(usize),
}

impl Freedom {
    /// Their places among the weights, for each term.
    pub fn ranges(self, model: &Model) -> Vec<Range<usize>> {
        let all = model.architecture.terms.iter().zip(model.architecture.term_ranges());
        let rows = |width: usize| match self {
            Self::None => 0,
            Self::Outputs => 1,
            Self::Deeper(units) => 2 + units.min(width),
        };
        all.map(|(term, whole)| whole.end - term.width * rows(term.width)..whole.end).collect()
    }

    /// Their values.
    pub fn weights(self, model: &Model) -> Vec<f64> {
        self.ranges(model).into_iter().flatten().map(|i| model.weights[i].into()).collect()
    }
}

/// One network at one site.
struct Use {
    expansion: Expansion,
    weights: Range<usize>,
    /// Its places among the inputs of all uses.
    inputs: Range<usize>,
    /// Those of its free weights among all of them.
    columns: Range<usize>,
}

pub struct Networks {
    uses: Vec<Use>,
    weights: Vec<f64>,
    /// The place of each free one.
    free: Vec<usize>,
    /// Each input's leaf for the point of the series, and its part of the graph.
    pub(super) points: Vec<(Leaf, Id)>,
    /// The leaves of the coefficients, use by use.
    pub(super) coefficients: Vec<Leaf>,
    /// Each that moves with the weights: its leaf, its use, and its row of that use's slopes.
    pub(super) moving: Vec<(Leaf, usize, usize)>,
}

/// A layer's values, from those of the state that it reads.
fn values(graph: &mut Graph, layer: &Layer, mut all: Vec<Id>) -> Vec<Id> {
    for node in &layer.nodes {
        let value = match node {
            Node::Polynomial { constant, linear, products } => {
                let singles = linear.iter().map(|&(c, i)| (c, all[i], Graph::ONE));
                let terms = singles.chain(products.iter().map(|&(c, i, j)| (c, all[i], all[j])));
                terms.fold(graph.number(*constant), |sum, (c, x, y)| graph.add_product(sum, c, [x, y]))
            }
            Node::Log(x) => graph.ln(all[*x]),
            Node::Sin(x) => graph.sin_cos(all[*x])[0],
            Node::Cos(x) => graph.sin_cos(all[*x])[1],
        };
        all.push(value);
    }
    all
}

impl Networks {
    /// The terms of a model at this `state` of q and v, and their sum.
    pub fn new(graph: &mut Graph, model: &Model, state: &[Id], freedom: Freedom) -> (Self, Id) {
        let (architecture, free) = (&model.architecture, freedom.ranges(model));
        let mut this = Self {
            uses: Vec::new(),
            weights: model.weights.iter().map(|&weight| weight.into()).collect(),
            free: free.iter().cloned().flatten().collect(),
            points: Vec::new(),
            coefficients: Vec::new(),
            moving: Vec::new(),
        };
        let (mut sum, mut columns) = (Graph::ZERO, 0..0);
        for ((term, weights), free) in architecture.terms.iter().zip(architecture.term_ranges()).zip(free) {
            columns = columns.end..columns.end + free.len();
            for site in term.sites_on(&architecture.space) {
                let own = |first: usize| site.coordinates.iter().map(move |i| state[first + i]);
                let all = values(graph, &term.layer, own(0).chain(own(state.len() / 2)).collect());
                let inputs: Vec<Id> = term.layer.outputs.iter().map(|input| all[input.value]).collect();
                let series = this.series(graph, &inputs);
                let factor = term.layer.factor.map_or(Graph::ONE, |factor| all[factor]);
                sum = graph.add_product(sum, site.weight, [factor, series]);
                this.uses.push(Use {
                    expansion: Expansion::new(term.shape(), free.len()),
                    weights: weights.clone(),
                    inputs: this.points.len() - inputs.len()..this.points.len(),
                    columns: columns.clone(),
                });
            }
        }
        (this, sum)
    }

    /// That of the next use.
    fn series(&mut self, graph: &mut Graph, inputs: &[Id]) -> Id {
        let mut steps = vec![Graph::ONE];
        for &input in inputs {
            let point = Leaf::Held(self.points.len() + self.coefficients.len());
            self.points.push((point, input));
            let point = graph.leaf(point);
            steps.push(graph.subtract(input, point));
        }
        let mut sum = Graph::ZERO;
        for (i, j) in (0..steps.len()).flat_map(|i| (i..steps.len()).map(move |j| (i, j))) {
            let leaf = Leaf::Held(self.points.len() + self.coefficients.len());
            self.coefficients.push(leaf);
            self.moving.extend((i == 0 && !self.free.is_empty()).then_some((leaf, self.uses.len(), j)));
            let (coefficient, power) = (graph.leaf(leaf), graph.multiply(steps[i], steps[j]));
            sum = graph.add_product(sum, if i == j && i > 0 { 0.5 } else { 1.0 }, [coefficient, power]);
        }
        sum
    }

    /// The number of free weights.
    pub fn columns(&self) -> usize {
        self.free.len()
    }

    /// Gives the free weights these values.
    pub(super) fn set(&mut self, values: &[f64]) {
        self.free.iter().zip(values).for_each(|(&i, &value)| self.weights[i] = value);
    }

    pub(super) fn work(&self) -> usize {
        self.uses.iter().map(|own| own.expansion.work()).sum()
    }

    /// Writes the coefficients, at the inputs that are the outputs of `tape`. `room` is for those.
    pub(super) fn evaluate(&mut self, tape: &Tape, room: &mut Vec<f64>, mut coefficients: &mut [f64]) {
        for Use { expansion, weights, inputs, .. } in &mut self.uses {
            room.clear();
            room.extend(inputs.clone().map(|i| tape.output(i)));
            expansion.evaluate(&self.weights[weights.clone()], room);
            let own;
            (own, coefficients) = coefficients.split_at_mut(expansion.coefficients.len());
            own.copy_from_slice(&expansion.coefficients);
        }
    }

    /// Adds the derivatives by the free weights of something whose derivative by a `moving` coefficient is `slope`.
    #[inline]
    pub(super) fn add_slopes(&self, moving: usize, slope: f64, to: &mut [f64]) {
        let (_, index, row) = self.moving[moving];
        let Use { expansion, columns, .. } = &self.uses[index];
        let from = &expansion.slopes[row * columns.len()..];
        to[columns.clone()].iter_mut().zip(from).for_each(|(sum, x)| *sum += slope * x);
    }
}
