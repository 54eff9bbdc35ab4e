//! A cloud of nearby starts under one model, as frames for an animation.

use super::message::{Reply, Request};
use super::worker::{Job, Pending, ready};
use crate::error::Result;
use crate::experiment::{Experiment, Host, Placement, nearby_start};
use crate::integrate::Flow;
use crate::mechanics::State;
use crate::model::Model;
use crate::train::{BackendName, FlowJob};

/// The deviation of each start's offset in q and v: that of the paper's twin.
const OFFSET: f64 = 1e-3;
const FRAMES: u64 = 400;

/// The number of starts, and the most steps in a slice.
fn size_on(backend: BackendName) -> (u32, u64) {
    if backend == BackendName::Cpu { (32, 8) } else { (1024, 64) }
}

/// `{ experiment, model }`. Every view is the frames so far.
pub struct Cloud {
    experiment: Experiment,
    model: Model,
    placement: Placement,
    flow: Option<Box<dyn Flow>>,
    done: u64,
    times: Vec<f64>,
    /// `[frame][start][coordinate]`; NaN once a path has stopped.
    positions: Vec<f64>,
}

impl Cloud {
    pub fn new(request: &Request, host: &Host) -> Result<Self> {
        let mut experiment = request.experiment()?;
        let model = request.required_model()?.adopt(&mut experiment)?;
        let model = model.on(&experiment.rollout_system()?.system().space())?;
        let placement = host.place(experiment.rollout_backend())?;
        Ok(Self { experiment, model, placement, flow: None, done: 0, times: Vec::new(), positions: Vec::new() })
    }

    /// Starts from the beginning, with as many paths as suit the first backend that takes them. The frames are
    /// replaced in the same slice as the placement, so that no view pairs one backend's paths with another's name.
    async fn release(&mut self) -> Result<()> {
        let (centre, seed) = (self.experiment.rollout_start()?, self.experiment.training.seed);
        let (stepping, steps) = (self.experiment.rollout.stepping(), self.experiment.rollout.steps());
        loop {
            let indices = 1..=size_on(self.placement.name).0;
            let starts: Vec<State> = indices.map(|index| nearby_start(&centre, seed, index, OFFSET)).collect();
            let job = FlowJob { model: &self.model, starts: &starts, stepping, steps };
            match self.placement.backend().flow(job).await {
                Ok(flow) => {
                    (self.flow, self.done, self.times) = (Some(flow), 0, vec![0.0]);
                    self.positions = starts.iter().flat_map(|start| start.q.iter().copied()).collect();
                    return Ok(());
                }
                Err(error) => self.placement.refused(error)?,
            }
        }
    }

    async fn slice(&mut self) -> Result<bool> {
        let Some(flow) = &mut self.flow else { return self.release().await.map(|()| false) };
        let (steps, dof) = (self.experiment.rollout.steps(), self.model.architecture.space.dof());
        let next_frame = (self.done + 1).next_multiple_of(steps.div_ceil(FRAMES)).min(steps);
        let stride = (next_frame - self.done).min(size_on(self.placement.name).1);
        let segments = match flow.advance(1, stride as usize).await {
            Ok(segments) => segments,
            Err(error) => {
                self.placement.failed(error)?;
                return self.release().await.map(|()| false);
            }
        };
        self.done += stride;
        if self.done == next_frame {
            self.times.push(self.done as f64 * self.experiment.rollout.dt);
            for segment in segments {
                self.positions.extend((0..dof).map(|i| segment.states.get(i).copied().unwrap_or(f64::NAN)));
            }
        }
        Ok(self.done == steps)
    }

    fn frames(&self) -> Reply {
        let space = &self.model.architecture.space;
        let (dof, count) = (space.dof(), self.positions.len() / space.dof() / self.times.len().max(1));
        let last = self.positions[self.positions.len() - count * dof..].chunks(dof);
        let alive: Vec<&[f64]> = last.filter(|q| q[0].is_finite()).collect();
        let mean = |value: &dyn Fn(&[f64]) -> f64| alive.iter().map(|q| value(q)).sum::<f64>() / alive.len() as f64;
        let centre: Vec<f64> = (0..dof).map(|i| mean(&|q| q[i])).collect();
        Reply::default()
            .with("count", count)
            .numbers("t", &self.times)
            .columns("q", &self.positions, dof)
            .with("stopped", count - alive.len())
            .with("spread", mean(&|q| space.distance(q, &centre).powi(2)).sqrt())
            .json("placement", &self.placement)
    }
}

impl Job for Cloud {
    fn advance(&mut self) -> Pending<'_, bool> {
        Box::pin(self.slice())
    }

    fn view<'a>(&'a mut self, _: &'a str) -> Pending<'a, Reply> {
        ready(Ok(self.frames()))
    }
}
