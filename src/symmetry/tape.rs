//! Evaluates a layer and its first and second derivatives.

use super::{Layer, Node};
use crate::numeric::{Lanes, Real};

/// A value's derivatives along two directions `a` and `b`, and `c = D[shift] − D²[a, b]`.
#[derive(Clone, Copy)]
pub struct Jet<N> {
    /// Along the first direction.
    pub a: N,
    /// Along the second.
    pub b: N,
    /// The first derivative along a third direction, less the second derivative along `a` and `b`.
    pub c: N,
}

/// A layer with room for its values and derivatives in `L` lanes. Directions are those of [`Layer::supports`].
pub struct Tape<T, const L: usize> {
    layer: Layer,
    supports: Vec<Vec<usize>>,
    /// Every value; the caller sets the first `2 dof`.
    pub values: Vec<Lanes<T, L>>,
    /// The derivative of the result by every value; the caller seeds those of the outputs.
    pub adjoints: Vec<Lanes<T, L>>,
    /// Every value's jet; the caller sets the first `2 dof`.
    pub jets: Vec<Jet<Lanes<T, L>>>,
    /// `[value][direction]`, zero outside the support.
    tangents: Vec<Lanes<T, L>>,
    /// f′ and f″ of each scalar map.
    slopes: Vec<[Lanes<T, L>; 2]>,
}

impl<T: Real, const L: usize> Tape<T, L> {
    /// Room for `layer`.
    pub fn new(layer: &Layer) -> Self {
        let (count, dof, zero) = (layer.value_count(), layer.dof, Lanes::zero());
        let mut tangents = Lanes::zeros(count * (dof + 1));
        (0..dof).for_each(|i| tangents[(dof + i) * (dof + 1) + i] = Lanes::of(1.0));
        Self {
            supports: layer.supports(),
            layer: layer.clone(),
            values: Lanes::zeros(count),
            adjoints: Lanes::zeros(count),
            jets: vec![Jet { a: zero, b: zero, c: zero }; count],
            tangents,
            slopes: vec![[zero; 2]; count],
        }
    }

    /// The directions along which `value` changes.
    pub fn support(&self, value: usize) -> &[usize] {
        &self.supports[value]
    }

    /// The derivatives of `value` along every direction.
    pub fn tangents(&self, value: usize) -> &[Lanes<T, L>] {
        &self.tangents[value * (self.layer.dof + 1)..][..self.layer.dof + 1]
    }

    /// Computes the values from the state.
    pub fn forward(&mut self) {
        for (y, node) in (2 * self.layer.dof..).zip(&self.layer.nodes) {
            let x = &self.values;
            let circle = |i: usize| [libm::sin, libm::cos].map(|f| x[i].map(|angle| T::of(f(angle.wide()))));
            self.values[y] = match *node {
                Node::Polynomial { constant, ref linear, ref products } => {
                    let sum = linear.iter().fold(Lanes::of(constant), |sum, &(c, i)| sum + Lanes::of(c) * x[i]);
                    products.iter().fold(sum, |sum, &(c, i, j)| sum + Lanes::of(c) * x[i] * x[j])
                }
                Node::Log(i) => {
                    let slope = Lanes::of(1.0) / x[i];
                    self.slopes[y] = [slope, -slope * slope];
                    x[i].map(T::log)
                }
                Node::Sin(i) => {
                    let [sin, cos] = circle(i);
                    self.slopes[y] = [cos, -sin];
                    sin
                }
                Node::Cos(i) => {
                    let [sin, cos] = circle(i);
                    self.slopes[y] = [-sin, -cos];
                    cos
                }
            };
        }
    }

    /// Computes the tangents, after [`Self::forward`].
    pub fn push_tangents(&mut self) {
        let (dof, stride) = (self.layer.dof, self.layer.dof + 1);
        (0..dof).for_each(|i| self.tangents[i * stride + dof] = self.values[dof + i]);
        for (y, node) in (2 * dof..).zip(&self.layer.nodes) {
            let (earlier, tangent) = self.tangents.split_at_mut(y * stride);
            self.supports[y].iter().for_each(|&direction| tangent[direction] = Lanes::zero());
            partials(node, &self.values, self.slopes[y][0], |x, partial| {
                for &direction in &self.supports[x] {
                    tangent[direction] += partial * earlier[x * stride + direction];
                }
            });
        }
    }

