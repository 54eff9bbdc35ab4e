//! The CPU as a backend.

use super::paper::CpuAdam;
use super::{AdamDevice, AdamJob, Backend, BackendName, CpuObjective, FlowJob, Objective, ObjectiveJob};
use crate::integrate::{CpuFlow, Flow, Path, Pending};
use crate::mechanics::State;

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
        let path = move |start: &State| Path::new(model.lagrangian(stepping.precision), start.clone(), stepping);
        Box::pin(async move { Ok(Box::new(CpuFlow(starts.iter().map(path).collect())) as _) })
    }
}
