//! Least squares on some columns, by a Cholesky factor that grows and shrinks at its end.

use nalgebra::DVector;

use crate::fit::paths::Quadratic;

/// A column that the others imitate but for this share adds nothing.
const COLLINEAR: f64 = 1e-9;

pub struct Subset<'a> {
    quadratic: &'a Quadratic,
    gradient: DVector<f64>,
    cost: f64,
    pub columns: Vec<usize>,
    /// Row by row, with the projected gradient last in each.
    factor: Vec<f64>,
}

impl<'a> Subset<'a> {
    /// Without columns, at a point with this gradient and cost.
    pub fn new(quadratic: &'a Quadratic, gradient: DVector<f64>, cost: f64) -> Self {
        Self { quadratic, gradient, cost, columns: Vec::new(), factor: Vec::new() }
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.factor[i * (i + 3) / 2..][..i + 2]
    }

    pub fn push(&mut self, column: usize) -> bool {
        let (size, start) = (self.columns.len(), self.factor.len());
        let (mut rest, mut pull) = (self.quadratic.matrix[(column, column)], self.gradient[column]);
        for i in 0..size {
            let (row, own) = (self.row(i), &self.factor[start..]);
            let known: f64 = row.iter().zip(own).map(|(a, b)| a * b).sum();
            let entry = (self.quadratic.matrix[(self.columns[i], column)] - known) / row[i];
            (rest, pull) = (rest - entry * entry, pull - entry * row[i + 1]);
            self.factor.push(entry);
        }
        let is_new =
            rest > COLLINEAR * self.quadratic.matrix[(column, column)] + 1e-14 * self.quadratic.diagonal[column];
        if is_new && pull.is_finite() {
            self.factor.extend([rest.sqrt(), pull / rest.sqrt()]);
            self.columns.push(column);
        }
        self.truncate(self.columns.len());
        self.columns.len() > size
    }

    pub fn truncate(&mut self, size: usize) {
        self.columns.truncate(size);
        self.factor.truncate(size * (size + 3) / 2);
    }

    pub fn least_cost(&self) -> f64 {
        self.cost - (0..self.columns.len()).map(|i| self.row(i)[i + 1].powi(2)).sum::<f64>()
    }

    /// The best step along each of its columns from `first` on.
    pub fn steps(&self, first: usize) -> Vec<f64> {
        let mut steps: Vec<f64> = (first..self.columns.len()).map(|i| -self.row(i)[i + 1]).collect();
        for i in (0..steps.len()).rev() {
            let row = &self.row(first + i)[first..];
            steps[i] /= row[i];
            (0..i).for_each(|j| steps[j] -= row[j] * steps[i]);
        }
        steps
    }
}
