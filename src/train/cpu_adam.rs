//! The paper's method on the CPU.

use std::rc::Rc;

use super::{AdamDevice, AdamJob, AdamState, BATCH, CpuObjective, Order, Samples, Schedule, Sums};
use crate::integrate::Pending;
use crate::numeric::random::Purpose;

pub struct CpuAdam {
    objective: CpuObjective<f32>,
    samples: Rc<Samples>,
    schedule: Schedule,
    sums: Sums,
}

impl CpuAdam {
    pub fn new(job: &AdamJob) -> Self {
        let objective = CpuObjective::new(job.architecture, job.samples.clone());
        Self { objective, samples: job.samples.clone(), schedule: job.schedule, sums: Sums::default() }
    }

    fn step(&mut self, state: &mut AdamState) -> f32 {
        let draw = self.samples.draw(Purpose::Training, state.step, BATCH);
        self.objective.sum(&state.weights, draw, f32::INFINITY, Order::Gradient, &mut self.sums);
        state.update(&self.sums.gradient, self.schedule);
        self.sums.mse as f32
    }
}

impl AdamDevice for CpuAdam {
    fn advance<'a>(&'a mut self, state: &'a mut AdamState, steps: u32) -> Pending<'a, Vec<f32>> {
        Box::pin(async move { Ok((0..steps).map(|_| self.step(state)).collect()) })
    }
}