    /// Carries the seeded adjoints back to the state.
    pub fn pull_back(&mut self) {
        for (k, node) in self.layer.nodes.iter().enumerate().rev() {
            let y = 2 * self.layer.dof + k;
            let adjoint = self.adjoints[y];
            partials(node, &self.values, self.slopes[y][0], |x, partial| self.adjoints[x] += adjoint * partial);
        }
    }

    /// Adds `weight · tangents(x) ⊗ tangents(y)` to a `(dof + 1)²` matrix.
    #[inline(always)]
    pub fn add_outer(&self, weight: Lanes<T, L>, x: usize, y: usize, matrix: &mut [Lanes<T, L>]) {
        let (left, right) = (self.tangents(x), self.tangents(y));
        for &i in &self.supports[x] {
            let (weighted, row) = (weight * left[i], &mut matrix[i * left.len()..]);
            self.supports[y].iter().for_each(|&j| row[j] += weighted * right[j]);
        }
    }

    /// Adds the layer's own curvature Σ adjoint · D²value to `half`, where the Hessian is `half + halfᵀ`.
    pub fn add_curvature(&self, half: &mut [Lanes<T, L>]) {
        for (y, node) in (2 * self.layer.dof..).zip(&self.layer.nodes) {
            second_partials(node, self.slopes[y][1], |c, i, j| self.add_outer(c * self.adjoints[y], i, j, half));
        }
    }

    /// Carries the state's jets to every value, after [`Self::forward`].
    pub fn push_jets(&mut self) {
        for (y, node) in (2 * self.layer.dof..).zip(&self.layer.nodes) {
            let (mut jet, jets) = (Jet { a: Lanes::zero(), b: Lanes::zero(), c: Lanes::zero() }, &self.jets);
            partials(node, &self.values, self.slopes[y][0], |x, partial| {
                jet.a += partial * jets[x].a;
                jet.b += partial * jets[x].b;
                jet.c += partial * jets[x].c;
            });
            second_partials(node, self.slopes[y][1], |c, i, j| {
                jet.c -= c * (jets[i].a * jets[j].b + jets[j].a * jets[i].b);
            });
            self.jets[y] = jet;
        }
    }
}

/// Calls `visit(x, ∂node/∂x)` for each occurrence of an operand.
#[inline(always)]
fn partials<T: Real, const L: usize>(
    node: &Node,
    values: &[Lanes<T, L>],
    slope: Lanes<T, L>,
    mut visit: impl FnMut(usize, Lanes<T, L>),
) {
    match node {
        Node::Polynomial { linear, products, .. } => {
            for &(c, i) in linear {
                visit(i, Lanes::of(c));
            }
            for &(c, i, j) in products {
                if i == j {
                    visit(i, Lanes::of(2.0 * c) * values[i]);
                } else {
                    visit(i, Lanes::of(c) * values[j]);
                    visit(j, Lanes::of(c) * values[i]);
                }
            }
        }
        Node::Log(x) | Node::Sin(x) | Node::Cos(x) => visit(*x, slope),
    }
}

/// Calls `visit(c, i, j)` for each term `c δx[i] δx[j]` of the node's second-order Taylor expansion.
#[inline(always)]
fn second_partials<T: Real, const L: usize>(
    node: &Node,
    curvature: Lanes<T, L>,
    mut visit: impl FnMut(Lanes<T, L>, usize, usize),
) {
    match node {
        Node::Polynomial { products, .. } => products.iter().for_each(|&(c, i, j)| visit(Lanes::of(c), i, j)),
        Node::Log(x) | Node::Sin(x) | Node::Cos(x) => visit(Lanes::of(0.5) * curvature, *x, *x),
    }
}
