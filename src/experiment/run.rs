//! One experiment under way. It picks the pipeline, and gives both the same face.

use super::fit::Fit;
use super::learner::Learner;
use super::pipeline::{Phase, Pipeline, Progress};
use super::simulate::Simulate;
use super::{BackendChoice, Checkpoint, Experiment, Host, Placement, Report, Rollout, SavedModel, Source};
use crate::error::{Error, Result};
use crate::fit::Forecast;
use crate::model::Model;
use crate::systems::Form;
use crate::train::{BackendName, LossHistory};

enum Work {
    Simulate(Box<Simulate>),
    Fit(Box<Fit>),
}

/// One experiment, from start to report.
pub struct Run {
    work: Work,
    clock: fn() -> f64,
    train_seconds: f64,
}

impl Run {
    /// A run that trains, or that takes `model` instead. An experiment on a file comes with its measurements.
    pub fn start(mut experiment: Experiment, model: Option<SavedModel>, host: Host) -> Result<Self> {
        check_source(&experiment)?;
        let learner = match model {
            Some(saved) => Learner::Given(SavedModel { model: saved.adopt(&mut experiment)?, ..saved }.into()),
            None => Learner::Waiting(None),
        };
        Self::pick(experiment, learner, host)
    }

    /// A run that goes on from a checkpoint.
    pub fn restore(checkpoint: Checkpoint, host: Host) -> Result<Self> {
        let Checkpoint { experiment, state, seconds, .. } = checkpoint;
        check_source(&experiment)?;
        if state.model().architecture.space != experiment.system.space() {
            return Err(Error::File("the checkpoint is of another file; open that one, or train afresh".into()));
        }
        let run = Self::pick(experiment, Learner::Waiting(Some(state.into())), host)?;
        Ok(Self { train_seconds: seconds, ..run })
    }

    fn pick(experiment: Experiment, learner: Learner, host: Host) -> Result<Self> {
        host.place(experiment.rollout_backend())?;
        if learner.given().is_none() && experiment.model.form != Form::Exact {
            experiment.check_trainable()?;
            host.place(experiment.backend)?;
        }
        let clock = host.clock;
        let work = match experiment.system.source() {
            Source::System(_) => Work::Simulate(Simulate::new(experiment, learner, host)?.into()),
            Source::File(_) => Work::Fit(Fit::new(experiment, learner, host)?.into()),
        };
        Ok(Self { work, clock, train_seconds: 0.0 })
    }

    fn pipeline(&self) -> &dyn Pipeline {
        match &self.work {
            Work::Simulate(simulate) => simulate.as_ref(),
            Work::Fit(fit) => fit.as_ref(),
        }
    }

    /// Does one slice.
    pub async fn advance(&mut self) -> Result<Progress> {
        let (started, (phase, _)) = ((self.clock)(), self.pipeline().position());
        match &mut self.work {
            Work::Simulate(simulate) => simulate.advance().await?,
            Work::Fit(fit) => fit.advance().await?,
        }
        if matches!(phase, Phase::Sampling | Phase::Training) {
            self.train_seconds += (self.clock)() - started;
        }
        Ok(self.progress())
    }

    /// Does all the remaining slices.
    pub async fn finish(&mut self) -> Result<Report> {
        while self.advance().await?.phase != Phase::Done {}
        Ok(self.report())
    }

    /// How far it is.
    pub fn progress(&self) -> Progress {
        let (phase, (done, total)) = self.pipeline().position();
        let loss = self.history().and_then(|history| history.last);
        Progress { phase, done, total, loss, train_seconds: self.train_seconds }
    }

    /// What is being run.
    pub fn experiment(&self) -> &Experiment {
        self.pipeline().experiment()
    }

    /// The model as it stands; none before training begins, and for the exact form.
    pub fn model(&self) -> Option<Model> {
        self.pipeline().model()
    }

    /// The loss so far.
    pub fn history(&self) -> Option<&LossHistory> {
        self.pipeline().learner().history()
    }

    /// Where training runs, once it has begun.
    pub fn placement(&self) -> Option<&Placement> {
        self.pipeline().learner().training().map(|training| &training.placement)
    }

    /// A true system's rollout, once it has begun.
    pub fn rollout(&self) -> Option<&Rollout> {
        if let Work::Simulate(simulate) = &self.work { simulate.rollout() } else { None }
    }

    /// The prediction of a file's held-out rows, once it has begun.
    pub fn forecast(&self) -> Option<&Forecast> {
        if let Work::Fit(fit) = &self.work { fit.forecast() } else { None }
    }

    /// The model as it stands, ready for a file.
    pub fn saved_model(&self) -> Option<SavedModel> {
        if let Some(given) = self.pipeline().learner().given() {
            return Some(given.clone().integrated_as(&self.report().experiment));
        }
        Some(SavedModel {
            model: self.model()?,
            history: self.history()?.clone(),
            experiment: self.report().experiment,
        })
    }

    /// The training as it stands, once it has begun.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let state = self.pipeline().learner().training()?.state.clone();
        Some(Checkpoint::new(self.experiment().clone(), state, self.train_seconds))
    }

    /// The figures so far; all of them once the run is done. Its experiment names the backends that ran.
    pub fn report(&self) -> Report {
        let mut report = self.pipeline().report();
        report.train_seconds = report.train_backend.and(Some(self.train_seconds));
        let choice = |name| if name == BackendName::Cpu { BackendChoice::Cpu } else { BackendChoice::WebGpu };
        if let Some(backend) = report.train_backend.or(report.rollout_backend).map(choice) {
            let own = report.rollout_backend.map_or(BackendChoice::Cpu, choice);
            (report.experiment.backend, report.experiment.rollout.backend) = (backend, (own != backend).then_some(own));
        }
        report
    }
}

/// A model cannot be matched with a file whose coordinates are not known yet.
fn check_source(experiment: &Experiment) -> Result<()> {
    experiment.data_file().map_or(Ok(()), |_| Fit::measurements(experiment).map(drop))
}
