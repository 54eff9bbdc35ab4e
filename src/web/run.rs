//! A whole run, and a rollout alone, as jobs.

use super::departure::Departure;
use super::message::{Reply, Request};
use super::worker::{Job, Pending, ready, unknown};
use super::{own, trace};
use crate::error::Result;
use crate::experiment::{Checkpoint, Experiment, Host, Outcome, Phase, Rollout, Run};

/// `{ experiment, model?, data?, checkpoint?, train_only? }`. Besides its progress it shows its `model` and its `checkpoint`.
pub struct RunJob {
    run: Run,
    train_only: bool,
    departure: Option<Departure>,
}

impl RunJob {
    pub fn new(request: &Request, host: Host) -> Result<Self> {
        let experiment = request.experiment()?;
        let run = match request.json::<Option<String>>("checkpoint")? {
            Some(text) => {
                // A checkpoint holds the training. The rollout and the backend are the request's.
                let mut checkpoint = Checkpoint::from_json(&text)?;
                checkpoint.experiment.rollout = experiment.rollout;
                checkpoint.experiment.backend = experiment.backend;
                checkpoint.experiment = own::with_table(checkpoint.experiment, request)?;
                Run::resume(checkpoint, host)?
            }
            None => Run::new(own::with_table(experiment, request)?, request.model()?, host)?,
        };
        Ok(Self { run, departure: None, train_only: request.json::<Option<bool>>("train_only")?.unwrap_or(false) })
    }

    fn curves(&mut self) -> Reply {
        let reply = Reply::default().with("loss", trace::of_loss(self.run.history()));
        let Some(rollout) = self.run.rollout() else { return reply };
        let departure = self.departure.get_or_insert_with(|| Departure::new(self.run.saved_model().as_ref()));
        reply.with("trace", trace::of_rollout(rollout, self.run.experiment(), departure))
    }

    fn with_model(&self, reply: Reply) -> Result<Reply> {
        let usable = self.run.saved_model().filter(|_| self.run.report().outcome != Outcome::TrainingFailed);
        Ok(match usable {
            Some(saved) => reply.bytes("model", &saved.to_bytes()?),
            None => reply,
        })
    }

    fn show(&mut self, what: &str) -> Result<Reply> {
        match what {
            "progress" => {
                let curves = self.curves();
                let placement = self.run.rollout().map(|rollout| &rollout.placement).or(self.run.placement());
                Ok(curves.json("progress", &self.run.progress()).json("placement", &placement))
            }
            "result" => {
                let curves = own::with_findings(self.curves(), &self.run);
                self.with_model(curves.json("report", &self.run.report()))
            }
            "model" => self.with_model(Reply::default()),
            "checkpoint" => {
                let Some(checkpoint) = self.run.checkpoint() else { return Ok(Reply::default()) };
                Ok(Reply::default().with("checkpoint", checkpoint.to_json()?).with("step", checkpoint.state.step()))
            }
            _ => Err(unknown(what)),
        }
    }
}

impl Job for RunJob {
    fn advance(&mut self) -> Pending<'_, bool> {
        Box::pin(async move {
            let phase = self.run.advance().await?.phase;
            Ok(phase == Phase::Done || (self.train_only && phase == Phase::Scoring))
        })
    }

    fn view<'a>(&'a mut self, what: &'a str) -> Pending<'a, Reply> {
        ready(self.show(what))
    }
}

/// `{ experiment, model?, twin }`; without a model, of the true Lagrangian. Every view is the trace so far.
pub struct RolloutJob {
    rollout: Rollout,
    experiment: Experiment,
    departure: Departure,
}

impl RolloutJob {
    pub fn new(request: &Request, host: &Host) -> Result<Self> {
        let mut experiment = request.experiment()?;
        let saved = request.model()?;
        let model = saved.as_ref().map(|saved| saved.adopt(&mut experiment)).transpose()?;
        let twin = request.json::<Option<bool>>("twin")?.unwrap_or(false);
        let rollout = Rollout::new(&experiment, model.as_ref(), twin, host)?;
        Ok(Self { rollout, experiment, departure: Departure::new(saved.as_ref()) })
    }
}

impl Job for RolloutJob {
    fn advance(&mut self) -> Pending<'_, bool> {
        Box::pin(self.rollout.advance())
    }

    fn view<'a>(&'a mut self, _: &'a str) -> Pending<'a, Reply> {
        ready(Ok(trace::of_rollout(&self.rollout, &self.experiment, &mut self.departure)))
    }
}
