//! RK4 for many trajectories at once, in dispatches that are short enough for any watchdog.

use std::rc::Rc;

use super::device::{Buffer, Gpu, MAX_WORKGROUPS, WAITS, check_size, workgroups};
use super::kernels::rk4::{HEADER, NO_FAULT, SINGULAR, UNRESOLVED, rk4};
use super::plan::Plan;
use crate::error::{Error, Result};
use crate::integrate::{Bounds, Flow, Integrator, Pending, Segment, Stop};
use crate::mechanics::State;
use crate::numeric::Precision;
use crate::train::FlowJob;

/// How long a dispatch should last. Watchdogs allow about two seconds.
const DISPATCH_SECONDS: f64 = 0.05;
/// Steps in the first dispatch, before anything is known of the device, and in any dispatch.
const FIRST_STEPS: usize = 4;
const MAX_STEPS: f64 = 4096.0;

pub struct GpuFlow {
    gpu: Rc<Gpu>,
    plan: Plan,
    weights: Buffer,
    trajectories: Buffer,
    count: usize,
    dt: f32,
    steps_per_dispatch: usize,
}

impl GpuFlow {
    pub fn new(gpu: &Rc<Gpu>, job: &FlowJob) -> Result<Self> {
        let FlowJob { model, starts, stepping, .. } = *job;
        if (stepping.integrator, stepping.precision) != (Integrator::Rk4, Precision::F32) {
            return Err(Error::Backend("WebGPU integrates only by RK4 in f32".into()));
        }
        if !(1..=MAX_WORKGROUPS).contains(&starts.len()) {
            return Err(Error::Backend(format!("WebGPU integrates 1 to {MAX_WORKGROUPS} paths at once")));
        }
        let plan = Plan::new(&model.architecture)?;
        let numbers = |start: &State| {
            let bounds = Bounds::around(start);
            [&start.q[..], &start.v, &[bounds.q, bounds.v, 0.0, NO_FAULT.into()]].concat()
        };
        Ok(Self {
            gpu: gpu.clone(),
            weights: gpu.upload(plan.block(&model.architecture, &model.weights)),
            trajectories: gpu.upload(starts.iter().flat_map(numbers).map(|x| x as f32).collect()),
            count: starts.len(),
            dt: stepping.dt as f32,
            steps_per_dispatch: FIRST_STEPS,
            plan,
        })
    }

    async fn run(&mut self, records: usize, stride: usize) -> Result<Vec<Segment>> {
        let width = 2 * self.plan.layout.dof;
        let length = HEADER + records * width;
        check_size(length.saturating_mul(self.count), "the paths")?;
        let (output, mut first) = (self.gpu.empty(length * self.count), 0);
        // Even with no step to take, one dispatch writes the header.
        loop {
            let (started, last) = ((self.gpu.clock)(), (first + self.steps_per_dispatch).min(records * stride));
            let (count, dim) = workgroups(&self.plan, self.count, 1);
            let ([a, b, c], plan) = ([&self.weights, &self.trajectories, &output].map(Buffer::arg), self.plan.clone());
            rk4::launch(&self.gpu.client, count, dim, a, b, c, self.dt, first, last, stride, records, plan);
            self.gpu.wait().await?;
            let target = DISPATCH_SECONDS + 0.5 * WAITS * self.gpu.latency;
            let growth = (target / ((self.gpu.clock)() - started)).min(4.0);
            self.steps_per_dispatch = ((last - first) as f64 * growth).clamp(1.0, MAX_STEPS) as usize;
            first = last;
            if first == records * stride {
                break;
            }
        }
        let segment = |numbers: &[f32]| Segment {
            states: numbers[HEADER..]
                .iter()
                .take((numbers[1] as usize).saturating_mul(width))
                .map(|&x| x.into())
                .collect(),
            stop: stop(numbers[0] as u32),
        };
        Ok(output.read().await?.chunks(length).map(segment).collect())
    }
}

fn stop(fault: u32) -> Option<Stop> {
    (fault != NO_FAULT).then_some(match fault % 4 {
        SINGULAR => Stop::Singular,
        UNRESOLVED => Stop::Unresolved,
        _ => Stop::Diverged,
    })
}

impl Flow for GpuFlow {
    fn advance(&mut self, records: usize, stride: usize) -> Pending<'_, Vec<Segment>> {
        Box::pin(self.run(records, stride))
    }
}
