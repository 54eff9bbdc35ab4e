//! The requests of the figures. Their module leaves out training, tables and sweeps, so that it loads quickly.

use std::rc::Rc;

use super::message::Request;
use super::models;
use super::requests::clock;
use super::run::RolloutJob;
use super::scene::{self, Region};
use super::worker::{Job, Pending, answer, ready, unknown};
use crate::error::Result;
use crate::experiment::Host;
use crate::integrate::Flow;
use crate::train::{AdamDevice, AdamJob, Backend, BackendName, Cpu, FlowJob, Objective, ObjectiveJob};

/// Starts a request.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    match name {
        "describe" => answer(scene::describe(request)?),
        "region" => Ok(Box::new(Region::new(request)?)),
        "read_model" => answer(models::read(request)?),
        "rollout" => Ok(Box::new(RolloutJob::new(request, &Host { clock, backend: Rc::new(Integrating) })?)),
        _ => Err(unknown(name)),
    }
}

/// The CPU without its training code, in slices short enough to follow a drag.
struct Integrating;

impl Backend for Integrating {
    fn name(&self) -> BackendName {
        BackendName::Cpu
    }

    fn cpu(&self) -> Rc<dyn Backend> {
        Rc::new(Self)
    }

    fn slice_seconds(&self) -> f64 {
        0.006
    }

    fn adam<'a>(&'a self, _: AdamJob<'a>) -> Pending<'a, Box<dyn AdamDevice>> {
        ready(Err(unknown("training")))
    }

    fn objective<'a>(&'a self, _: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>> {
        ready(Err(unknown("training")))
    }

    fn flow<'a>(&'a self, job: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>> {
        Cpu.flow(job)
    }
}
