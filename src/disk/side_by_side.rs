//! A sweep's trainings that the GPU does side by side, before their points run.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::folder::Folder;
use crate::error::Result;
use crate::experiment::sweep::Point;
use crate::experiment::{BackendChoice, Experiment, Host, Phase, Progress, Together};
use crate::gpu::MAX_NETWORKS;
use crate::train::block_on;

/// Leaves in `folder` the trainings of those `points` that ask for WebGPU and have a shape. Each comes with its number,
/// for which `watcher` gives what follows it.
pub fn train<W>(points: Vec<(usize, &Point)>, folder: &Folder, watcher: impl Fn(usize) -> W) -> Result<ControlFlow<()>>
where
    W: FnMut(&Progress) -> ControlFlow<()>,
{
    let mut shapes: BTreeMap<&str, Vec<(usize, &Point, Experiment)>> = BTreeMap::new();
    for (number, point) in points {
        let Some(shape) = point.shape.as_deref().filter(|_| !folder.has_training(point)) else { continue };
        let experiment = Experiment::from_json(&point.experiment)?;
        if experiment.backend == BackendChoice::WebGpu {
            shapes.entry(shape).or_default().push((number, point, experiment));
        }
    }
    for members in shapes.values().flat_map(|alike| alike.chunks(MAX_NETWORKS)) {
        let experiments = members.iter().map(|member| member.2.clone()).collect();
        let (mut together, mut watch) = (Together::new(experiments, 1, Host::native_gpu()?)?, watcher(members[0].0));
        // What the GPU refuses is left to its points, each of which then fails by itself with the reason.
        while block_on(together.advance()) == Ok(false) {
            let [done, total] = together.steps().map(u64::from);
            if watch(&Progress { phase: Phase::Training, done, total, loss: None, train_seconds: 0.0 }).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        // After a failure, each point goes on from its checkpoint as a run would: on the CPU, with a warning.
        for (member, checkpoint) in members.iter().zip(&together.checkpoints) {
            folder.save_training(member.1, &checkpoint.to_json()?)?;
        }
    }
    Ok(ControlFlow::Continue(()))
}
