//! A run's training: it finds a backend, keeps slices short, and moves to the CPU if the device fails.

use std::rc::Rc;

use super::host::Pace;
use super::{Experiment, Host, Placement};
use crate::error::Result;
use crate::train::{Samples, Schedule, Trainer, TrainingState};

pub struct Training {
    pub state: TrainingState,
    pub placement: Placement,
    samples: Rc<Samples>,
    schedule: Schedule,
    trainer: Option<Trainer>,
    pace: Pace,
    clock: fn() -> f64,
}

impl Training {
    /// Goes on from `resumed`, or starts from the experiment's initial model.
    pub fn new(
        experiment: &Experiment,
        samples: Rc<Samples>,
        resumed: Option<TrainingState>,
        host: &Host,
    ) -> Result<Self> {
        let state = match resumed {
            Some(state) => state,
            None => {
                let (space, seed) = (experiment.system.space(), experiment.training.seed);
                let model = experiment.design().build(&space, &samples.calibration_states(), seed)?;
                TrainingState::new(model, experiment.training.method)
            }
        };
        let (placement, schedule) = (host.place(experiment.backend)?, experiment.schedule());
        Ok(Self { state, placement, samples, schedule, trainer: None, pace: Pace::START, clock: host.clock })
    }

    pub fn is_over(&self) -> bool {
        self.state.step() >= self.schedule.steps || self.state.history.has_failed()
    }

    /// One slice.
    pub async fn advance(&mut self) -> Result<()> {
        let backend = self.placement.backend();
        let Some(trainer) = &mut self.trainer else {
            let trainer = Trainer::new(backend.as_ref(), &self.state, &self.samples, self.schedule).await;
            return trainer.map(|trainer| self.trainer = Some(trainer)).or_else(|error| self.placement.refused(error));
        };
        let started = (self.clock)();
        match trainer.advance(&mut self.state, self.pace.units).await {
            Ok(done) => self.pace.adapt(done, (self.clock)() - started, backend.slice_seconds()),
            Err(error) => {
                (self.trainer, self.pace) = (None, Pace::START);
                self.placement.failed(error)?;
            }
        }
        Ok(())
    }
}
