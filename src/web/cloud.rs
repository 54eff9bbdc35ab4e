//! A cloud of nearby starts under one model, as frames for an animation.

use serde::Serialize;

use super::message::{Floats, Json, OfModel};
use super::worker::Work;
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

/// The frames so far.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Cloud {
    /// The number of starts.
    count: usize,
    t: Floats,
    /// `[coordinate][frame × start]`; NaN once a path has stopped.
    q: Vec<Floats>,
    stopped: usize,
    /// The RMS distance of the others from their centre, in the last frame.
    spread: f64,
    placement: Json<Placement>,
}

pub(super) struct CloudJob {
    experiment: Experiment,
    model: Model,
    placement: Placement,
    flow: Option<Box<dyn Flow>>,
    done: u64,
    times: Vec<f64>,
    /// `[frame][start][coordinate]`; NaN once a path has stopped.
    positions: Vec<f64>,
}

impl CloudJob {
    pub fn new(request: OfModel, host: Host) -> Result<Self> {
        let mut experiment = request.experiment.experiment()?;
        let model = request.model.model()?.adopt(&mut experiment)?;
        let model = model.on(&experiment.rollout_system()?.space())?;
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
}

impl Work for CloudJob {
    type Progress = Cloud;
    type Result = Cloud;

    async fn advance(&mut self) -> Result<bool> {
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

    fn progress(&mut self) -> Result<Cloud> {
        let space = &self.model.architecture.space;
        let (dof, count) = (space.dof(), self.positions.len() / space.dof() / self.times.len().max(1));
        let last = self.positions[self.positions.len() - count * dof..].chunks(dof);
        let alive: Vec<&[f64]> = last.filter(|q| q[0].is_finite()).collect();
        let mean = |value: &dyn Fn(&[f64]) -> f64| alive.iter().map(|q| value(q)).sum::<f64>() / alive.len() as f64;
        let centre: Vec<f64> = (0..dof).map(|i| mean(&|q| q[i])).collect();
        Ok(Cloud {
            count,
            t: self.times[..].into(),
            q: Floats::columns(&self.positions, dof),
            stopped: count - alive.len(),
            spread: mean(&|q| space.distance(q, &centre).powi(2)).sqrt(),
            placement: Json(self.placement.clone()),
        })
    }

    fn result(&mut self) -> Result<Cloud> {
        self.progress()
    }
}
