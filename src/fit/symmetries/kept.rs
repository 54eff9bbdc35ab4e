//! A symmetry as a model file keeps it: with all that evaluates its charge.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::charge::Charge;
use super::found::FoundSymmetry;
use super::probes::Field;

/// Its charge is p·δq − F, where ∇F = `gauge_matrix` · q + `gauge_offset`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeptSymmetry {
    /// As in a report.
    #[serde(flatten)]
    pub found: FoundSymmetry,
    gauge_matrix: Vec<Vec<f64>>,
    gauge_offset: Vec<f64>,
}

impl KeptSymmetry {
    /// None for one that was read from a report.
    pub fn of(found: &FoundSymmetry) -> Option<Self> {
        let Field { matrix, offset } = &found.evaluated.as_ref()?.gauge;
        Some(Self {
            found: FoundSymmetry { evaluated: None, drift: None, ..found.clone() },
            gauge_matrix: matrix.row_iter().map(|row| row.iter().copied().collect()).collect(),
            gauge_offset: offset.as_slice().to_vec(),
        })
    }

    /// Whether it is for so many coordinates, as it may not be in a file.
    pub fn fits(&self, dof: usize) -> bool {
        let matrices = [&self.found.matrix, &self.gauge_matrix];
        let mut rows = matrices.into_iter().flatten().chain([&self.found.offset, &self.gauge_offset]);
        matrices.iter().all(|own| own.len() == dof) && rows.all(|row| row.len() == dof)
    }

    /// What evaluates its charge.
    pub fn charge(&self) -> Charge {
        let field = |rows: &[Vec<f64>], offset: &[f64]| Field {
            matrix: DMatrix::from_fn(offset.len(), offset.len(), |i, j| rows[i][j]),
            offset: DVector::from_column_slice(offset),
        };
        Charge {
            field: field(&self.found.matrix, &self.found.offset),
            gauge: field(&self.gauge_matrix, &self.gauge_offset),
        }
    }
}
