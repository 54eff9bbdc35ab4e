//! The calls that do an experiment from start to report.

use std::ops::ControlFlow;

use super::{Dataset, Finished, FitOptions, Model};
use crate::error::{Error, Result};
use crate::experiment::{Experiment, Host, Phase, Progress, Run};
use crate::recording::Recording;
use crate::train::block_on;

// What these calls take and give can move to another thread, as a binding that releases its interpreter needs.
const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Experiment, Recording, Dataset, FitOptions, Model, Finished, Progress, Error)>();
};

/// Trains on samples of the experiment's true system, and integrates the model beside the truth.
///
/// ```
/// use noether_lab::{Experiment, Outcome};
///
/// let text = r#"{"system": {"name": "kepler"}, "model": {"form": "exact"}, "rollout": {"t_end": 10}}"#;
/// let finished = noether_lab::simulate(&Experiment::from_json(text)?)?;
/// assert_eq!(finished.report.outcome, Outcome::Completed);
/// assert!(finished.report.max_dl_true.is_some_and(|drift| drift < 1e-6));
/// # Ok::<(), noether_lab::Error>(())
/// ```
pub fn simulate(experiment: &Experiment) -> Result<Finished> {
    if experiment.data_file().is_some() {
        return Err(Error::field("system.name", "data has no true law to simulate; fit its recording instead"));
    }
    finish(experiment.clone())
}

/// Fits a formula or a network to the first part of each run, and predicts the rest. The crate's front page has an example.
pub fn fit(recording: Recording, options: &FitOptions) -> Result<Finished> {
    finish(options.experiment(recording)?)
}

fn finish(mut experiment: Experiment) -> Result<Finished> {
    let host = Host::native_for(&mut experiment, false)?;
    let mut run = Run::start(experiment, None, host)?;
    block_on(run.finish())?;
    Finished::of(&run, false)
}

/// Does an experiment of either kind, with `model` instead of training if one is given.
///
/// `watch` is called after every slice of the work, many times a second. If it breaks off, the result is `None`.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let experiment = noether_lab::Experiment::from_json(r#"{"system": {"name": "kepler"}}"#)?;
/// let stopped = noether_lab::run(&experiment, None, |progress| match progress.done {
///     0..3 => ControlFlow::Continue(()),
///     _ => ControlFlow::Break(()),
/// })?;
/// assert!(stopped.is_none());
/// # Ok::<(), noether_lab::Error>(())
/// ```
pub fn run(
    experiment: &Experiment,
    model: Option<&Model>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Option<Finished>> {
    let mut experiment = experiment.clone();
    let host = Host::native_for(&mut experiment, model.is_some())?;
    let mut run = Run::open(experiment, model.map(|model| model.saved.clone()), host)?;
    loop {
        let progress = block_on(run.advance())?;
        if watch(&progress).is_break() {
            return Ok(None);
        } else if progress.phase == Phase::Done {
            return Finished::of(&run, model.is_some()).map(Some);
        }
    }
}
