//! The normal equations of many stretches. Each start touches only its own stretch, so it is eliminated there (a Schur
//! complement), and the cost is linear in the stretches.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use crate::numeric::{inverse_root, invert};

/// A direction of the constants whose effect is below this, beside that of each one alone, has none.
const NO_EFFECT: f64 = 1e-11;
/// Rows that are added to the sums together.
const BATCH: usize = 4;

/// What one stretch's start adds.
#[derive(Serialize, Deserialize)]
pub struct Block {
    /// Which start it is.
    pub knot: usize,
    /// JᵀJ of the start with itself.
    #[serde(with = "by_columns")]
    own: DMatrix<f64>,
    /// Of the start with the residual, and then with each column.
    #[serde(with = "by_columns")]
    shared: DMatrix<f64>,
}

mod by_columns {
    use nalgebra::DMatrix;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(matrix: &DMatrix<f64>, to: S) -> Result<S::Ok, S::Error> {
        (matrix.shape(), matrix.as_slice()).serialize(to)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<DMatrix<f64>, D::Error> {
        Deserialize::deserialize(from).map(|((rows, columns), numbers)| DMatrix::from_vec(rows, columns, numbers))
    }
}

impl Block {
    /// W, where WᵀW is the inverse of its own matrix, damped.
    pub fn root(&self, damping: f64) -> DMatrix<f64> {
        inverse_root(&self.own, &self.own.diagonal(), damping + 1e-15).unwrap_or_else(|| self.own.map(|_| 0.0))
    }

    /// Minus how the best start moves: for the residual, and with each column.
    pub fn response(&self, damping: f64) -> DMatrix<f64> {
        let root = self.root(damping);
        root.tr_mul(&(&root * &self.shared))
    }
}

/// The cost as a function of the columns, with every start at its best: `−fall + 2 gradient·δ + δᵀ matrix δ`.
#[derive(Clone)]
pub struct Quadratic {
    pub matrix: DMatrix<f64>,
    pub gradient: DVector<f64>,
    /// What moving the starts alone gains.
    pub fall: f64,
    /// The matrix's diagonal while the starts are held. Rounding errors are relative to this.
    pub diagonal: DVector<f64>,
}

impl Quadratic {
    /// The directions of the first `count` columns without an effect, in echelon form, each with its leading constant.
    pub fn free_directions(&self, count: usize) -> Vec<(usize, DVector<f64>)> {
        let scales = self.diagonal.map(|x| if x.is_normal() { 1.0 / x.sqrt() } else { 1.0 });
        let scaled =
            self.matrix.map_with_location(|i, j, x| if x.is_finite() { x * scales[i] * scales[j] } else { 0.0 });
        let (mut kept, mut free): (Vec<usize>, _) = (Vec::new(), Vec::new());
        for i in 0..count {
            let (own, overlap) = (scaled.select_rows(&kept).select_columns(&kept), scaled.column(i).select_rows(&kept));
            let imitation = invert(&own, &own.diagonal(), 0.0).map_or(overlap.clone(), |inverse| inverse * &overlap);
            if scaled[(i, i)] - imitation.dot(&overlap) > NO_EFFECT * (1.0 + imitation.norm_squared()) {
                kept.push(i);
                continue;
            }
            let mut direction = DVector::zeros(scales.len());
            direction[i] = scales[i];
            kept.iter()
                .zip(&imitation)
                .filter(|pair| pair.1.abs() > 1e-5)
                .for_each(|(&k, x)| direction[k] = -x * scales[k]);
            free.push((i, direction));
        }
        free
    }
}

/// Sums over rows that hold the residual, its derivatives by the start, and those by the columns.
#[derive(Serialize, Deserialize)]
pub struct Normal {
    local: usize,
    width: usize,
    /// The upper triangle, row by row.
    sums: Vec<f64>,
    waiting: Vec<f64>,
    gradient: Vec<f64>,
    pub blocks: Vec<Block>,
}

impl Normal {
    /// For starts of `local` numbers.
    pub fn new(local: usize, columns: usize) -> Self {
        let width = 1 + local + columns;
        let (sums, gradient) = (vec![0.0; width * width], vec![0.0; columns]);
        Self { local, width, sums, waiting: Vec::new(), gradient, blocks: Vec::new() }
    }

