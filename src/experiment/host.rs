//! What a run needs from its surroundings, and which backend takes each job.

use std::rc::Rc;

use serde::Serialize;

use super::BackendChoice;
#[cfg(not(target_arch = "wasm32"))]
use super::Experiment;
use crate::error::{Error, Result};
use crate::train::{Backend, BackendName};

/// A clock and the best backend at hand.
#[derive(Clone)]
pub struct Host {
    /// Seconds since any fixed moment. It sizes slices and fills the report's timings; no result depends on it.
    pub clock: fn() -> f64,
    /// Offered every job that the experiment does not give to the CPU.
    pub backend: Rc<dyn Backend>,
}

impl Host {
    /// The CPU and the system's clock.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn native() -> Self {
        static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
        Self { clock: || START.elapsed().as_secs_f64(), backend: Rc::new(crate::train::Cpu) }
    }

    /// The same with the GPU, if the experiment asks for it for work that it has to do. `auto` is the CPU here, so a part of the
    /// experiment that leaves the choice is given to that.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn native_for(experiment: &mut Experiment, has_model: bool) -> Result<Self> {
        let wishes = [experiment.backend, experiment.rollout_backend()];
        let trains = !has_model && experiment.model.form != crate::systems::Form::Exact;
        if !wishes[usize::from(!trains)..].contains(&BackendChoice::WebGpu) {
            return Ok(Self::native());
        }
        let [training, rollout] =
            wishes.map(|wish| if wish == BackendChoice::Auto { BackendChoice::Cpu } else { wish });
        (experiment.backend, experiment.rollout.backend) = (training, (rollout != training).then_some(rollout));
        #[cfg(feature = "gpu")]
        {
            if trains && experiment.model.goal.is_none() && experiment.data_file().is_none() {
                let refusal =
                    |cause| Error::field("backend", format!("{cause}; lower model.width, or set backend to cpu"));
                crate::gpu::Plan::new(&experiment.design().outline(&experiment.system.space())?).map_err(refusal)?;
            }
            Ok(Self { backend: Rc::new(crate::gpu::WebGpu::always(&Self::native_gpu()?)), ..Self::native() })
        }
        #[cfg(not(feature = "gpu"))]
        Err(Error::field(
            "backend",
            "this build has no WebGPU; set backend to auto or cpu, or install with --features gpu",
        ))
    }

    /// This machine's best adapter.
    #[cfg(all(feature = "gpu", not(target_arch = "wasm32")))]
    pub fn native_gpu() -> Result<Rc<crate::gpu::Gpu>> {
        static OPENING: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _one_at_a_time = OPENING.lock();
        let remedy = "install the GPU's Vulkan driver, or use the CPU";
        crate::train::block_on(crate::gpu::Gpu::shared(Self::native().clock))
            .map_err(|error| Error::Backend(format!("{error}; {remedy}")))
    }

    /// The backend to offer a job to.
    pub fn place(&self, choice: BackendChoice) -> Result<Placement> {
        if choice == BackendChoice::WebGpu && self.backend.name() != BackendName::WebGpu {
            return Err(Error::field("backend", "there is no WebGPU here; set backend to auto or cpu"));
        }
        let backend = if choice == BackendChoice::Cpu { self.backend.cpu() } else { self.backend.clone() };
        Ok(Placement { name: backend.name(), reason: None, backend, required: choice == BackendChoice::WebGpu })
    }
}

/// Where one job runs.
#[derive(Clone, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Placement {
    /// The backend's name.
    pub name: BackendName,
    /// Why the CPU took over, if it did.
    pub reason: Option<String>,
    #[serde(skip)]
    backend: Rc<dyn Backend>,
    #[serde(skip)]
    required: bool,
}

impl Placement {
    /// The backend.
    pub fn backend(&self) -> Rc<dyn Backend> {
        self.backend.clone()
    }

    /// Moves the job to the CPU after the backend has refused it, unless the experiment insists on that backend.
    pub fn refused(&mut self, error: Error) -> Result<()> {
        if self.required { Err(error) } else { self.failed(error) }
    }

    /// Moves the job to the CPU after its device has failed. Any other error is passed on.
    pub fn failed(&mut self, error: Error) -> Result<()> {
        match error {
            Error::Backend(reason) if self.name != BackendName::Cpu => {
                let backend = self.backend.cpu();
                *self = Self { name: BackendName::Cpu, reason: Some(reason), backend, required: false };
                Ok(())
            }
            error => Err(error),
        }
    }
}

/// Sizes the next slice of work from how long the last one took.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Units of work in the next slice.
    pub units: u32,
}

impl Pace {
    pub const START: Self = Self { units: 1 };

    /// After `done` units took `seconds`, where a slice should take `target`.
    pub fn adapt(&mut self, done: u32, seconds: f64, target: f64) {
        self.units = (f64::from(done) * (target / seconds.max(1e-9)).min(8.0)).clamp(1.0, 65_536.0) as u32;
    }
}
