//! What a backend does, and the CPU, which every other one falls back on. All else about a method is shared.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::cpu_adam::CpuAdam;
use super::{AdamDevice, AdamJob, CpuObjective, FlowJob, Objective, ObjectiveJob};
use crate::crew::Crew;
use crate::integrate::{CpuFlow, Flow, Path, Pending};
use crate::mechanics::State;

/// A backend that can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum BackendName {
    /// SIMD, in f32 and f64.
    Cpu,
    /// Burn on WebGPU, in f32.
    WebGpu,
}

/// Makes devices for jobs. It refuses a job, and a device fails, with [`crate::error::Error::Backend`].
pub trait Backend {
    /// Which one this is.
    fn name(&self) -> BackendName;

    /// The backend for the jobs that this one is not given or cannot finish.
    fn cpu(&self) -> Rc<dyn Backend> {
        Rc::new(Cpu)
    }

    /// Those who do the same run on other cores.
    fn crew(&self) -> Crew {
        Crew::default()
    }

    /// How long a call to one of its devices should last.
    fn slice_seconds(&self) -> f64;

    /// Seconds that any wait for one of its devices takes, however little that has to do.
    fn latency(&self) -> f64 {
        0.0
    }

    /// A device for the paper's method.
    fn adam<'a>(&'a self, job: AdamJob<'a>) -> Pending<'a, Box<dyn AdamDevice>>;

    /// A device for the fast method.
    fn objective<'a>(&'a self, job: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>>;

    /// A device for a rollout.
    fn flow<'a>(&'a self, job: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>>;
}

/// The backend that is always there and takes every job.
#[derive(Clone, Copy, Debug)]
pub struct Cpu;

impl Backend for Cpu {
    fn name(&self) -> BackendName {
        BackendName::Cpu
    }

    fn slice_seconds(&self) -> f64 {
        0.02
    }

    fn adam<'a>(&'a self, job: AdamJob<'a>) -> Pending<'a, Box<dyn AdamDevice>> {
        Box::pin(async move { Ok(Box::new(CpuAdam::new(&job)) as _) })
    }

    fn objective<'a>(&'a self, job: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>> {
        Box::pin(async move { Ok(Box::new(CpuObjective::<f32>::new(job.architecture, job.samples.clone())) as _) })
    }

    fn flow<'a>(&'a self, job: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>> {
        let FlowJob { model, starts, stepping, .. } = job;
        let path = move |start: &State| Path::of(model.dynamics(stepping.precision), start.clone(), stepping);
        Box::pin(async move { Ok(Box::new(CpuFlow(starts.iter().map(path).collect())) as _) })
    }
}
