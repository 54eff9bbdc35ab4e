//! Where a pipeline's model comes from: it is given, or it is trained once there are samples.

use std::rc::Rc;

use super::training::Training;
use super::{Experiment, Host, Outcome, Report, SavedModel};
use crate::error::Result;
use crate::model::Model;
use crate::train::{LossHistory, Samples, TrainingState};

pub enum Learner {
    /// Training has not begun. It will go on from this state, if there is one.
    Waiting(Option<Box<TrainingState>>),
    Training(Box<Training>),
    Given(Box<SavedModel>),
}

impl Learner {
    /// Begins to train on `samples`, unless there is a model already.
    pub fn begin(&mut self, experiment: &Experiment, samples: Rc<Samples>, host: &Host) -> Result<()> {
        if let Self::Waiting(resumed) = self {
            let resumed = resumed.take().map(|state| *state);
            *self = Self::Training(Training::new(experiment, samples, resumed, host)?.into());
        }
        Ok(())
    }

    /// One slice of training; true if none was left.
    pub async fn advance(&mut self) -> Result<bool> {
        match self {
            Self::Training(training) if !training.is_over() => training.advance().await.map(|()| false),
            _ => Ok(true),
        }
    }

    pub fn training(&self) -> Option<&Training> {
        if let Self::Training(training) = self { Some(training) } else { None }
    }

    pub fn given(&self) -> Option<&SavedModel> {
        if let Self::Given(saved) = self { Some(saved) } else { None }
    }

    /// Steps of training that are done, and steps in all.
    pub fn steps(&self, experiment: &Experiment) -> (u64, u64) {
        (self.training().map_or(0, |training| training.state.step()).into(), experiment.training.steps.into())
    }

    /// The model as it stands; none before training begins, and none after it has failed.
    pub fn usable_model(&self) -> Option<Model> {
        self.model().filter(|_| !self.training().is_some_and(|training| training.state.history.has_failed()))
    }

    /// The model as it stands, in the units of its samples.
    pub fn model(&self) -> Option<Model> {
        match self {
            Self::Waiting(_) => None,
            Self::Training(training) => Some(training.state.model()),
            Self::Given(saved) => Some(saved.model.clone()),
        }
    }

    pub fn history(&self) -> Option<&LossHistory> {
        match self {
            Self::Waiting(_) => None,
            Self::Training(training) => Some(&training.state.history),
            Self::Given(saved) => Some(&saved.history),
        }
    }

    /// Writes how the training went into `report`.
    pub fn fill(&self, report: &mut Report) {
        let Some(Training { state: TrainingState { history, .. }, placement, .. }) = self.training() else { return };
        (report.first_loss, report.last_loss) = (history.first.map(f64::from), history.last.map(f64::from));
        report.train_backend = Some(placement.name);
        report.warnings.extend(placement.reason.iter().map(|reason| format!("training ran on the CPU: {reason}")));
        if history.has_failed() {
            report.outcome = Outcome::TrainingFailed;
            report.message = Some("the loss stopped being a number; try another seed or a lower learning rate".into());
        }
    }
}
