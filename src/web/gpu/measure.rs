//! How fast the two backends are on this device, and how well they agree.

use std::rc::Rc;

use serde_json::json;

use super::device::device;
use crate::error::{Result, check_range};
use crate::experiment::{Experiment, nearby_start};
use crate::gpu::{self, WebGpu};
use crate::integrate::{Integrator, Stepping};
use crate::mechanics::State;
use crate::model::Model;
use crate::numeric::Precision;
use crate::numeric::random::Purpose;
use crate::train::{
    AdamJob, AdamState, BATCH, Backend, BackendName, Cpu, Draw, FlowJob, Method, ObjectiveJob, Order, Samples, Schedule,
};
use crate::web::gpu_messages::{Agreements, Speed, SpeedRequest, Timed};
use crate::web::message::{Bytes, Document, Json, OfModel};
use crate::web::requests::clock;

/// The jobs of an experiment. Without a model, they are those of the experiment's untrained one.
struct Subject {
    experiment: Experiment,
    samples: Rc<Samples>,
    model: Model,
    state: AdamState,
    starts: Vec<State>,
}

impl Subject {
    fn new(experiment: Document, model: Option<Bytes>, paths: u32) -> Result<Self> {
        let mut experiment = experiment.experiment()?;
        let given = model.map(|bytes| bytes.model()?.adopt(&mut experiment)).transpose()?;
        let samples = Rc::new(experiment.sampler(Purpose::Starts).finish()?);
        let (system, seed) = (experiment.system.true_system()?, experiment.training.seed);
        let untrained = || experiment.design().build(&system.space(), &samples.calibration_states(), seed);
        let model = given.map_or_else(untrained, Ok)?;
        let starts = (1..=paths).map(|index| nearby_start(&system.start(), seed, index, 1e-3)).collect();
        Ok(Self { state: AdamState::new(model.weights.clone()), experiment, samples, model, starts })
    }

    fn adam(&self) -> AdamJob<'_> {
        let (architecture, schedule) = (&self.model.architecture, self.experiment.schedule());
        AdamJob { architecture, samples: &self.samples, schedule, state: &self.state }
    }

    fn objective(&self) -> ObjectiveJob<'_> {
        ObjectiveJob { architecture: &self.model.architecture, samples: &self.samples }
    }

    fn flow(&self) -> FlowJob<'_> {
        let rollout = &self.experiment.rollout;
        let stepping = Stepping { integrator: Integrator::Rk4, precision: Precision::F32, dt: rollout.dt };
        FlowJob { model: &self.model, starts: &self.starts, stepping, steps: rollout.steps() }
    }
}

pub async fn speed(SpeedRequest { experiment, model, backend, work, count }: SpeedRequest) -> Result<Speed> {
    check_range("count", count.into(), 1.0, 4096.0)?;
    let subject = Subject::new(experiment, model, count)?;
    let gpu = if backend == BackendName::Cpu { None } else { Some(device().await?) };
    let own = gpu.as_ref().map(WebGpu::always);
    let backend = own.as_ref().map_or(&Cpu as &dyn Backend, |own| own);
    let seconds = match (work, &gpu) {
        (Timed::Adam, Some(gpu)) => gpu::group_seconds(gpu, &subject.adam(), count as usize).await?,
        (Timed::Adam, None) => f64::from(count) * gpu::adam_seconds(backend, &subject.adam(), clock).await?,
        (Timed::Objective, _) => gpu::objective_seconds(backend, &subject.objective(), clock).await?,
        (Timed::Flow, _) => gpu::flow_seconds(backend, &subject.flow(), clock).await?,
    };
    Ok(Speed { seconds })
}

/// On a batch, on an Adam step, on a rollout of 100 steps, and for a model of the fast method on that method's sums.
pub async fn agreement(OfModel { experiment, model }: OfModel) -> Result<Agreements> {
    let (subject, gpu) = (Subject::new(experiment, Some(model), 1)?, device().await?);
    let draw = subject.samples.draw(Purpose::Training, 0, BATCH);
    let mut agreements = vec![gpu::batch_agreement(&gpu, &subject.samples, draw).await?];
    // In mid-training the moments are there, and a huge learning rate lifts the update above the weights' rounding.
    let mut state = subject.state.clone();
    let at_rate = |learning_rate| Schedule { learning_rate, steps: u32::MAX };
    Cpu.adam(AdamJob { schedule: at_rate(0.0), ..subject.adam() }).await?.advance(&mut state, 10).await?;
    let job = AdamJob { schedule: at_rate(100.0), state: &state, ..subject.adam() };
    agreements.extend(gpu::adam_agreement(&gpu, &job, 1).await?);
    agreements.extend(gpu::flow_agreement(&gpu, &subject.flow(), 100).await?);
    if subject.experiment.training.method == Method::Fast {
        let (job, draw) = (subject.objective(), Draw { jitter: 1.0, ..draw });
        agreements.extend(gpu::objective_agreement(&gpu, &job, &subject.model.weights, draw, Order::Curvature).await?);
    }
    Ok(Agreements { agreements: Json(json!(agreements)) })
}
