//! The GPU against the CPU. An invalid shader can give wrong numbers without any error, so each kernel must reproduce
//! a small result before its first use.

use std::rc::Rc;

use serde::Serialize;

use super::adam::AdamGroup;
use super::device::{Gpu, Work, units};
use super::flow::GpuFlow;
use super::kernels::draw::rows;
use super::objective::GpuObjective;
use super::plan::Plan;
use super::tables::Tables;
use crate::error::{Error, Result};
use crate::integrate::{Flow, Stepping};
use crate::mechanics::State;
use crate::model::{Architecture, Inertia, Model, Term};
use crate::numeric::Precision;
use crate::numeric::Real;
use crate::numeric::random::{Purpose, Stream};
use crate::train::{
    AdamJob, AdamState, BATCH, Backend, Cpu, CpuObjective, Draw, FlowJob, Objective, ObjectiveJob, Order, Samples,
    Schedule, Sums,
};

/// The self-check allows this relative error, plus this many times the CPU's own in f32. It looks for wrong kernels,
/// not for the last digit.
const TOLERANCE: f64 = 1e-3;
const ROUNDINGS: f64 = 30.0;
const CHECKED_SAMPLES: u32 = 16;
const CHECKED_STEPS: usize = 2;

/// How far a quantity lies from the CPU's in f64: the norm of the difference over the norm of the quantity.
#[derive(Clone, Debug, Serialize)]
pub struct Agreement {
    /// What is compared.
    pub quantity: &'static str,
    /// On the GPU. Infinite if that gave no number.
    pub gpu: f64,
    /// On the CPU in f32.
    pub cpu: f64,
}

impl Agreement {
    fn new(quantity: &'static str, [gpu, single, double]: [&[f64]; 3]) -> Self {
        let error = |values: &[f64]| {
            let difference: f64 = values.iter().zip(double).map(|(x, y)| (x - y).powi(2)).sum();
            let size: f64 = double.iter().map(|x| x * x).sum();
            let error = (difference / size.max(f64::MIN_POSITIVE)).sqrt();
            if values.len() == double.len() && !error.is_nan() { error } else { f64::INFINITY }
        };
        Self { quantity, gpu: error(gpu), cpu: error(single) }
    }

    /// Whether the self-check would pass it.
    pub fn holds(&self) -> bool {
        self.gpu <= TOLERANCE + ROUNDINGS * self.cpu
    }
}

fn widen(values: &[f32]) -> Vec<f64> {
    values.iter().map(|&x| x.into()).collect()
}

fn cpu_sums<T: Real>(job: &ObjectiveJob, weights: &[f32], draw: Draw, robust: f32, order: Order) -> Sums {
    let mut sums = Sums::default();
    CpuObjective::<T>::new(job.architecture, job.samples.clone()).sum(weights, draw, robust, order, &mut sums);
    sums
}

/// The samples of a draw. The CPU draws them in f32 whatever its precision.
pub async fn batch_agreement(gpu: &Gpu, samples: &Samples, draw: Draw) -> Result<Agreement> {
    let mut tables = Tables::default();
    let (draws, width) = (gpu.upload_words(&tables.add(samples)?.words(draw)), 3 * samples.dof);
    let (table, output) = (gpu.upload(tables.numbers), gpu.empty(draw.count as usize * width));
    let ((grid, dim), count) = (units(draw.count as usize * width, 1), draw.count as usize);
    rows::launch(&gpu.client, grid, dim, table.arg(), draws.arg(), output.arg(), 0, 0, count, 3, samples.dof);
    let expected = widen(&samples.rows_of(&draw));
    Ok(Agreement::new("batch", [&widen(&output.read().await?), &expected, &expected]))
}

/// The fast method's sums, up to `order`, with the robust scale at the draw's mean squared residual.
pub async fn objective_agreement(
    gpu: &Rc<Gpu>,
    job: &ObjectiveJob<'_>,
    weights: &[f32],
    draw: Draw,
    order: Order,
) -> Result<Vec<Agreement>> {
    let robust = cpu_sums::<f32>(job, weights, draw, f32::INFINITY, Order::Loss).mse as f32 * job.samples.dof as f32;
    let device = GpuObjective::new(gpu, job)?.evaluate(weights, draw, robust, order).await?;
    let [single, double] = [cpu_sums::<f32>, cpu_sums::<f64>].map(|sums| sums(job, weights, draw, robust, order));
    let all = [&device, &single, &double];
    Ok(vec![
        Agreement::new("robust loss", all.map(|sums| [sums.mse, sums.loss]).each_ref().map(|losses| &losses[..])),
        Agreement::new("robust gradient", all.map(|sums| &sums.gradient[..])),
        Agreement::new("Gauss–Newton matrix", all.map(|sums| &sums.curvature[..])),
    ])
}

/// The next `steps` Adam steps: their losses, and the changes in the first moment and in the weights.
pub async fn adam_agreement(gpu: &Rc<Gpu>, job: &AdamJob<'_>, steps: u32) -> Result<Vec<Agreement>> {
    // A group takes exactly the steps that end its schedule.
    let schedule = Schedule { steps: job.state.step + steps, ..job.schedule };
    let mut state = job.state.clone();
    let losses = AdamGroup::alone(gpu, &AdamJob { schedule, ..*job })?.advance(&mut [&mut state], steps).await?;
    let objective = ObjectiveJob { architecture: job.architecture, samples: job.samples };
    let [single, double] = [cpu_sums::<f32>, cpu_sums::<f64>].map(|sums| {
        let mut state = job.state.clone();
        let step = |_| {
            let draw = job.samples.draw(Purpose::Training, state.step, BATCH);
            let Sums { mse, gradient, .. } = sums(&objective, &state.weights, draw, f32::INFINITY, Order::Gradient);
            state.update(&gradient, schedule);
            mse
        };
        ((0..steps).map(step).collect::<Vec<f64>>(), state)
    });
    let all = [(widen(&losses[0]), state), single, double];
    let change = |quantity, part: fn(&AdamState) -> &[f32]| {
        let since =
            |state| part(state).iter().zip(part(job.state)).map(|(&x, &y)| f64::from(x) - f64::from(y)).collect();
        let changes: [Vec<f64>; 3] = all.each_ref().map(|(_, state)| since(state));
        Agreement::new(quantity, changes.each_ref().map(Vec::as_slice))
    };
    Ok(vec![
        Agreement::new("loss", all.each_ref().map(|(losses, _)| &losses[..])),
        change("gradient", |state| &state.first_moment),
        change("Adam update", |state| &state.weights),
    ])
}

