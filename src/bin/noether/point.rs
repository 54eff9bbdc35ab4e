//! One of several runs.

use std::convert::Infallible;

use noether_lab::error::Result;
use noether_lab::experiment::sweep::PointRun;
use noether_lab::experiment::{Experiment, Host, Phase, Progress};
use noether_lab::train::block_on;

use crate::progress::Meter;

/// Does the meter's run with this number, from the checkpoint `trained` if there is one.
pub fn finish(experiment: Experiment, trained: Option<&str>, meter: &Meter, number: usize) -> Result<PointRun> {
    let mut run = PointRun::start(experiment, trained, Host::native())?;
    let Ok(()) = meter.follow::<Infallible>(number, || {
        let (ended, progress) = (block_on(run.advance()), run.progress());
        Ok(if ended { Progress { phase: Phase::Done, ..progress } } else { progress })
    });
    Ok(run)
}
