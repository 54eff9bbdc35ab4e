//! A model, and its paths.

use std::sync::Arc;

use noether_lab::{Course, Error, Result, States, Trajectory};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::source::Numbers;
use crate::watch::{guarded, here};

/// Times, positions and velocities, with the states row by row.
pub type Rows<'py> = [Bound<'py, PyArray1<f64>>; 3];

pub fn rows(py: Python<'_>, Trajectory { t, q, v, .. }: Trajectory) -> Rows<'_> {
    [t, q, v].map(|own| own.into_pyarray(py))
}

fn named<T: DeserializeOwned>(field: &str, name: &str) -> Result<T> {
    serde_json::from_value(name.into())
        .map_err(|error| Error::field(field, error.to_string().replace("variant", "value")))
}

#[pyclass(frozen, module = "noether_lab._core")]
pub struct Model(pub Arc<noether_lab::Model>);

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python, file: &[u8]) -> PyResult<Self> {
        py.detach(|| guarded(|| noether_lab::Model::from_bytes(file))).map(|own| Self(own.into()))
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        guarded(|| self.0.to_bytes())
    }

    /// Its names, its experiment and its law, as JSON.
    fn describe(&self) -> PyResult<String> {
        let own = &self.0;
        guarded(|| {
            let law =
                own.law().map(|law| json!({"report": law, "written": own.written_law(), "symbols": own.law_symbols()}));
            Ok(json!({
                "coordinates": own.coordinates(),
                "bodies": own.bodies(),
                "units": own.units(),
                "inputs": own.inputs(),
                "is_driven": own.is_driven(),
                "recorded_times": own.recorded_times(),
                "experiment": own.experiment(),
                "law": law,
            })
            .to_string())
        })
    }

    fn charges(&self) -> PyResult<Vec<(String, String, bool)>> {
        guarded(|| {
            Ok(self.0.charges().iter().map(|own| (own.formula.clone(), own.words.clone(), own.conserved)).collect())
        })
    }

    fn of_run(&self, run: usize) -> PyResult<Self> {
        guarded(|| self.0.of_run(run)).map(|own| Self(own.into()))
    }

    fn resized(&self, size: usize) -> PyResult<Self> {
        guarded(|| self.0.resized(size)).map(|own| Self(own.into()))
    }

    /// The values row by row, and how many there are in a row.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        what: &str,
        arrays: [Numbers; 4],
        allows_f32: bool,
        callback: Py<PyAny>,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, usize)> {
        let [q, v, t, inputs] = arrays;
        let (values, width) = here(py, &callback, |watch| {
            let (mut states, what) = (States::new(&q.0, &v.0), named("what", what)?);
            (states.t, states.inputs, states.allows_f32) = (&t.0, &inputs.0, allows_f32);
            let total = (q.0.len() / self.0.coordinates().len()) as u64;
            let values = self.0.evaluate(what, states, |done| watch(("evaluating", done as u64, total, None)))?;
            Ok(values.map(|own| (own, self.0.width(what))))
        })?;
        Ok((values.into_pyarray(py), width))
    }

    /// The path, and as JSON how it ended.
    fn simulate<'py>(
        &self,
        py: Python<'py>,
        arrays: [Numbers; 4],
        integrator: &str,
        dt: Option<f64>,
        callback: Py<PyAny>,
    ) -> PyResult<(Rows<'py>, String)> {
        let [q, v, t, inputs] = arrays;
        let path = here(py, &callback, |watch| {
            let mut course = Course::new(&q.0, &v.0, &t.0);
            (course.integrator, course.dt, course.inputs) = (named("integrator", integrator)?, dt, &inputs.0);
            self.0.simulate(course, |share| watch(("rollout", (1000.0 * share) as u64, 1000, None)))
        })?;
        let end = json!({"outcome": path.outcome, "message": path.message, "t_outside": path.t_outside});
        Ok((rows(py, path.trajectory), end.to_string()))
    }
}