/// The changes in position and in velocity since each start, over `steps` steps or as many as the CPU can take. They
/// stand apart because a wrong force hardly shows in the positions.
pub async fn flow_agreement(gpu: &Rc<Gpu>, job: &FlowJob<'_>, steps: usize) -> Result<Vec<Agreement>> {
    let on_cpu = async |precision| {
        Cpu.flow(FlowJob { stepping: Stepping { precision, ..job.stepping }, ..*job }).await?.advance(steps, 1).await
    };
    let device = GpuFlow::new(gpu, job)?.advance(steps, 1).await?;
    let all = [device, on_cpu(Precision::F32).await?, on_cpu(Precision::F64).await?];
    let change = |quantity, half: usize| {
        let changes = all.each_ref().map(|segments| {
            let mut changes = Vec::new();
            for (index, State { q, v }) in job.starts.iter().enumerate() {
                let common = all[1][index].states.len().min(all[2][index].states.len());
                for values in segments[index].states.chunks(q.len()).take(common / q.len()).skip(half).step_by(2) {
                    changes.extend(values.iter().zip([q, v][half]).map(|(x, origin)| x - origin));
                }
            }
            changes
        });
        Agreement::new(quantity, changes.each_ref().map(Vec::as_slice))
    };
    Ok(vec![change("position", 0), change("velocity", 1)])
}

/// A model with the same plan and a mass matrix far from singular, which the paper's initial weights often lack.
pub fn probe(architecture: &Architecture) -> Model {
    let mut architecture = architecture.clone();
    if architecture.kinetic.is_empty() {
        let coordinates = (0..architecture.space.dof()).collect();
        architecture.kinetic.push(Inertia { coordinates, mass: 1.0, learned: false });
    }
    let (mut weights, output) = (Vec::new(), 0.03 / (architecture.terms.len() as f64).sqrt());
    for (index, shape) in (0..).zip(architecture.terms.iter().map(Term::shape)) {
        let [first, second] = [shape.inputs, shape.width].map(|fan_in| 1.0 / (fan_in as f64).sqrt());
        weights.extend(shape.random_weights([first, second, output], &mut Stream::new(0, Purpose::Weights, index)));
    }
    weights.resize(architecture.weight_count(), 0.1);
    Model { architecture, weights }
}

impl Gpu {
    /// Runs `compare` unless these kernels have passed before. A device that has failed once is not tried again.
    async fn check(
        &self,
        work: Work,
        architecture: &Architecture,
        compare: impl Future<Output = Result<Vec<Agreement>>>,
    ) -> Result<()> {
        if let Some(failure) = self.failure.get() {
            return Err(failure.clone());
        }
        let key = (work, Plan::new(architecture)?);
        if self.trusted.borrow().contains(&key) {
            return Ok(());
        }
        if let Some(wrong) = compare.await?.iter().find(|found| !found.holds()) {
            let reason = format!("the GPU failed its self-check (its {} is not the CPU's)", wrong.quantity);
            return Err(self.failure.get_or_init(|| Error::Backend(reason)).clone());
        }
        self.trusted.borrow_mut().insert(key);
        Ok(())
    }

    /// The self-check of the paper's method.
    pub async fn check_adam(self: &Rc<Self>, job: &AdamJob<'_>) -> Result<()> {
        let compare = async {
            let Model { architecture, weights } = &probe(job.architecture);
            // Moments that are already there make the update a smooth function of the gradient. The second step is
            // the first to read what the update wrote.
            let state = &AdamState { second_moment: vec![1.0; weights.len()], ..AdamState::new(weights.clone()) };
            let schedule = Schedule { learning_rate: 0.01, ..job.schedule };
            adam_agreement(self, &AdamJob { architecture, samples: job.samples, schedule, state }, 2).await
        };
        self.check(Work::Adam, job.architecture, compare).await
    }

    /// The self-check of the fast method.
    pub(super) async fn check_objective(self: &Rc<Self>, job: &ObjectiveJob<'_>) -> Result<()> {
        let compare = async {
            let Model { architecture, weights } = &probe(job.architecture);
            let draw = Draw { jitter: 1.0, ..job.samples.draw(Purpose::Test, 0, CHECKED_SAMPLES) };
            objective_agreement(self, &ObjectiveJob { architecture, ..*job }, weights, draw, Order::Curvature).await
        };
        self.check(Work::Objective, job.architecture, compare).await
    }

    /// The self-check of RK4.
    pub(super) async fn check_flow(self: &Rc<Self>, job: &FlowJob<'_>) -> Result<()> {
        let compare = async {
            let job = FlowJob { model: &probe(&job.model.architecture), starts: &job.starts[..1], ..*job };
            flow_agreement(self, &job, CHECKED_STEPS).await
        };
        self.check(Work::Flow, &job.model.architecture, compare).await
    }
}
