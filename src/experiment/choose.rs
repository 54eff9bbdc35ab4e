//! A recording → a formula → networks, if the formula leaves them something to gain → the best → forecast → report.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::fit::Fit;
use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::{Assessment, Experiment, Goal, Host, Report};
use crate::error::{Error, Result};
use crate::fit::formula::{Discovered, FittedLaw, reopen};
use crate::fit::network::Lessons;
use crate::fit::{Forecast, Measurements, Predictor, Sliced, Slices, Statement, choose};
use crate::integrate::Pending;
use crate::model::Model;
use crate::train::TrainingState;

/// The work of a usual search, and of a usual choice of a network, for the progress alone.
const USUAL_WORK: [u64; 2] = [500_000_000, 1_500_000_000];

enum Stage {
    Choice(Sliced<Result<Discovered>>),
    Forecast(Box<Forecast>),
    Failed,
}

pub struct Choose {
    host: Host,
    data: Arc<Measurements>,
    stage: Stage,
    slices: Slices,
    leading: Rc<RefCell<Option<Statement>>>,
    lessons: Lessons,
    /// Of the last lesson, and whether the choice waits for it.
    learner: Learner,
    is_training: bool,
    report: Report,
}

impl Choose {
    /// With a `given` law, and its networks if it has some, only the starts are fitted.
    pub fn new(experiment: Experiment, given: Option<(FittedLaw, Option<Model>)>, host: Host) -> Result<Self> {
        let (data, slices, leading) =
            (Fit::measurements(&experiment)?, Slices::among(host.backend.crew()), Rc::new(RefCell::new(None)));
        let (wishes, lessons) = (experiment.wishes(), Lessons::default());
        let shared = (data.clone(), lessons.clone(), slices.clone(), leading.clone());
        let stage = Stage::Choice(Sliced::new(async move {
            let (data, lessons, slices, leading) = shared;
            let tell = |statement| *leading.borrow_mut() = Some(statement);
            match given {
                Some(given) => reopen(&data, given, &slices).await,
                None => choose(&data, &wishes, (&lessons, &slices), &tell).await,
            }
        }));
        let report = Report {
            warnings: data.motion.warnings.clone(),
            assessment: Some(Assessment::default()),
            ..Report::new(experiment)
        };
        let learner = Learner::Waiting(None);
        Ok(Self { host, data, stage, slices, leading, lessons, learner, is_training: false, report })
    }

    async fn slice(&mut self) -> Result<()> {
        match &mut self.stage {
            Stage::Choice(_) if self.is_training => {
                if self.learner.advance().await? {
                    self.lessons.hand_in(self.learner.usable_model());
                    self.is_training = false;
                }
            }
            Stage::Choice(work) => {
                if let Some(chosen) = work.advance().await {
                    self.stage = Stage::Failed;
                    let (predictor, stepping) =
                        (Predictor::of_law(chosen?)?, self.experiment().forecast_stepping(&self.data));
                    self.stage = Stage::Forecast(
                        Forecast::start(self.data.clone(), predictor, stepping, self.host.clock).into(),
                    );
                } else if let Some((model, samples)) = self.lessons.take() {
                    let experiment = &self.report.experiment;
                    self.learner = Learner::Waiting(Some(TrainingState::new(model, experiment.training.method).into()));
                    self.learner.begin(experiment, samples.into(), &self.host)?;
                    self.is_training = true;
                }
            }
            Stage::Forecast(forecast) => {
                if !forecast.is_over() && forecast.advance() {
                    forecast.fill(&mut self.report);
                }
            }
            Stage::Failed => return Err(Error::File("this fit has failed; start another".into())),
        }
        Ok(())
    }

    /// The formula that leads so far, with its constants as guesses.
    pub fn leading(&self) -> Option<Statement> {
        let Some(forecast) = self.forecast() else { return self.leading.borrow().clone() };
        forecast.predictor().law().map(|law| law.statement(0))
    }

    /// The chosen model's prediction, once it has begun.
    pub fn forecast(&self) -> Option<&Forecast> {
        if let Stage::Forecast(forecast) = &self.stage { Some(forecast) } else { None }
    }
}

impl Pipeline for Choose {
    fn advance(&mut self) -> Pending<'_, ()> {
        Box::pin(self.slice())
    }

    fn position(&self) -> (Phase, (u64, u64)) {
        let usual = USUAL_WORK[usize::from(self.experiment().model.goal == Some(Goal::Network))];
        match &self.stage {
            Stage::Choice(_) | Stage::Failed => {
                (Phase::Training, (100 * self.slices.spent() / (self.slices.spent() + usual), 100))
            }
            Stage::Forecast(forecast) if !forecast.is_over() => (Phase::Rollout, forecast.progress()),
            Stage::Forecast(_) => (Phase::Done, (0, 0)),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    fn learner(&self) -> &Learner {
        &self.learner
    }

    fn model(&self) -> Option<Model> {
        self.forecast()?.predictor().network().cloned()
    }

    fn report(&self) -> Report {
        let mut trained = self.report.clone();
        self.learner.fill(&mut trained);
        // One of several trainings may fail, and the losses are of whichever was last.
        let Report { train_backend, warnings, .. } = trained;
        Report { train_backend, warnings, ..self.report.clone() }
    }
}
