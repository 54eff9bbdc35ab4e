//! Trains the networks of several experiments side by side, and hands each back as a checkpoint.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{BackendChoice, Checkpoint, Experiment, Host, Phase, Run};
use crate::error::{Error, Result, check_range};
use crate::gpu::{AdamGroup, Gpu, MAX_NETWORKS, Roster, WAITS, adam_seconds, group_seconds, prefer};
use crate::integrate::{Flow, Pending};
use crate::train::{AdamDevice, AdamJob, AdamState, Backend, BackendName, Cpu, FlowJob, Objective, ObjectiveJob};

/// Longer than one network's slice, since all the networks are read back after it.
const SLICE_SECONDS: f64 = 0.5;

/// Stands in for a run's backend, to catch its training job. So a network starts exactly as it would alone.
struct Recruiter {
    gpu: Rc<Gpu>,
    roster: RefCell<Roster>,
    count: usize,
    /// For `auto`: the CPU cores that the group must beat, until it has.
    rivals: Cell<Option<u32>>,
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
            if let Some(cores) = self.rivals.take() {
                let rounds = self.count.div_ceil(cores.max(1) as usize) as f64;
                let own = group_seconds(&self.gpu, &job, self.count).await?;
                prefer(own, rounds * adam_seconds(&Cpu, &job, self.gpu.clock).await?)?;
            }
            Cpu.adam(job).await
        })
    }

    fn objective<'a>(&'a self, _: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>> {
        Box::pin(async { Err(only_paper()) })
    }

    fn flow<'a>(&'a self, _: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>> {
        Box::pin(async { Err(only_paper()) })
    }
}

fn only_paper() -> Error {
    Error::Backend("only networks of the paper's method train side by side".into())
}

/// Networks that the device has no room for at once train in several groups.
pub struct Together {
    recruiter: Rc<Recruiter>,
    experiments: Vec<Experiment>,
    /// The run that is making its samples and its initial weights.
    preparing: Option<Run>,
    /// Of the first experiments. If the device fails, they are those of the last read-back.
    pub checkpoints: Vec<Checkpoint>,
    /// Those before the group's.
    finished: usize,
    group: Option<AdamGroup>,
    steps: u32,
    /// How the device failed, if it did.
    pub failure: Option<Error>,
}

impl Together {
    /// For experiments of one shape and one number of steps. Under `auto` the GPU must beat so many `cores`.
    pub fn new(experiments: Vec<Experiment>, cores: u32, gpu: Rc<Gpu>) -> Result<Self> {
        check_range("experiments", experiments.len() as f64, 1.0, MAX_NETWORKS as f64)?;
        let rivals = (experiments[0].backend == BackendChoice::Auto).then_some(cores).into();
        let recruiter = Rc::new(Recruiter { gpu, roster: RefCell::default(), count: experiments.len(), rivals });
        let checkpoints = Vec::new();
        Ok(Self {
            recruiter,
            experiments,
            preparing: None,
            checkpoints,
            finished: 0,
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
        let (count, room) = (roster.borrow().count(), roster.borrow().room());
        if self.finished + count > next {
            let mut checkpoint = run.checkpoint().ok_or_else(only_paper)?;
            checkpoint.experiment = self.experiments[next].clone();
            self.checkpoints.push(checkpoint);
            self.preparing = None;
            if count >= room || self.checkpoints.len() == self.experiments.len() {
                self.group = Some(roster.take().start(gpu)?);
            }
        }
        Ok(())
    }

    /// Does a slice. True after the last.
    pub async fn advance(&mut self) -> Result<bool> {
        let Some(group) = &mut self.group else { return self.prepare().await.map(|()| false) };
        let (clock, total) = (self.recruiter.gpu.clock, self.experiments[0].training.steps);
        let members = &mut self.checkpoints[self.finished..];
        let (started, first) = (clock(), members[0].state.step());
        let mut states: Vec<&mut AdamState> = members.iter_mut().filter_map(|own| own.state.adam_mut()).collect();
        let losses = match group.advance(&mut states, self.steps).await {
            Ok(losses) => losses,
            Err(error) => {
                self.failure = Some(error);
                return Ok(true);
            }
        };
        let (seconds, taken) = (clock() - started, losses[0].len() as u32);
        for (checkpoint, own) in members.iter_mut().zip(&losses) {
            (first..).zip(own).for_each(|(step, &loss)| checkpoint.state.history.push(step, total, loss));
            checkpoint.seconds += seconds / losses.len() as f64;
        }
        self.steps = (f64::from(taken) * (self.recruiter.slice_seconds() / seconds).min(8.0)) as u32;
        if first + taken == total {
            (self.finished, self.group) = (self.checkpoints.len(), None);
        }
        Ok(self.finished == self.experiments.len())
    }

    /// The steps that a network has taken on average, and the steps in all.
    pub fn steps(&self) -> [u32; 2] {
        let done: u64 = self.checkpoints.iter().map(|checkpoint| u64::from(checkpoint.state.step())).sum();
        [(done / self.experiments.len() as u64) as u32, self.experiments[0].training.steps]
    }
}
