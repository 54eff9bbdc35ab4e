//! Trains the networks of several experiments side by side, and hands each back as a checkpoint.

use std::cell::RefCell;
use std::rc::Rc;

use crate::error::{Error, Result, check_range};
use crate::experiment::{BackendChoice, Checkpoint, Experiment, Host, Phase, Run};
use crate::gpu::{AdamGroup, Gpu, MAX_NETWORKS, Roster, WAITS, adam_seconds, group_seconds, prefer};
use crate::integrate::Flow;
use crate::train::{AdamDevice, AdamJob, AdamState, Backend, BackendName, Cpu, FlowJob, Objective, ObjectiveJob};
use crate::web::gpu_messages::{Steps, TogetherRequest, TrainedTogether};
use crate::web::message::Document;
use crate::web::worker::{Pending, Work, ready};

/// Longer than one network's slice, since all the networks are read back after it.
const SLICE_SECONDS: f64 = 0.5;

/// Stands in for a run's backend, to catch its training job. So a network starts exactly as it would alone.
struct Recruiter {
    gpu: Rc<Gpu>,
    roster: RefCell<Roster>,
    count: usize,
    /// For `auto`: the CPU cores that the group must beat.
    rivals: Option<u32>,
}

impl Backend for Recruiter {
    fn name(&self) -> BackendName {
        BackendName::WebGpu
    }

    fn slice_seconds(&self) -> f64 {
        SLICE_SECONDS + WAITS * self.gpu.latency
    }

    fn adam<'a>(&'a self, job: AdamJob<'a>) -> Pending<'a, Box<dyn AdamDevice>> {
        Box::pin(async move {
            self.roster.borrow_mut().add(&job)?;
            self.gpu.check_adam(&job).await?;
            let first = self.roster.borrow().count() == 1;
            if let Some(cores) = self.rivals.filter(|_| first) {
                let rounds = self.count.div_ceil(cores.max(1) as usize) as f64;
                let own = group_seconds(&self.gpu, &job, self.count).await?;
                prefer(own, rounds * adam_seconds(&Cpu, &job, self.gpu.clock).await?)?;
            }
            Cpu.adam(job).await
        })
    }

    fn objective<'a>(&'a self, _: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>> {
        ready(Err(only_paper()))
    }

    fn flow<'a>(&'a self, _: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>> {
        ready(Err(only_paper()))
    }
}

fn only_paper() -> Error {
    Error::Backend("only networks of the paper's method train side by side".into())
}

pub struct Together {
    recruiter: Rc<Recruiter>,
    experiments: Vec<Experiment>,
    /// The run that is making its samples and its initial weights.
    preparing: Option<Run>,
    checkpoints: Vec<Checkpoint>,
    group: Option<AdamGroup>,
    steps: u32,
    failure: Option<Error>,
}

impl Together {
    pub fn new(TogetherRequest { experiments, cores }: TogetherRequest, gpu: Rc<Gpu>) -> Result<Self> {
        check_range("experiments", experiments.len() as f64, 1.0, MAX_NETWORKS as f64)?;
        let experiments = experiments.iter().map(Document::experiment).collect::<Result<Vec<_>>>()?;
        let rivals = (experiments[0].backend == BackendChoice::Auto).then_some(cores);
        let recruiter = Rc::new(Recruiter { gpu, roster: RefCell::default(), count: experiments.len(), rivals });
        Ok(Self {
            recruiter,
            experiments,
            preparing: None,
            checkpoints: Vec::new(),
            group: None,
            steps: 1,
            failure: None,
        })
    }

    async fn prepare(&mut self) -> Result<()> {
        let (Recruiter { gpu, roster, .. }, next) = (&*self.recruiter, self.checkpoints.len());
        let Some(run) = &mut self.preparing else {
            // Insisting on WebGPU makes a refusal an error, where a run would otherwise go on on the CPU.
            let mut experiment = self.experiments[next].clone();
            (experiment.backend, experiment.rollout.backend) = (BackendChoice::WebGpu, Some(BackendChoice::Cpu));
            let host = Host { clock: gpu.clock, backend: self.recruiter.clone() };
            self.preparing = Some(Run::start(experiment, None, host)?);
            return Ok(());
        };
        if !matches!(run.advance().await?.phase, Phase::Sampling | Phase::Training) {
            return Err(only_paper());
        }
        if roster.borrow().count() > next {
            let mut checkpoint = run.checkpoint().ok_or_else(only_paper)?;
            checkpoint.experiment = self.experiments[next].clone();
            self.checkpoints.push(checkpoint);
            self.preparing = None;
        }
        if self.checkpoints.len() == self.experiments.len() {
            self.group = Some(roster.take().start(gpu)?);
        }
        Ok(())
    }
}

impl Work for Together {
    type Progress = Steps;
    type Result = TrainedTogether;

    async fn advance(&mut self) -> Result<bool> {
        let Some(group) = &mut self.group else { return self.prepare().await.map(|()| false) };
        let (clock, total) = (self.recruiter.gpu.clock, self.experiments[0].training.steps);
        let (started, first) = (clock(), self.checkpoints[0].state.step());
        let mut states: Vec<&mut AdamState> = self.checkpoints.iter_mut().filter_map(|c| c.state.adam_mut()).collect();
        let losses = match group.advance(&mut states, self.steps).await {
            Ok(losses) => losses,
            Err(error) => {
                self.failure = Some(error);
                return Ok(true);
            }
        };
        let (seconds, taken) = (clock() - started, losses[0].len() as u32);
        for (checkpoint, losses) in self.checkpoints.iter_mut().zip(&losses) {
            (first..).zip(losses).for_each(|(step, &loss)| checkpoint.state.history.push(step, total, loss));
            checkpoint.seconds += seconds / self.experiments.len() as f64;
        }
        self.steps = (f64::from(taken) * (self.recruiter.slice_seconds() / seconds).min(8.0)) as u32;
        Ok(first + taken == total)
    }

    fn progress(&mut self) -> Result<Steps> {
        let done = self.checkpoints.first().map_or(0, |checkpoint| checkpoint.state.step());
        Ok(Steps { done, total: self.experiments[0].training.steps })
    }

    fn result(&mut self) -> Result<TrainedTogether> {
        Ok(TrainedTogether {
            checkpoints: self.checkpoints.iter().map(Checkpoint::to_json).collect::<Result<_>>()?,
            backend: if self.failure.is_some() { BackendName::Cpu } else { BackendName::WebGpu },
            reason: self.failure.as_ref().map(Error::to_string),
        })
    }
}
