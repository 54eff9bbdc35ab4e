//! A = LU, for a matrix whose entries are parts of a graph.

use crate::expression::{Graph, Id};

/// As `[column][row]`. The masses come first, so no pivot is zero.
pub struct Factors(Vec<Vec<Id>>);

impl Factors {
    pub fn of(graph: &mut Graph, mut columns: Vec<Vec<Id>>) -> Self {
        for k in 0..columns.len() {
            for row in k + 1..columns.len() {
                columns[k][row] = graph.divide(columns[k][row], columns[k][k]);
                for column in k + 1..columns.len() {
                    let product = graph.multiply(columns[k][row], columns[column][k]);
                    columns[column][row] = graph.subtract(columns[column][row], product);
                }
            }
        }
        Self(columns)
    }

    pub fn pivots(&self) -> Vec<Id> {
        self.0.iter().enumerate().map(|(k, column)| column[k]).collect()
    }

    /// −A⁻¹x.
    pub fn solve(&self, graph: &mut Graph, mut x: Vec<Id>) -> Vec<Id> {
        let eliminate = |graph: &mut Graph, x: &mut [Id], k: usize, rows: std::ops::Range<usize>| {
            for row in rows {
                let product = graph.multiply(self.0[k][row], x[k]);
                x[row] = graph.subtract(x[row], product);
            }
        };
        let size = x.len();
        (0..size).for_each(|k| eliminate(graph, &mut x, k, k + 1..size));
        for k in (0..size).rev() {
            let inverse = graph.divide(Graph::ONE, self.0[k][k]);
            x[k] = graph.multiply(x[k], inverse);
            eliminate(graph, &mut x, k, 0..k);
        }
        x.into_iter().map(|x| graph.negate(x)).collect()
    }
}
