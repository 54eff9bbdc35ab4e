//! How fast the two backends are on this device, and how well they agree.

use std::rc::Rc;

use serde::Deserialize;

use super::device;
use crate::data::{Draw, Samples};
use crate::error::{Result, check_range};
use crate::experiment::{Experiment, nearby_start};
use crate::gpu::{self, WebGpu};
use crate::integrate::{Integrator, Stepping};
use crate::mechanics::State;
use crate::model::{Model, Precision};
use crate::numeric::random::Purpose;
use crate::train::{
    AdamJob, AdamState, BATCH, Backend, BackendName, Cpu, FlowJob, Method, ObjectiveJob, Order, Schedule,
};
use crate::web::message::{Reply, Request};
use crate::web::requests::clock;

/// The jobs of `{ experiment, model? }`. Without a model, they are those of the experiment's untrained one.
struct Subject {
    experiment: Experiment,
    samples: Rc<Samples>,
    model: Model,
    state: AdamState,
    starts: Vec<State>,
}

impl Subject {
    fn new(request: &Request, paths: u32) -> Result<Self> {
        let mut experiment = request.experiment()?;
        let given = request.model()?.map(|saved| saved.adopt(&mut experiment)).transpose()?;
        let samples = Rc::new(experiment.sampler(Purpose::Starts).finish()?);
        let (system, seed) = (experiment.system.system(), experiment.training.seed);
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

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Work {
    /// An Adam step of `count` networks.
    Adam,
    /// The sums for an iteration of the fast method.
    Objective,
    /// An RK4 step of `count` paths.
    Flow,
}

/// `{ experiment, model?, backend, work, count }` gives the `seconds` of that work.
pub async fn speed(request: &Request) -> Result<Reply> {
    let (work, count) = (request.json("work")?, request.json::<u32>("count")?);
    check_range("count", count.into(), 1.0, 4096.0)?;
    let subject = Subject::new(request, count)?;
    let gpu = if request.json::<BackendName>("backend")? == BackendName::Cpu { None } else { Some(device().await?) };
    let own = gpu.as_ref().map(WebGpu::always);
    let backend = own.as_ref().map_or(&Cpu as &dyn Backend, |own| own);
    let seconds = match (work, &gpu) {
        (Work::Adam, Some(gpu)) => gpu::group_seconds(gpu, &subject.adam(), count as usize).await?,
        (Work::Adam, None) => f64::from(count) * gpu::adam_seconds(backend, &subject.adam(), clock).await?,
        (Work::Objective, _) => gpu::objective_seconds(backend, &subject.objective(), clock).await?,
        (Work::Flow, _) => gpu::flow_seconds(backend, &subject.flow(), clock).await?,
    };
    Ok(Reply::default().with("seconds", seconds))
}

/// `{ experiment, model }` gives `agreements`: on a batch, on an Adam step, on a rollout of 100 steps, and for a model
/// of the fast method on that method's sums.
pub async fn agreement(request: &Request) -> Result<Reply> {
    let (subject, gpu) = (Subject::new(request, 1)?, device().await?);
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
    Ok(Reply::default().json("agreements", &agreements))
}
