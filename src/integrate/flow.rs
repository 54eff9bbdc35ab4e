//! Several trajectories that advance together, on any backend.

use std::future::Future;
use std::pin::Pin;

use super::{Path, Stop};
use crate::error::Result;

/// Work that a GPU may still be doing. The CPU's is finished at the first poll.
pub type Pending<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + 'a>>;

/// What one trajectory did in one call.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Segment {
    /// `[record][q, v]`, with fewer records than were asked for if the path stopped.
    pub states: Vec<f64>,
    /// Why it has stopped, in this call or an earlier one.
    pub stop: Option<Stop>,
}

/// Trajectories of one system from several starts.
pub trait Flow {
    /// Takes `records × stride` steps and keeps the state after every `stride`; gives one segment for each start.
    fn advance(&mut self, records: usize, stride: usize) -> Pending<'_, Vec<Segment>>;
}

/// Paths on the CPU.
pub struct CpuFlow(pub Vec<Path>);

impl Flow for CpuFlow {
    fn advance(&mut self, records: usize, stride: usize) -> Pending<'_, Vec<Segment>> {
        let segment = move |path: &mut Path| {
            let mut states = Vec::with_capacity(records * 2 * path.state().q.len());
            let record = |_| path.advance(stride as u64).map(|state| states.extend(state.q.iter().chain(&state.v)));
            let stop = (0..records).try_for_each(record).err();
            Segment { states, stop }
        };
        Box::pin(async move { Ok(self.0.iter_mut().map(segment).collect()) })
    }
}
