//! The fast method's sums. Per-sample Jacobians stay on the device; one small buffer comes back.

use std::rc::Rc;

use super::device::{Buffer, Gpu, MAX_WORKGROUPS, check_size, units};
use super::kernels::sums::{gradient, gram, jacobian};
use super::plan::Plan;
use super::records::{Records, Request, components};
use super::tables::{Source, Tables};
use crate::error::Result;
use crate::integrate::Pending;
use crate::model::Architecture;
use crate::train::{Draw, Objective, ObjectiveJob, Order, Sums};

/// The gradient is summed in this many shares, which keeps the device busy and the rounding small.
const SHARES: usize = 32;
/// A chunk of samples has at most this many numbers in its records or its Jacobian, and this many products in `JᵀJ`.
const CHUNK_NUMBERS: usize = 1 << 23;
const CHUNK_PRODUCTS: usize = 1 << 30;

pub struct GpuObjective {
    gpu: Rc<Gpu>,
    plan: Plan,
    architecture: Architecture,
    table: Buffer,
    source: Source,
    /// What is to be computed along with the next call.
    expected: Vec<Question>,
    /// What was, with the weights that it is of.
    ready: Option<(Vec<f32>, Vec<Question>, Vec<Sums>)>,
}

/// A draw, how much is wanted of it, and the robust scale.
type Question = (Draw, Order, f32);

fn questions(draws: &[(Draw, Order)], robust: f32) -> Vec<Question> {
    draws.iter().map(|&(draw, order)| (draw, order, robust)).collect()
}

impl GpuObjective {
    pub fn new(gpu: &Rc<Gpu>, job: &ObjectiveJob) -> Result<Self> {
        let (plan, mut tables) = (Plan::new(job.architecture)?, Tables::default());
        let source = tables.add(job.samples)?;
        let table = gpu.upload(tables.numbers);
        let architecture = job.architecture.clone();
        Ok(Self { gpu: gpu.clone(), plan, architecture, table, source, expected: Vec::new(), ready: None })
    }

    /// The length of one draw's sums: `[share][gradient, mse, loss]`, and then the lower triangle of `JᵀJ`.
    fn length(&self, order: Order) -> usize {
        let size = self.plan.layout.weights;
        SHARES * (size + 2) + if order == Order::Curvature { size.saturating_mul(size + 1) / 2 } else { 0 }
    }

    /// Queues the kernels that write a draw's sums to `sums[start..]`.
    fn enqueue(&self, block: &Buffer, (draw, order, robust): Question, sums: &Buffer, start: usize) -> Result<()> {
        let (Self { gpu, plan, table, .. }, n) = (self, self.plan.layout);
        let (components, shares) = (components(plan, order), self.length(Order::Loss));
        let (least, triangle) = (if order == Order::Loss { n.weights } else { 0 }, self.length(order) - shares);

        let fitting = CHUNK_NUMBERS / Records::size(plan, order).max(components * n.weights);
        let short = CHUNK_PRODUCTS / components.saturating_mul(triangle).max(1);
        let chunk = fitting.min(short).min(MAX_WORKGROUPS / (1 + components)).min(draw.count as usize).max(1);
        let (draws, records) = (&gpu.upload_words(&self.source.words(draw)), Records::new(gpu, plan, chunk, order)?);
        let matrix = gpu.empty((chunk * components * n.weights).max(1));

        for first in (0..draw.count).step_by(chunk) {
            let (count, fresh) = (chunk.min((draw.count - first) as usize), u32::from(first == 0));
            let request =
                Request { blocks: block, stride: 0, networks: 1, table, draws, later: 0, first, count, robust, order };
            records.write(gpu, plan, request);
            let ((grid, dim), summed) = (units(n.weights + 2 - least, SHARES), count * n.shares);
            let [a, b] = [&records.jets, sums].map(Buffer::arg);
            gradient::launch(&gpu.client, grid, dim, a, b, summed, start, least, fresh, plan.clone());
            if components > 0 {
                let rows = count * components;
                let (grid, dim) = units(n.weights, rows);
                jacobian::launch(&gpu.client, grid, dim, records.jets.arg(), matrix.arg(), summed, plan.clone());
                let (grid, dim) = units(n.weights, n.weights);
                gram::launch(&gpu.client, grid, dim, matrix.arg(), sums.arg(), rows, n.weights, start + shares, fresh);
            }
        }
        Ok(())
    }

    /// Answers them all with one read-back.
    async fn answer(&self, weights: &[f32], questions: &[Question]) -> Result<Vec<Sums>> {
        let mut starts = vec![0_usize];
        for (i, &(_, order, _)) in questions.iter().enumerate() {
            starts.push(starts[i].saturating_add(self.length(order)));
        }
        let length = starts[questions.len()].max(1);
        check_size(length, "the Gauss–Newton matrix")?;
        let (block, sums) = (self.gpu.upload(self.plan.block(&self.architecture, weights)), self.gpu.empty(length));
        questions.iter().zip(&starts).try_for_each(|(&own, &start)| self.enqueue(&block, own, &sums, start))?;
        let numbers = sums.read().await?;
        Ok(questions.iter().zip(starts).map(|(&own, start)| self.unpack(&numbers[start..], own)).collect())
    }

    /// The means over a draw, from its part of the buffer.
    fn unpack(&self, numbers: &[f32], (draw, order, _): Question) -> Sums {
        let (size, terms) = (self.plan.layout.weights, f64::from(draw.count) * self.plan.layout.dof as f64);
        let (shares, triangle) = numbers.split_at(self.length(Order::Loss));
        let mean = |offset: usize| shares.chunks(size + 2).map(|share| f64::from(share[offset])).sum::<f64>() / terms;
        let mut sums = Sums { mse: mean(size), loss: mean(size + 1), ..Sums::default() };
        if order >= Order::Gradient {
            sums.gradient = (0..size).map(|offset| 2.0 * mean(offset)).collect();
        }
        if order == Order::Curvature {
            sums.curvature = vec![0.0; size * size];
            let lower = (0..size).flat_map(|i| i * size..=i * size + i);
            lower.zip(triangle).for_each(|(index, &sum)| sums.curvature[index] = 2.0 * f64::from(sum) / terms);
        }
        sums
    }
}

impl Objective for GpuObjective {
    fn evaluate<'a>(&'a mut self, weights: &'a [f32], draw: Draw, robust: f32, order: Order) -> Pending<'a, Sums> {
        Box::pin(async move { Ok(self.evaluate_all(weights, &[(draw, order)], robust).await?.swap_remove(0)) })
    }

    fn evaluate_all<'a>(
        &'a mut self,
        weights: &'a [f32],
        draws: &'a [(Draw, Order)],
        robust: f32,
    ) -> Pending<'a, Vec<Sums>> {
        Box::pin(async move {
            let (asked, expected) = (questions(draws, robust), std::mem::take(&mut self.expected));
            if let Some((_, _, sums)) = self.ready.take().filter(|ready| ready.0 == weights && ready.1 == asked) {
                return Ok(sums);
            }
            let mut sums = self.answer(weights, &[&asked[..], &expected].concat()).await?;
            self.ready = Some((weights.to_vec(), expected, sums.split_off(asked.len())));
            Ok(sums)
        })
    }

    fn expect(&mut self, draws: &[(Draw, Order)], robust: f32) {
        self.expected = questions(draws, robust);
    }
}
