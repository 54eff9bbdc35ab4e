//! The requests that the GPU worker takes.

mod device;
mod measure;
mod together;

use std::rc::Rc;

use serde::Deserialize;

use super::cloud::CloudJob;
use super::gpu_messages::{SpeedRequest, TogetherRequest};
use super::message::{Document, OfModel, Reply, Request};
use super::requests::clock;
use super::run::{RunJob, RunRequest};
use super::worker::{Job, answer, job};
use crate::error::Result;
use crate::experiment::{BackendChoice, Host};
use crate::gpu::WebGpu;
use device::device;

/// `types.rs` declares them. A run and a cloud are the CPU worker's jobs, on another backend.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum GpuRequest {
    TrainTogether(TogetherRequest),
    Speed(SpeedRequest),
    Agreement(OfModel),
    Run(RunRequest),
    Cloud(OfModel),
}

/// Starts a request.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    match request.read(name)? {
        GpuRequest::TrainTogether(request) => job(together::Together::new(request, device().await?)?),
        GpuRequest::Speed(request) => answer(Reply::of(&measure::speed(request).await?)?),
        GpuRequest::Agreement(request) => answer(Reply::of(&measure::agreement(request).await?)?),
        GpuRequest::Run(request) => host(&request.experiment).await.and_then(|host| job(RunJob::new(request, host)?)),
        GpuRequest::Cloud(request) => {
            host(&request.experiment).await.and_then(|host| job(CloudJob::new(request, host)?))
        }
    }
}

async fn host(experiment: &Document) -> Result<Host> {
    let experiment = experiment.experiment()?;
    let backend = WebGpu {
        gpu: device().await?,
        train_if_faster: experiment.backend == BackendChoice::Auto,
        integrate_if_faster: experiment.rollout_backend() == BackendChoice::Auto,
    };
    Ok(Host { clock, backend: Rc::new(backend) })
}
