//! How fast the two backends are on this device, and how well they agree.

use std::rc::Rc;

use super::timed::Timed;
use super::{Experiment, SavedModel, nearby_start};
use crate::error::{Result, check_range};
use crate::gpu::{self, Agreement, Gpu, WebGpu};
use crate::integrate::{Integrator, Stepping};
use crate::mechanics::State;
use crate::model::Model;
use crate::numeric::Precision;
use crate::numeric::random::Purpose;
use crate::train::{
    AdamJob, AdamState, BATCH, Backend, Cpu, Draw, FlowJob, Method, ObjectiveJob, Order, Samples, Schedule,
};

/// The jobs of an experiment.
pub struct Subject {
    experiment: Experiment,
    samples: Rc<Samples>,
    model: Model,
    /// The same at the rollout's size.
    rolled: Model,
    state: AdamState,
    starts: Vec<State>,
}

impl Subject {
    /// For `count` networks or paths. Without a model, it has one of the experiment's shape with random weights and a sound mass matrix.
    pub fn new(mut experiment: Experiment, model: Option<SavedModel>, count: u32) -> Result<Self> {
        check_range("count", count.into(), 1.0, 4096.0)?;
        let given = model.map(|saved| saved.adopt(&mut experiment)).transpose()?;
        let samples = Rc::new(experiment.sampler(Purpose::Starts).finish()?);
        let (space, seed, start) = (experiment.system.space(), experiment.training.seed, experiment.rollout_start()?);
        let untrained = || experiment.design().build(&space, &samples.calibration_states(), seed);
        let model = given.map_or_else(|| untrained().map(|model| gpu::probe(&model.architecture)), Ok)?;
        let rolled = model.on(&experiment.rollout_system()?.space())?;
        let starts = (1..=count).map(|index| nearby_start(&start, seed, index, 1e-3)).collect();
        Ok(Self { state: AdamState::new(model.weights.clone()), experiment, samples, model, rolled, starts })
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
        FlowJob { model: &self.rolled, starts: &self.starts, stepping, steps: rollout.steps() }
    }

    /// On a batch, on an Adam step, on a rollout of 100 steps, and for the fast method on that method's sums.
    pub async fn agreement(&self, gpu: &Rc<Gpu>) -> Result<Vec<Agreement>> {
        let draw = self.samples.draw(Purpose::Training, 0, BATCH);
        let mut agreements = vec![gpu::batch_agreement(gpu, &self.samples, draw).await?];
        // In mid-training the moments are there, and a huge learning rate lifts the update above the weights' rounding.
        let mut state = self.state.clone();
        let at_rate = |learning_rate| Schedule { learning_rate, steps: u32::MAX };
        Cpu.adam(AdamJob { schedule: at_rate(0.0), ..self.adam() }).await?.advance(&mut state, 10).await?;
        let job = AdamJob { schedule: at_rate(100.0), state: &state, ..self.adam() };
        agreements.extend(gpu::adam_agreement(gpu, &job, 1).await?);
        agreements.extend(gpu::flow_agreement(gpu, &self.flow(), 100).await?);
        if self.experiment.training.method == Method::Fast {
            let (job, draw) = (self.objective(), Draw { jitter: 1.0, ..draw });
            agreements.extend(gpu::objective_agreement(gpu, &job, &self.model.weights, draw, Order::Curvature).await?);
        }
        Ok(agreements)
    }

    /// The seconds of one unit of work: on this GPU, or else on one core.
    pub async fn seconds(&self, work: Timed, gpu: Option<&Rc<Gpu>>, clock: fn() -> f64) -> Result<f64> {
        let (own, count) = (gpu.map(WebGpu::always), self.starts.len());
        let backend = own.as_ref().map_or(&Cpu as &dyn Backend, |own| own);
        match (work, gpu) {
            (Timed::Adam, Some(gpu)) => gpu::group_seconds(gpu, &self.adam(), count).await,
            (Timed::Adam, None) => Ok(count as f64 * gpu::adam_seconds(backend, &self.adam(), clock).await?),
            (Timed::Objective, _) => gpu::objective_seconds(backend, &self.objective(), clock).await,
            (Timed::Flow, _) => gpu::flow_seconds(backend, &self.flow(), clock).await,
        }
    }
}
