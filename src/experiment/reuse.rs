//! What a finished fit's model can do next: be a system, or be scored on another file.

use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

use super::saved_law::{check_units, units};
use super::{Experiment, Host, LearnedSystem, Report, Run, SystemSpec};
use crate::error::{Error, Result};
use crate::fit::{Measurements, Verdict};
use crate::mechanics::State;
use crate::recording::table::{DataFile, Table};
use crate::recording::{Recording, Series};

/// A test finds its start from at least so many rows and time scales, and from between these shares of each run.
const START: (f64, f64, [f64; 2]) = (30.0, 8.0, [0.1, 0.7]);

/// How a model predicts another file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct TestScore {
    /// Its name.
    pub file: String,
    /// The last share of each run, which is predicted. The rows before it give only the start.
    pub holdout: f64,
    /// As in a report.
    pub holdout_rms: Option<f64>,
    /// As in a report.
    pub holdout_error: Option<f64>,
    /// As in a report.
    pub verdict: Verdict,
    /// As in a report.
    pub verdict_reason: String,
    /// As in a report.
    pub warnings: Vec<String>,
}

impl TestScore {
    /// From the report of a run that [`Run::test`] began.
    pub fn of(report: &Report) -> Self {
        let (file, assessment) =
            (report.experiment.data_file().cloned().unwrap_or_default(), report.assessment.clone().unwrap_or_default());
        let (verdict, verdict_reason) = (assessment.verdict, assessment.verdict_reason);
        let (holdout_rms, holdout_error) = (report.holdout_rms, report.holdout_error);
        Self {
            file: file.file,
            holdout: file.holdout,
            holdout_rms,
            holdout_error,
            verdict,
            verdict_reason,
            warnings: report.warnings.clone(),
        }
    }
}

impl Experiment {
    /// The experiment that tests a model of this one's file on another `table`, which is read in the same way.
    pub fn for_test(&self, file: &str, table: &Table) -> Result<Self> {
        let (Some(own), Some(data)) = (self.data_file(), &self.measurements) else {
            return Err(Error::field("system.name", "only a fit of a file can be tested on another; give \"data\""));
        };
        let sheet = own.sheet.clone().filter(|_| table.sheets.len() > 1);
        let mut choices = DataFile { file: file.into(), sheet, from: None, to: None, ..own.clone() };
        let recording = Recording::read(table, &choices)?;
        let share = |run: &Vec<Series>| {
            let t = run[0].t();
            let span = t.first().zip(t.last()).map_or(0.0, |(first, last)| (last - first) * recording.clock);
            (START.0 / t.len() as f64).max(START.1 * data.time_scale() / span)
        };
        let needed = recording.runs().iter().map(share).fold(START.2[0], f64::max).min(START.2[1]);
        choices.holdout = (20.0 * (1.0 - needed) + 1e-9).floor() / 20.0;
        let mut other = Measurements::of(recording, &choices)?;
        let ([names, inputs], [found, _]) = (data.formula_names(), other.formula_names());
        if names != found {
            let (names, found) = (names.join(", "), found.join(", "));
            return Err(Error::File(format!(
                "the model is in {names:.200} and the test file has {found:.200}; name and order the columns alike"
            )));
        }
        check_units(&units(data, inputs.iter()), &units(&other, inputs.iter()))?;
        // An angle is the model's own kind of coordinate, however far it swings here.
        other.space = data.space.clone();
        Self { system: SystemSpec::DataFile(choices), ..self.clone() }.with_measurements(Arc::new(other))
    }
}

impl Run {
    /// A run of this finished one's model on the experiment that [`Experiment::for_test`] gave.
    pub fn test(&self, experiment: Experiment, host: Host) -> Result<Self> {
        let saved = self.saved().ok_or_else(|| Error::File("there is no model to test; mend the fit first".into()))?;
        Self::open(experiment, Some(saved), host)
    }

    /// The experiment that simulates this finished fit's model from the first run's start.
    pub fn as_system(&self) -> Result<Experiment> {
        let none = || Error::File("there is no model to make a system of; mend the fit first".into());
        let (data, predictor) =
            self.experiment().measurements.as_ref().zip(self.forecast().map(|own| own.predictor())).ok_or_else(none)?;
        let system = match (predictor.network(), predictor.discovered(), data.motion.training.first()) {
            (Some(model), fit, Some(first)) => {
                let start = State { q: first.q.clone(), v: first.v.clone() };
                json!(SystemSpec::LearnedSystem(LearnedSystem::new(
                    model,
                    fit.map(|own| own.law.formula()),
                    start,
                    data.time_scale()
                )?))
            }
            (_, fit, _) => json!(fit.ok_or_else(none)?.law.system),
        };
        Experiment::from_value(json!({"system": system, "model": {"form": "exact"}}))
    }
}
