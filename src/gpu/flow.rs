//! RK4 for many trajectories at once, in dispatches that are short enough for any watchdog.

use std::ops::Range;
use std::rc::Rc;

use cubecl::prelude::{CubeCount, CubeDim};

use super::device::{Buffer, Gpu, MAX_WORKGROUPS, WAITS, check_size, units};
use super::kernels::rk4::{HEADER, NO_FAULT, SINGULAR, UNRESOLVED, rk4};
use super::kernels::sites::forces::forces;
use super::kernels::sites::stages::{SCRATCH, UNITS, finish, stage};
use super::plan::Plan;
use crate::error::{Error, Result};
use crate::integrate::{Bounds, Flow, Integrator, Pending, Segment, Stop};
use crate::mechanics::State;
use crate::numeric::Precision;
use crate::train::FlowJob;

/// How long the work between two waits should last. Watchdogs allow about two seconds.
const DISPATCH_SECONDS: f64 = 0.05;
/// Steps before the first wait, when nothing is known of the device, and between any two.
const FIRST_STEPS: usize = 4;
const MAX_STEPS: f64 = 4096.0;

pub struct GpuFlow {
    gpu: Rc<Gpu>,
    plan: Plan,
    weights: Buffer,
    trajectories: Buffer,
    /// For a shared network: each path's stages, and the forces of its sites.
    scratch: Option<[Buffer; 2]>,
    count: usize,
    dt: f32,
    stops: Vec<Option<Stop>>,
    steps_per_wait: usize,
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
        let dof = plan.layout.dof;
        let stages = |start: &State| {
            start.q.iter().chain(&start.v).map(|&x| x as f32).chain(vec![0.0; (SCRATCH - 2) * dof]).collect::<Vec<_>>()
        };
        let scratch = plan.sharing.map(|sharing| {
            let pulls = sharing.forces(starts.len());
            check_size(pulls.max(SCRATCH * dof * starts.len()), "so many paths of so many bodies")?;
            Ok([gpu.upload(starts.iter().flat_map(stages).collect()), gpu.empty(pulls)])
        });
        Ok(Self {
            gpu: gpu.clone(),
            scratch: scratch.transpose()?,
            weights: gpu.upload(plan.block(&model.architecture, &model.weights)),
            trajectories: gpu.upload(starts.iter().flat_map(numbers).map(|x| x as f32).collect()),
            count: starts.len(),
            dt: stepping.dt as f32,
            stops: vec![None; starts.len()],
            steps_per_wait: FIRST_STEPS,
            plan,
        })
    }

    /// Queues these steps of a call: all in one dispatch, or for a shared network each in nine.
    fn enqueue(&self, output: &Buffer, steps: Range<usize>, stride: usize, records: usize) {
        let Self { gpu, plan, weights, trajectories, .. } = self;
        let (client, n, count, dt) = (&gpu.client, plan.layout, self.count, self.dt);
        let each_path = || CubeCount::Static(count as u32, 1, 1);
        let Some((sharing, [scratch, pulls])) = plan.sharing.zip(self.scratch.as_ref()) else {
            let ([a, b, c], dim) = ([weights, trajectories, output].map(Buffer::arg), CubeDim::new_1d(n.units as u32));
            let Range { start, end } = steps;
            return rk4::launch(client, each_path(), dim, a, b, c, dt, start, end, stride, records, plan.clone());
        };
        for step in steps {
            for number in 0..4 {
                let ((grid, dim), [a, b, c]) =
                    (units(count * sharing.sites, 1), [weights, scratch, pulls].map(Buffer::arg));
                forces::launch(client, grid, dim, a, b, c, 0, count, SCRATCH * n.dof, plan.clone(), sharing);
                let (grid, dim) = units(count * n.dof, 1);
                let [a, b, c, d] = [weights, pulls, trajectories, scratch].map(Buffer::arg);
                stage::launch(client, grid, dim, a, b, c, d, count, number, dt, n, sharing);
            }
            let ([a, b, c], dim) = ([trajectories, scratch, output].map(Buffer::arg), CubeDim::new_1d(UNITS as u32));
            finish::launch(client, each_path(), dim, a, b, c, dt, step, stride, records, n.dof);
        }
    }

    async fn run(&mut self, records: usize, stride: usize) -> Result<Vec<Segment>> {
        if records * stride == 0 {
            return Ok(self.stops.iter().map(|&stop| Segment { states: Vec::new(), stop }).collect());
        }
        let width = 2 * self.plan.layout.dof;
        let length = HEADER + records * width;
        check_size(length.saturating_mul(self.count), "the paths")?;
        let (output, mut first) = (self.gpu.empty(length * self.count), 0);
        while first < records * stride {
            let (started, last) = ((self.gpu.clock)(), (first + self.steps_per_wait).min(records * stride));
            self.enqueue(&output, first..last, stride, records);
            self.gpu.wait().await?;
            let target = DISPATCH_SECONDS + 0.5 * WAITS * self.gpu.latency;
            let growth = (target / ((self.gpu.clock)() - started)).min(4.0);
            self.steps_per_wait = ((last - first) as f64 * growth).clamp(1.0, MAX_STEPS) as usize;
            first = last;
        }
        let segment = |numbers: &[f32]| Segment {
            states: numbers[HEADER..]
                .iter()
                .take((numbers[1] as usize).saturating_mul(width))
                .map(|&x| x.into())
                .collect(),
            stop: stop(numbers[0] as u32),
        };
        let segments: Vec<Segment> = output.read().await?.chunks(length).map(segment).collect();
        self.stops = segments.iter().map(|segment| segment.stop).collect();
        Ok(segments)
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