    /// The work of one row of this width.
    pub fn work(width: usize) -> u64 {
        (30 + width * (width + 24) / 8) as u64
    }

    /// Adds the closed stretches of another.
    pub fn join(&mut self, other: Self) {
        let (own, more) = (self.sums.iter_mut().chain(&mut self.gradient), other.sums.iter().chain(&other.gradient));
        own.zip(more).for_each(|(sum, part)| *sum += part);
        self.blocks.extend(other.blocks);
    }

    /// Adds a row, times `weight`.
    #[inline]
    pub fn add(&mut self, row: &[f64], weight: f64) {
        self.waiting.extend(row.iter().map(|x| x * weight));
        if self.waiting.len() == BATCH * self.width {
            self.flush();
        }
    }

    /// Adds a residual that depends on one column alone, after the last stretch is closed.
    pub fn add_alone(&mut self, column: usize, residual: f64, slope: f64) {
        self.sums[(1 + self.local + column) * (self.width + 1)] += slope * slope;
        self.gradient[column] += slope * residual;
    }

    fn flush(&mut self) {
        let width = self.width;
        self.waiting.resize(BATCH * width, 0.0);
        for (i, sums) in self.sums.chunks_mut(width).enumerate() {
            let [a, b, c, d]: [&[f64]; BATCH] = std::array::from_fn(|k| &self.waiting[k * width + i..(k + 1) * width]);
            let first = [a[0], b[0], c[0], d[0]];
            for ((((sum, a), b), c), d) in sums[i..].iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *sum += (first[0] * a + first[1] * b) + (first[2] * c + first[3] * d);
            }
        }
        self.waiting.clear();
    }

    fn sum(&self, i: usize, j: usize) -> f64 {
        self.sums[i.min(j) * self.width + i.max(j)]
    }

    /// Ends a stretch. A number of its start that the rows do not fix moves by no more than about its `size`.
    pub fn close(&mut self, knot: usize, sizes: &[f64]) {
        self.flush();
        let (local, first) = (self.local, 1 + self.local);
        let own = |i: usize, j: usize| self.sum(1 + i, 1 + j) + f64::from(i == j) / (sizes[i] * sizes[i]);
        let shared = |i: usize, j: usize| self.sum(1 + i, if j == 0 { 0 } else { local + j });
        let (own, shared) = (DMatrix::from_fn(local, local, own), DMatrix::from_fn(local, self.width - local, shared));
        self.blocks.push(Block { knot, own, shared });
        self.gradient.iter_mut().zip(&self.sums[first..self.width]).for_each(|(sum, part)| *sum += part);
        self.sums[..first * self.width].fill(0.0);
    }

    /// With the starts eliminated, each damped by this much.
    pub fn reduced(&self, damping: f64) -> Quadratic {
        let (columns, first) = (self.gradient.len(), 1 + self.local);
        let mut taken = DMatrix::zeros(1 + columns, 1 + columns);
        for block in self.blocks.iter().filter(|_| self.local > 0) {
            let rows = (block.root(damping) * &block.shared).transpose();
            rows.column_iter().for_each(|row| taken.ger(1.0, &row, &row, 1.0));
        }
        let matrix = |i: usize, j: usize| self.sum(first + i, first + j) - taken[(1 + i.min(j), 1 + i.max(j))];
        Quadratic {
            matrix: DMatrix::from_fn(columns, columns, matrix),
            gradient: DVector::from_fn(columns, |i, _| self.gradient[i] - taken[(1 + i, 0)]),
            fall: taken[(0, 0)],
            diagonal: DVector::from_fn(columns, |i, _| self.sum(first + i, first + i)),
        }
    }
}
