//! Measurements as Python hands them over. They are copied, so that no other thread can change them under the work.

use std::path::PathBuf;

use noether_lab::{Arrays, Cells, Dataset, Result};
use numpy::{PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::prelude::*;

/// The numbers of a contiguous array of float64, row by row.
pub struct Numbers(pub Vec<f64>);

impl<'py> FromPyObject<'_, 'py> for Numbers {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArrayDyn<f64>>()?.to_vec()?))
    }
}

#[derive(FromPyObject)]
pub enum Column {
    Numbers(Numbers),
    Texts(Vec<String>),
}

/// As `noether_lab._arrays.Arrays`.
#[derive(FromPyObject)]
pub struct Given {
    dof: usize,
    names: Vec<String>,
    angles: Vec<usize>,
    bodies: Option<Vec<Vec<usize>>>,
    t: Numbers,
    time_unit: Option<String>,
    run: Numbers,
    q: Numbers,
    deviations: Numbers,
    v: Numbers,
    a: Numbers,
    inputs: Vec<(String, Numbers)>,
}

#[derive(FromPyObject)]
#[allow(clippy::large_enum_variant, reason = "there is one for each call")]
pub enum Source {
    File(PathBuf),
    Arrays(Given),
    Columns(Vec<(String, Column)>),
}

impl Source {
    pub fn read(self) -> Result<Dataset> {
        match self {
            Self::File(path) => Dataset::open(&path),
            Self::Columns(all) => {
                let cells = |(name, column)| match column {
                    Column::Numbers(own) => (name, Cells::Numbers(own.0)),
                    Column::Texts(own) => (name, Cells::Texts(own)),
                };
                Dataset::from_columns(&all.into_iter().map(cells).collect::<Vec<_>>())
            }
            Self::Arrays(own) => {
                let mut all = Arrays::default();
                (all.dof, all.names, all.angles, all.bodies) = (own.dof, own.names, own.angles, own.bodies);
                (all.t, all.time_unit, all.run) = (own.t.0, own.time_unit, own.run.0);
                (all.q, all.deviations, all.v, all.a) = (own.q.0, own.deviations.0, own.v.0, own.a.0);
                all.inputs = own.inputs.into_iter().map(|(name, values)| (name, values.0)).collect();
                Dataset::from_arrays(all)
            }
        }
    }
}
