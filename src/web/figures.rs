//! The requests of the figures. Their module leaves out training, tables and sweeps, so that it loads quickly.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Deserialize;

use super::message::{Bytes, Json, OfExperiment, Request};
use super::models::{self, ModelFile, ReadModel};
use super::run::{RolloutJob, RolloutRequest};
use super::scene::{self, RegionJob, Scene};
use super::worker::{Job, Pending, clock, ready, requests, unknown};
use crate::error::Result;
use crate::experiment::Host;
use crate::file_kind::FileKind;
use crate::integrate::Flow;
use crate::train::{AdamDevice, AdamJob, Backend, BackendName, Cpu, FlowJob, Objective, ObjectiveJob};
use crate::view::claims::{self, Checked, Network};

requests! {
    enum FigureRequest;
    answers {
        FileKind(FileHead) -> FileKind = file_kind,
        Claims(Networks) -> Vec<Checked> = check_claims,
    }
    jobs {}
}

/// Starts a request.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    if !["file_kind", "claims"].contains(&name) {
        return open_first(name, request).await;
    }
    request.read::<FigureRequest>(name)?.start(Host { clock, backend: Rc::new(Integrating) })
}

requests! {
    enum FirstRequest;
    answers {
        Describe(OfExperiment) -> Json<Scene> = scene::describe,
        ReadModel(ModelFile) -> ReadModel = models::read,
    }
    jobs {
        Region(OfExperiment) -> RegionJob,
        Rollout(RolloutRequest) -> RolloutJob,
    }
}

/// Starts one of those that the first figure makes.
pub async fn open_first(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    request.read::<FirstRequest>(name)?.start(Host { clock, backend: Rc::new(Integrating) })
}

/// The start of a file.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct FileHead {
    head: Bytes,
}

fn file_kind(FileHead { head }: FileHead) -> Result<FileKind> {
    Ok(FileKind::of(&head.to_vec("head")?))
}

/// The shipped networks that have loaded, by their files' names.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Networks {
    networks: BTreeMap<String, Network>,
}

fn check_claims(Networks { networks }: Networks) -> Result<Vec<Checked>> {
    Ok(claims::check(&networks))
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
