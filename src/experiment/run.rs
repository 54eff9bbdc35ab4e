//! Experiment → samples → train → score → rollout → report, in slices that are short enough to pause between.

use std::rc::Rc;

use serde::Serialize;

use super::measured::{Forecast, Shooting};
use super::score::{Scoring, drowned};
use super::training::Training;
use super::{BackendChoice, Checkpoint, Experiment, Host, Outcome, Placement, Report, Rollout, SavedModel};
use crate::data::{Sampler, Samples};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::numeric::random::Purpose;
use crate::systems::Form;
use crate::train::{BackendName, LossHistory, TrainingState};

/// Numbers of the table of samples that one slice makes.
const SAMPLING_SLICE: usize = 8192;

/// What a run is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    /// Making the samples.
    Sampling,
    /// Training.
    Training,
    /// Measuring the error on fresh samples.
    Scoring,
    /// Integrating.
    Rollout,
    /// The report is ready.
    Done,
}

/// How far a run is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// Steps of training or of the rollout that are done; zero in the other phases.
    pub done: u64,
    /// Steps in all.
    pub total: u64,
    /// The latest batch's loss.
    pub loss: Option<f32>,
    /// Wall time of sampling and training so far, pauses excluded.
    pub train_seconds: f64,
}

enum Stage {
    TrainingSamples(Sampler, Option<Box<TrainingState>>),
    /// Takes the samples from the experiment's file.
    FileSamples(Option<Box<TrainingState>>),
    /// With the exact samples, if they also serve for scoring.
    Training(Option<Rc<Samples>>),
    TestSamples(Sampler),
    Scoring(Box<Scoring>),
    Rollout,
    Shooting,
    Forecast,
    Done,
}

/// One experiment, from start to report.
pub struct Run {
    host: Host,
    stage: Stage,
    report: Report,
    training: Option<Training>,
    /// A model that was given instead of trained.
    given: Option<SavedModel>,
    rollout: Option<Rollout>,
    /// Follows the training in an experiment on a file.
    shooting: Option<Shooting>,
    /// Takes the rollout's place in an experiment on a file.
    forecast: Option<Forecast>,
    train_seconds: f64,
}

impl Run {
    /// A run that trains, or that takes `model` instead.
    pub fn new(experiment: Experiment, model: Option<SavedModel>, host: Host) -> Result<Self> {
        let mut experiment = experiment.with_own_file()?;
        let from_file = experiment.measurements.is_some();
        let adopt = |saved: SavedModel| saved.adopt(&mut experiment).map(|model| SavedModel { model, ..saved });
        let given = model.map(adopt).transpose()?;
        host.place(experiment.rollout_backend())?;
        let stage = match (&given, experiment.model.form) {
            (Some(_), _) if from_file => Stage::Forecast,
            (Some(saved), _) => {
                saved.model.on(&experiment.rollout_system()?.system().space())?;
                Stage::TestSamples(experiment.sampler(Purpose::UnseenStarts))
            }
            (None, Form::Exact) => Stage::Rollout,
            (None, _) => {
                experiment.check_trainable()?;
                host.place(experiment.backend)?;
                if from_file {
                    Stage::FileSamples(None)
                } else {
                    Stage::TrainingSamples(experiment.sampler(Purpose::Starts), None)
                }
            }
        };
        let lacking = experiment.model.symmetry.iter().filter(|_| experiment.model.form != Form::Exact);
        let warnings = lacking
            .filter_map(|&one| experiment.system.system().lacks(one))
            .chain(experiment.system.system().exceeds(experiment.model.form))
            .chain(experiment.file_warnings())
            .chain(given.as_ref().filter(|_| !from_file).and_then(|saved| saved.differences(&experiment)))
            .collect();
        Ok(Self {
            host,
            stage,
            report: Report { warnings, ..Report::new(experiment) },
            training: None,
            given,
            rollout: None,
            shooting: None,
            forecast: None,
            train_seconds: 0.0,
        })
    }

    /// A run that goes on from a checkpoint.
    pub fn resume(checkpoint: Checkpoint, host: Host) -> Result<Self> {
        let mut run = Self::new(checkpoint.experiment, None, host)?;
        if checkpoint.state.model().architecture.space != run.experiment().system.system().space() {
            return Err(Error::File("the checkpoint is of another file; open that one, or train afresh".into()));
        }
        if let Stage::TrainingSamples(_, resumed) | Stage::FileSamples(resumed) = &mut run.stage {
            (*resumed, run.train_seconds) = (Some(checkpoint.state.into()), checkpoint.seconds);
        }
        Ok(run)
    }

