//! One of several runs.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::experiment::sweep::PointRun;
use crate::experiment::{Experiment, Host, Phase, Progress};
use crate::train::block_on;

/// Does a run, from the checkpoint `trained` if there is one. None if `watch`, which sees every slice, breaks it off.
pub fn finish(
    mut experiment: Experiment,
    trained: Option<&str>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Option<PointRun>> {
    let host = Host::native_for(&mut experiment, false)?;
    let mut run = PointRun::start(experiment, trained, host)?;
    loop {
        let (has_ended, progress) = (block_on(run.advance()), run.progress());
        let flow = watch(&if has_ended { Progress { phase: Phase::Done, ..progress } } else { progress });
        if has_ended || flow.is_break() {
            return Ok(has_ended.then_some(run));
        }
    }
}
