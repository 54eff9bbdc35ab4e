//! The fast method's sums. Per-sample Jacobians stay on the device; one small buffer comes back.

use std::rc::Rc;

use super::device::{Buffer, Gpu, MAX_WORKGROUPS, check_size, units, workgroups};
use super::kernels::sample::sample;
use super::kernels::sums::{gradient, gram, jacobian};
use super::plan::Plan;
use super::tables::{Source, Tables};
use crate::error::Result;
use crate::integrate::Pending;
use crate::model::Architecture;
use crate::train::{Draw, Objective, ObjectiveJob, Order, Sums};

/// The gradient is summed in this many shares, which keeps the device busy and the rounding small.
const SHARES: usize = 32;
/// A chunk of samples has at most this many numbers in its records or its Jacobian, and this many products in `JᵀJ`.
const CHUNK_NUMBERS: usize = 1 << 22;
const CHUNK_PRODUCTS: usize = 1 << 29;

pub struct GpuObjective {
    gpu: Rc<Gpu>,
    plan: Plan,
    architecture: Architecture,
    table: Buffer,
    source: Source,
}

impl GpuObjective {
    pub fn new(gpu: &Rc<Gpu>, job: &ObjectiveJob) -> Result<Self> {
        let (plan, mut tables) = (Plan::new(job.architecture)?, Tables::default());
        let source = tables.add(job.samples)?;
        let table = gpu.upload(tables.numbers);
        Ok(Self { gpu: gpu.clone(), plan, architecture: job.architecture.clone(), table, source })
    }

    /// The length of one draw's sums: `[share][gradient, mse, loss]`, and then the lower triangle of `JᵀJ`.
    fn length(&self, order: Order) -> usize {
        let size = self.plan.layout.weights;
        SHARES * (size + 2) + if order == Order::Curvature { size.saturating_mul(size + 1) / 2 } else { 0 }
    }

    /// Queues the kernels that write a draw's sums to `sums[start..]`.
    fn enqueue(&self, block: &Buffer, (draw, order): (Draw, Order), robust: f32, sums: &Buffer, start: usize) {
        let (Self { gpu, plan, table, .. }, n) = (self, self.plan.layout);
        let (components, shares) = (if order == Order::Curvature { n.dof } else { 0 }, self.length(Order::Loss));
        let (passes, least) = if order == Order::Loss { (0, n.weights) } else { (1 + components, 0) };
        let triangle = self.length(order) - shares;

        let record = 4 * n.record.length * (1 + components);
        let fitting = CHUNK_NUMBERS / record.max(components * n.weights);
        let short = CHUNK_PRODUCTS / (components * triangle).max(1);
        let chunk = fitting.min(short).min(MAX_WORKGROUPS / (1 + components)).min(draw.count as usize).max(1);
        let draws = gpu.upload_words(&self.source.words(draw));
        let [records, matrix] =
            [chunk * record, (chunk * components * n.weights).max(1)].map(|length| gpu.empty(length));

        for first in (0..draw.count).step_by(chunk) {
            let (samples, fresh) = (chunk.min((draw.count - first) as usize), u32::from(first == 0));
            let (count, dim) = workgroups(plan, samples, 1);
            let [a, b, c, d] = [block, table, &draws, &records].map(Buffer::arg);
            sample::launch(&gpu.client, count, dim, a, b, c, d, 0, 0, first, passes, 1.0 / robust, plan.clone());
            let (count, dim) = units(n.weights + 2 - least, SHARES);
            gradient::launch(&gpu.client, count, dim, records.arg(), sums.arg(), samples, start, least, fresh, n);
            if components > 0 {
                let rows = samples * components;
                let (count, dim) = units(n.weights, rows);
                jacobian::launch(&gpu.client, count, dim, records.arg(), matrix.arg(), samples, n);
                let (count, dim) = units(n.weights, n.weights);
                gram::launch(&gpu.client, count, dim, matrix.arg(), sums.arg(), rows, n.weights, start + shares, fresh);
            }
        }
    }

    /// The means over a draw, from its part of the buffer.
    fn unpack(&self, numbers: &[f32], (draw, order): (Draw, Order)) -> Sums {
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
            let mut starts = vec![0_usize];
            for (i, &(_, order)) in draws.iter().enumerate() {
                starts.push(starts[i].saturating_add(self.length(order)));
            }
            let length = starts[draws.len()].max(1);
            check_size(length, "the Gauss–Newton matrix")?;
            let (block, sums) = (self.gpu.upload(self.plan.block(&self.architecture, weights)), self.gpu.empty(length));
            draws.iter().zip(&starts).for_each(|(&draw, &start)| self.enqueue(&block, draw, robust, &sums, start));
            let numbers = sums.read().await?;
            Ok(draws.iter().zip(starts).map(|(&draw, start)| self.unpack(&numbers[start..], draw)).collect())
        })
    }
}