    /// Does one slice.
    pub async fn advance(&mut self) -> Result<Progress> {
        let (started, timed) = (
            (self.host.clock)(),
            matches!(
                self.stage,
                Stage::TrainingSamples(..) | Stage::FileSamples(_) | Stage::Training(_) | Stage::Shooting
            ),
        );
        if let Some(next) = self.slice().await? {
            self.stage = next;
        }
        if timed {
            self.train_seconds += (self.host.clock)() - started;
        }
        Ok(self.progress())
    }

    /// Does all the remaining slices.
    pub async fn finish(&mut self) -> Result<Report> {
        while self.advance().await?.phase != Phase::Done {}
        Ok(self.report())
    }

    /// Gives the next stage if this slice has ended the present one.
    async fn slice(&mut self) -> Result<Option<Stage>> {
        let experiment = &self.report.experiment;
        let rows = || (SAMPLING_SLICE / experiment.system.system().space().dof().pow(2)).max(1);
        Ok(match (&mut self.stage, &mut self.training) {
            (Stage::TrainingSamples(sampler, resumed), _) => {
                let Some(exact) = sampler.advance(rows())?.map(Rc::new) else { return Ok(None) };
                self.report.warnings.extend(drowned(&exact));
                let samples =
                    experiment.training.samples.map_or_else(|| exact.clone(), |count| exact.fixed_set(count).into());
                self.training =
                    Some(Training::new(experiment, samples, resumed.take().map(|state| *state), &self.host)?);
                Some(Stage::Training((experiment.training.starts == 1).then_some(exact)))
            }
            (Stage::FileSamples(resumed), _) => {
                let samples = experiment.measurements.as_ref().map(|data| Rc::new(data.samples(experiment)));
                let resumed = resumed.take().map(|state| *state);
                let training = samples.map(|samples| Training::new(experiment, samples, resumed, &self.host));
                self.training = training.transpose()?;
                Some(Stage::Training(None))
            }
            (Stage::Training(_), Some(training)) if !training.is_over() => training.advance().await.map(|()| None)?,
            (Stage::Training(_), Some(training)) if training.state.history.has_failed() => Some(Stage::Done),
            (Stage::Training(_), Some(training)) if let Some(data) = &experiment.measurements => {
                self.shooting = Some(Shooting::new(training.state.model(), data));
                Some(Stage::Shooting)
            }
            (Stage::Shooting, _) => self.shooting.as_mut().is_none_or(Shooting::advance).then_some(Stage::Forecast),
            (Stage::Training(Some(exact)), Some(training)) => {
                Some(Stage::Scoring(Scoring::new(&training.state.model(), exact).into()))
            }
            (Stage::Training(_), _) => Some(Stage::TestSamples(experiment.sampler(Purpose::UnseenStarts))),
            (Stage::TestSamples(sampler), _) => {
                let samples = sampler.advance(rows())?.map(Rc::new);
                samples.and_then(|samples| Some(Stage::Scoring(Scoring::new(&self.model()?, &samples).into())))
            }
            (Stage::Scoring(scoring), _) => scoring.advance().then(|| {
                [self.report.test_mse, self.report.clean_mse] =
                    scoring.errors.map(|mse| mse.is_finite().then_some(mse));
                Stage::Rollout
            }),
            (Stage::Rollout, _) => match &mut self.rollout {
                Some(rollout) => rollout.advance().await?.then_some(Stage::Done),
                None => {
                    self.rollout = Some(Rollout::new(experiment, self.model().as_ref(), true, &self.host)?);
                    None
                }
            },
            (Stage::Forecast, _) => {
                if self.forecast.is_none() {
                    let parts = experiment.measurements.clone().zip(self.model());
                    self.forecast = parts.map(|(data, model)| Forecast::new(experiment, data, model, self.host.clock));
                }
                let finished = self.forecast.as_mut().and_then(|forecast| forecast.advance().then_some(forecast));
                finished.map(|forecast| forecast.fill(&mut self.report)).map(|()| Stage::Done)
            }
            (Stage::Done, _) => None,
        })
    }

