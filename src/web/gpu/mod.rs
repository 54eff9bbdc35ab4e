//! The requests that the GPU worker takes.

mod measure;
mod together;

use std::cell::OnceCell;
use std::rc::Rc;

use super::message::Request;
use super::requests::{clock, open_on};
use super::worker::{Job, answer};
use crate::error::Result;
use crate::experiment::BackendChoice;
use crate::gpu::{Gpu, WebGpu};

/// Starts a request. Those that the CPU worker also takes are the same jobs, on another backend.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    match name {
        "train_together" => Ok(Box::new(together::Together::new(request, device().await?)?)),
        "speed" => answer(measure::speed(request).await?),
        "agreement" => answer(measure::agreement(request).await?),
        _ => {
            let experiment = request.experiment()?;
            let backend = WebGpu {
                gpu: device().await?,
                train_if_faster: experiment.backend == BackendChoice::Auto,
                integrate_if_faster: experiment.rollout_backend() == BackendChoice::Auto,
            };
            open_on(Rc::new(backend), name, request)
        }
    }
}

/// Burn opens its device once in a module's life.
async fn device() -> Result<Rc<Gpu>> {
    thread_local!(static DEVICE: OnceCell<Rc<Gpu>> = const { OnceCell::new() });
    if let Some(gpu) = DEVICE.with(|cell| cell.get().cloned()) {
        return Ok(gpu);
    }
    let gpu = Rc::new(Gpu::open(clock).await?);
    Ok(DEVICE.with(|cell| cell.get_or_init(|| gpu).clone()))
}
