//! Short measurements of either backend on a given job, from which `auto` chooses.

use std::rc::Rc;

use super::check::probe;
use super::device::WAITS;
use super::{Gpu, Roster};
use crate::error::{Error, Result};
use crate::integrate::Stepping;
use crate::numeric::random::Purpose;
use crate::train::{AdamJob, AdamState, Backend, BackendName, FlowJob, ObjectiveJob, Order, Schedule};

/// A measurement is the best of about three calls, each this long or of this many units. The first is often slow,
/// because the browser optimises wasm only once it has run.
const SECONDS: f64 = 0.1;
const MAX_UNITS: u32 = 4096;
/// The sizes of the draws in an iteration of the fast method, roughly, in components of the acceleration. The last is the
/// trial of a step, which is read back with the next iteration's sums.
const ITERATION: [(u32, Order); 3] = [(1024, Order::Curvature), (8192, Order::Gradient), (1024, Order::Loss)];

/// Seconds per unit. `work(n)` does about `n` units and gives their number; its first call warms it up.
async fn seconds_each(clock: fn() -> f64, latency: f64, mut work: impl AsyncFnMut(u32) -> Result<u32>) -> Result<f64> {
    let window = SECONDS + WAITS * latency;
    let (mut units, mut least, mut spent) = (work(1).await?, f64::INFINITY, 0.0);
    while spent < 3.0 * window {
        let started = clock();
        let done = work(units).await?;
        let seconds = clock() - started;
        if seconds >= 0.5 * window || units == MAX_UNITS {
            (least, spent) = (least.min(seconds / f64::from(done)), spent + seconds.max(window));
        }
        units = ((f64::from(units) * (window / seconds).min(8.0)).ceil() as u32).min(MAX_UNITS);
    }
    Ok(least)
}

/// The same job with a schedule that a measurement cannot exhaust.
fn endless<'a>(job: &AdamJob<'a>) -> AdamJob<'a> {
    AdamJob { schedule: Schedule { steps: u32::MAX, ..job.schedule }, ..*job }
}

/// Seconds per Adam step.
pub async fn adam_seconds(backend: &dyn Backend, job: &AdamJob<'_>, clock: fn() -> f64) -> Result<f64> {
    let (mut device, mut state) = (backend.adam(endless(job)).await?, job.state.clone());
    seconds_each(clock, backend.latency(), async |steps| Ok(device.advance(&mut state, steps).await?.len() as u32))
        .await
}

/// Seconds per Adam step of `count` copies of a network, as many side by side as there is room for.
pub async fn group_seconds(gpu: &Rc<Gpu>, job: &AdamJob<'_>, count: usize) -> Result<f64> {
    gpu.check_adam(job).await?;
    let mut roster = Roster::default();
    while roster.count() < count.min(roster.room()) {
        roster.add(&endless(job))?;
    }
    let size = roster.count();
    let (mut group, mut states) = (roster.start(gpu)?, vec![job.state.clone(); size]);
    let mut states: Vec<&mut AdamState> = states.iter_mut().collect();
    let steps = async |steps| Ok(group.advance(&mut states, steps).await?[0].len() as u32);
    Ok(seconds_each(gpu.clock, gpu.latency, steps).await? * count as f64 / size as f64)
}

/// Seconds for about the sums that an iteration of the fast method needs.
pub async fn objective_seconds(backend: &dyn Backend, job: &ObjectiveJob<'_>, clock: fn() -> f64) -> Result<f64> {
    let mut objective = backend.objective(ObjectiveJob { ..*job }).await?;
    let weights = probe(job.architecture).weights;
    let iterate = async |iterations| {
        for step in 0..iterations {
            let draw = |rows: u32| job.samples.draw(Purpose::Test, step, rows / job.samples.dof as u32);
            let draws = ITERATION.map(|(rows, order)| (draw(rows), order));
            objective.evaluate_all(&weights, &draws, f32::INFINITY).await?;
        }
        Ok(iterations)
    };
    // Each iteration waits, so a longer call would hide none of that.
    seconds_each(clock, 0.0, iterate).await
}

/// Seconds per RK4 step of all the job's paths. The CPU takes them in turn, so a few tell its time for all.
pub async fn flow_seconds(backend: &dyn Backend, job: &FlowJob<'_>, clock: fn() -> f64) -> Result<f64> {
    let timed = if backend.name() == BackendName::Cpu { job.starts.len().min(4) } else { job.starts.len() };
    // Paths that hardly move cannot stop early, and a step costs the same.
    let stepping = Stepping { dt: 1e-6 * job.stepping.dt, ..job.stepping };
    let mut flow = backend.flow(FlowJob { starts: &job.starts[..timed], stepping, ..*job }).await?;
    let seconds =
        seconds_each(clock, backend.latency(), async |steps| flow.advance(1, steps as usize).await.map(|_| steps))
            .await?;
    Ok(seconds * job.starts.len() as f64 / timed as f64)
}

/// Refuses a job that the GPU does no faster than the CPU.
pub fn prefer(gpu_seconds: f64, cpu_seconds: f64) -> Result<()> {
    if gpu_seconds < cpu_seconds {
        return Ok(());
    }
    let ratio = gpu_seconds / cpu_seconds;
    Err(Error::Backend(format!("the CPU measured {ratio:.1} times as fast as this device's GPU")))
}
