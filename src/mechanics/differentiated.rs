//! A Lagrangian that is written once, like its formula, and differentiated by dual numbers.

use num_dual::{Dual64, HyperDual64};

use super::{Lagrangian, Regularity, Slopes};
use crate::numeric::{Dual, Inverse, Lanes};

/// The squared length of a vector.
pub fn square<D: Dual>(x: &[D]) -> D {
    x.iter().map(|&x| x * x).sum()
}

/// A formula for L(q, v).
pub trait ClosedForm {
    /// The formula.
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D;

    /// The mass of each coordinate, if L = Σ½mv² − V(q). That saves all second derivatives.
    fn masses(&self) -> Option<Vec<f64>> {
        None
    }
}

/// A [`ClosedForm`] as a [`Lagrangian`].
pub struct Differentiated<E> {
    expression: E,
    masses: Option<Vec<f64>>,
    first: Vec<Dual64>,
    second: Vec<HyperDual64>,
    mass_matrix: Inverse<f64, 1>,
    columns: [Vec<Lanes<f64, 1>>; 2],
}

impl<E: ClosedForm> Differentiated<E> {
    /// `expression` on `dof` coordinates.
    pub fn new(expression: E, dof: usize) -> Self {
        Self {
            masses: expression.masses(),
            expression,
            first: vec![0.0.into(); 2 * dof],
            second: vec![0.0.into(); 2 * dof],
            mass_matrix: Inverse::new(dof),
            columns: [dof; 2].map(Lanes::zeros),
        }
    }

    /// Fills `gradient` with the derivatives by the state's entries from `first` on, and gives the value.
    fn gradient(&mut self, q: &[f64], v: &[f64], first: usize, gradient: &mut [f64]) -> f64 {
        self.first.iter_mut().zip(q.iter().chain(v)).for_each(|(dual, &x)| *dual = x.into());
        let mut value = 0.0;
        for (i, slope) in (first..).zip(gradient) {
            self.first[i].eps = 1.0;
            let result = self.expression.lagrangian(&self.first[..q.len()], &self.first[q.len()..]);
            (value, *slope, self.first[i].eps) = (result.re, result.eps, 0.0);
        }
        value
    }

    fn mixed_derivative(&self) -> f64 {
        let (q, v) = self.second.split_at(self.dof());
        self.expression.lagrangian(q, v).eps1eps2
    }
}

impl<E: ClosedForm> Lagrangian for Differentiated<E> {
    fn dof(&self) -> usize {
        self.first.len() / 2
    }

    fn slopes(&mut self, q: &[f64], v: &[f64], slopes: &mut Slopes) {
        self.gradient(q, v, 0, &mut slopes.force);
        slopes.value = self.gradient(q, v, q.len(), &mut slopes.momentum);
    }

    fn accelerate(&mut self, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity {
        if self.masses.is_some() {
            self.gradient(q, v, 0, acceleration);
            self.solve_mass(acceleration);
            return Regularity::CONSTANT;
        }
        let dof = q.len();
        self.second.iter_mut().zip(q.iter().chain(v)).for_each(|(dual, &x)| *dual = x.into());
        for (i, force) in acceleration.iter_mut().enumerate() {
            self.second[dof + i].eps1 = 1.0;
            for j in i..dof {
                self.second[dof + j].eps2 = 1.0;
                let entry = Lanes([self.mixed_derivative()]);
                (self.mass_matrix.matrix[i * dof + j], self.mass_matrix.matrix[j * dof + i]) = (entry, entry);
                self.second[dof + j].eps2 = 0.0;
            }
            // One evaluation gives ∂L/∂qᵢ − (∂²L/∂vᵢ∂q) v: the first part through ε₁ε₂, the second through ε₁ and ε₂.
            self.second.iter_mut().zip(v).for_each(|(position, &v)| position.eps2 = -v);
            self.second[i].eps1eps2 = 1.0;
            *force = self.mixed_derivative();
            self.second[..dof].iter_mut().for_each(|position| *position = position.re.into());
            self.second[dof + i].eps1 = 0.0;
        }
        self.mass_matrix.invert();
        self.solve_mass(acceleration);
        Regularity { positive: self.mass_matrix.positive(0), condition: self.mass_matrix.condition(0) }
    }

    fn solve_mass(&mut self, x: &mut [f64]) {
        if let Some(masses) = &self.masses {
            return x.iter_mut().zip(masses).for_each(|(x, mass)| *x /= mass);
        }
        let [right, solution] = &mut self.columns;
        right.iter_mut().zip(&*x).for_each(|(right, &x)| *right = Lanes([x]));
        self.mass_matrix.solve(right, solution);
        x.iter_mut().zip(solution).for_each(|(x, solution)| *x = solution.0[0]);
    }

    fn masses(&self) -> Option<Vec<f64>> {
        self.masses.clone()
    }
}