    /// How far it is.
    pub fn progress(&self) -> Progress {
        let trained = self.training.as_ref().map_or(0, |training| training.state.step());
        let (phase, (done, total)) = match self.stage {
            Stage::TrainingSamples(..) | Stage::FileSamples(_) => (Phase::Sampling, (0, 0)),
            Stage::Training(_) | Stage::Shooting => {
                (Phase::Training, (trained.into(), self.experiment().training.steps.into()))
            }
            Stage::TestSamples(_) | Stage::Scoring(_) => (Phase::Scoring, (0, 0)),
            Stage::Rollout => (Phase::Rollout, self.rollout.as_ref().map_or((0, 0), Rollout::progress)),
            Stage::Forecast => (Phase::Rollout, self.forecast.as_ref().map_or((0, 0), Forecast::progress)),
            Stage::Done => (Phase::Done, (0, 0)),
        };
        Progress {
            phase,
            done,
            total,
            loss: self.history().and_then(|history| history.last),
            train_seconds: self.train_seconds,
        }
    }

    /// What is being run.
    pub fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    /// The model as it stands; none before training begins, and for the exact form.
    pub fn model(&self) -> Option<Model> {
        let trained = self.training.as_ref().map(|training| self.trained(training));
        trained.or_else(|| self.given.as_ref().map(|saved| saved.model.clone()))
    }

    /// A file's model trains on scaled samples, and leaves the run in the file's units.
    fn trained(&self, training: &Training) -> Model {
        match &self.experiment().measurements {
            Some(data) => data.in_file_units(
                self.shooting.as_ref().map_or_else(|| training.state.model(), |shooting| shooting.model.clone()),
            ),
            None => training.state.model(),
        }
    }

    /// The loss so far.
    pub fn history(&self) -> Option<&LossHistory> {
        self.training
            .as_ref()
            .map(|training| &training.state.history)
            .or(self.given.as_ref().map(|saved| &saved.history))
    }

    /// Where training runs, once it has begun.
    pub fn placement(&self) -> Option<&Placement> {
        self.training.as_ref().map(|training| &training.placement)
    }

    /// The rollout, once it has begun.
    pub fn rollout(&self) -> Option<&Rollout> {
        self.rollout.as_ref()
    }

    /// The prediction of a file's held-out rows, once it has begun.
    pub fn forecast(&self) -> Option<&Forecast> {
        self.forecast.as_ref()
    }

    /// The model as it stands, ready for a file.
    pub fn saved_model(&self) -> Option<SavedModel> {
        let trained = |training: &Training| SavedModel {
            model: self.trained(training),
            experiment: self.report().experiment,
            history: training.state.history.clone(),
        };
        let given = || self.given.clone().map(|saved| saved.integrated_as(&self.report().experiment));
        self.training.as_ref().map(trained).or_else(given)
    }

    /// The training as it stands, once it has begun.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let state = self.training.as_ref()?.state.clone();
        Some(Checkpoint::new(self.experiment().clone(), state, self.train_seconds))
    }

    /// The figures so far; all of them once the run is done.
    pub fn report(&self) -> Report {
        let mut report = self.report.clone();
        if let Some(training) = &self.training {
            let history = &training.state.history;
            (report.first_loss, report.last_loss) = (history.first.map(f64::from), history.last.map(f64::from));
            (report.train_backend, report.train_seconds) = (Some(training.placement.name), Some(self.train_seconds));
            report
                .warnings
                .extend(training.placement.reason.iter().map(|reason| format!("training ran on the CPU: {reason}")));
            if history.has_failed() {
                report.outcome = Outcome::TrainingFailed;
                report.message =
                    Some("the loss stopped being a number; try another seed or a lower learning rate".into());
            }
        }
        self.rollout.iter().for_each(|rollout| rollout.fill(&mut report));
        let choice = |name| if name == BackendName::Cpu { BackendChoice::Cpu } else { BackendChoice::WebGpu };
        if let Some(backend) = report.train_backend.or(report.rollout_backend).map(choice) {
            let own = report.rollout_backend.map_or(BackendChoice::Cpu, choice);
            (report.experiment.backend, report.experiment.rollout.backend) = (backend, (own != backend).then_some(own));
        }
        report
    }
}
