//! Experiments and sweeps.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use noether_lab::{Dataset, Error, Experiment, Finished, Phase, Progress, Result, SweepOptions, TestScore};
use pyo3::prelude::*;
use serde_json::json;

use crate::model::{Model, Rows, rows};
use crate::source::Source;
use crate::watch::{Board, Status, apart};

/// Each with its number of coordinates.
type Paths<'py> = Vec<(usize, Rows<'py>)>;

fn status(progress: &Progress) -> Status {
    let phase = match progress.phase {
        Phase::Sampling => "sampling",
        Phase::Training => "training",
        Phase::Scoring => "scoring",
        Phase::Rollout => "rollout",
        Phase::Done => "done",
    };
    (phase, progress.done, progress.total, progress.loss)
}

struct Job {
    experiment: String,
    source: Option<Source>,
    /// With its label.
    test: Option<(String, Source)>,
    model: Option<std::sync::Arc<noether_lab::Model>>,
}

impl Job {
    /// The result, and as JSON all of it that is no array.
    fn finish(self, board: &Board) -> Result<Option<(Finished, String)>> {
        let mut experiment = Experiment::from_json(&self.experiment)?;
        experiment = self.model.iter().fold(experiment, |own, model| own.ordered_as(model.experiment()));
        let source = self.source.or_else(|| Some(Source::File(experiment.data_file()?.file.clone().into())));
        let data: Option<Dataset> = source.map(Source::read).transpose()?;
        if let Some(data) = &data {
            experiment = data.attach(experiment)?;
        }
        let in_test = |error: Error| Error::field("test", error.to_string());
        let test =
            self.test.map(|(label, own)| own.read()?.test_of(&experiment, &label)).transpose().map_err(in_test)?;

        let watch = |progress: &Progress| board.post(status(progress));
        let Some(finished) = noether_lab::run(&experiment, self.model.as_deref(), watch)? else { return Ok(None) };
        let mut report = json!(finished.report);
        if let Some((test, model)) = test.zip(finished.model.as_ref()) {
            let Some(tested) = noether_lab::run(&test, Some(model), watch).map_err(in_test)? else { return Ok(None) };
            report["test"] = json!(TestScore::of(&tested.report));
        }
        // A result that makes no page is still a result.
        let link = |recording| finished.link(recording).ok().flatten();
        let described = json!({
            "report": report,
            "system": finished.system,
            "origins": finished.origins,
            "explanation": finished.explanation.as_ref().map(|own| json!({"text": own.text, "html": own.html, "svg": own.svg})),
            "links": {"alone": link(None), "with_recording": data.as_ref().and_then(|own| link(Some(own)))},
        });
        Ok(Some((finished, described.to_string())))
    }
}

/// Does an experiment. One on data takes `source`, or else the file that it names.
#[pyfunction]
pub fn run<'py>(
    py: Python<'py>,
    experiment: String,
    source: Option<Source>,
    test: Option<(String, Source)>,
    model: Option<PyRef<Model>>,
    callback: Py<PyAny>,
) -> PyResult<(String, Option<Model>, [Paths<'py>; 2])> {
    let job = Job { experiment, source, test, model: model.map(|own| own.0.clone()) };
    let (finished, described) = apart(py, &callback, |board| job.finish(board))?;
    let paths = [finished.trajectories, finished.states]
        .map(|all| all.into_iter().map(|own| (own.dof, rows(py, own))).collect());
    Ok((described, finished.model.map(|own| Model(own.into())), paths))
}

/// Gives the varied fields, the results file and the summary.
#[pyfunction]
pub fn sweep(
    py: Python,
    definition: String,
    folder: Option<PathBuf>,
    jobs: Option<NonZeroUsize>,
    callback: Py<PyAny>,
) -> PyResult<(Vec<String>, String, String)> {
    let mut options = SweepOptions::default();
    (options.folder, options.jobs) = (folder, jobs);
    let swept = apart(py, &callback, move |board| {
        noether_lab::sweep(&definition, &options, |done, total| board.post(("sweep", done as u64, total as u64, None)))
    })?;
    Ok((swept.paths, swept.results, swept.summary))
}
