//! One point's run, for the command and the page alike.

use crate::error::Result;
use crate::experiment::{Checkpoint, Experiment, Host, Outcome, Phase, Progress, Report, Run};

/// A run that always ends in a report: one that breaks off is a failure that counts, not a gap.
pub struct PointRun {
    run: Run,
    /// What a finished training took, if this run was given one.
    train_seconds: Option<f64>,
    failure: Option<String>,
}

impl PointRun {
    /// Given the checkpoint of its training, the run goes on from there, to the same digits.
    pub fn start(experiment: Experiment, trained: Option<&str>, host: Host) -> Result<Self> {
        // A checkpoint that cannot be read only costs the time of training again.
        let Some(mut checkpoint) = trained.and_then(|text| Checkpoint::from_json(text).ok()) else {
            return Ok(Self { run: Run::start(experiment, None, host)?, train_seconds: None, failure: None });
        };
        let train_seconds = (checkpoint.state.step() >= experiment.training.steps).then_some(checkpoint.seconds);
        checkpoint.experiment = experiment;
        Ok(Self { run: Run::restore(checkpoint, host)?, train_seconds, failure: None })
    }

    /// One slice; true after the last.
    pub async fn advance(&mut self) -> bool {
        self.failure = self.run.advance().await.err().map(|error| error.to_string());
        self.failure.is_some() || self.progress().phase == Phase::Done
    }

    /// How far it is.
    pub fn progress(&self) -> Progress {
        self.run.progress()
    }

    /// Its training as text, for the points that share it.
    pub fn training(&self) -> Result<Option<String>> {
        self.run.checkpoint().map(|checkpoint| checkpoint.to_json()).transpose()
    }

    /// What it found.
    pub fn report(&self) -> Report {
        let report = self.run.report();
        match self.failure.clone() {
            None => Report { train_seconds: self.train_seconds.or(report.train_seconds), ..report },
            message => Report { outcome: Outcome::TrainingFailed, message, ..Report::new(report.experiment) },
        }
    }
}
