//! The CPU as one member of a crew: the fast method's sums are shared out in the chunks that they have on one core.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::objective::{Chunk, chunks};
use super::{
    AdamDevice, AdamJob, Backend, BackendName, Cpu, CpuObjective, Draw, FlowJob, Objective, ObjectiveJob, Order, Sums,
};
use crate::crew::{Crew, fingerprint};
use crate::integrate::{Flow, Pending};

/// The backend. An Adam step is a single chunk and a path is one step after another, so those stay on one core.
#[derive(Clone)]
pub struct Crewed(pub Crew);

impl Backend for Crewed {
    fn name(&self) -> BackendName {
        BackendName::Cpu
    }

    fn cpu(&self) -> Rc<dyn Backend> {
        Rc::new(self.clone())
    }

    fn crew(&self) -> Crew {
        self.0.clone()
    }

    fn slice_seconds(&self) -> f64 {
        Cpu.slice_seconds()
    }

    fn adam<'a>(&'a self, job: AdamJob<'a>) -> Pending<'a, Box<dyn AdamDevice>> {
        Cpu.adam(job)
    }

    fn objective<'a>(&'a self, job: ObjectiveJob<'a>) -> Pending<'a, Box<dyn Objective>> {
        let (own, crew) = (CpuObjective::new(job.architecture, job.samples.clone()), self.0.clone());
        Box::pin(async move { Ok(Box::new(Shared { own, crew }) as _) })
    }

    fn flow<'a>(&'a self, job: FlowJob<'a>) -> Pending<'a, Box<dyn Flow>> {
        Cpu.flow(job)
    }
}

struct Shared {
    own: CpuObjective<f32>,
    crew: Crew,
}

/// What one chunk adds to its draw's sums.
#[derive(Default, Serialize, Deserialize)]
struct Part {
    losses: Vec<[f64; 2]>,
    gradient: Vec<f64>,
    triangle: Vec<f32>,
}

impl Objective for Shared {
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
            let Self { own, crew } = self;
            let of_draw =
                |(index, &(draw, order)): (usize, &(Draw, Order))| chunks(draw, order).map(move |chunk| (index, chunk));
            let tasks: Vec<(usize, Chunk)> = draws.iter().enumerate().flat_map(of_draw).collect();
            own.load(weights);
            let task = async |task: usize| {
                let ((index, chunk), mut part) = (&tasks[task], Part::default());
                let (draw, order) = draws[*index];
                match chunk {
                    Chunk::Curvature(blocks) => {
                        own.curvature(draw, blocks.clone(), robust, |row| part.triangle.extend(row))
                    }
                    Chunk::Gradient(blocks) => {
                        part.gradient.resize(if order > Order::Loss { weights.len() } else { 0 }, 0.0);
                        own.gradient(draw, blocks.clone(), robust, &mut part.gradient, |losses| {
                            part.losses.push(losses)
                        });
                    }
                }
                part
            };
            let inputs = fingerprint(weights.iter().chain([&robust]).map(|&x| x.into()));
            let parts = crew.share(tasks.len(), inputs, task).await;

            let mut all = vec![Sums::default(); draws.len()];
            all.iter_mut().zip(draws).for_each(|(sums, &(_, order))| sums.clear(weights.len(), order));
            for (&(index, _), Part { losses, gradient, triangle }) in tasks.iter().zip(parts) {
                let sums = &mut all[index];
                losses.into_iter().for_each(|losses| sums.add_losses(losses));
                sums.gradient.iter_mut().zip(gradient).for_each(|(sum, part)| *sum += part);
                for row in (0..weights.len()).filter(|_| !triangle.is_empty()) {
                    sums.add_curvature(&triangle[row * (row + 1) / 2..][..=row]);
                }
            }
            all.iter_mut().zip(draws).for_each(|(sums, &(draw, _))| sums.average(draw, own.dof()));
            Ok(all)
        })
    }
}
