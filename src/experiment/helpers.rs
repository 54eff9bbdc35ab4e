//! Threads that help one run, each by doing it too. See [`crate::crew`].

use std::num::NonZeroUsize;
use std::rc::Rc;
use std::sync::Arc;

use super::{Experiment, Host, Run};
use crate::crew::{Crew, ThreadPost};
use crate::error::Result;
use crate::train::{Crewed, block_on};

/// The most members of a crew unless more are asked for. No round has tasks for more.
const MOST: usize = 16;

/// They stop when this is dropped.
pub struct Helpers {
    _alive: Arc<()>,
}

fn host(rank: usize, size: usize, post: ThreadPost) -> (Host, Crew) {
    let clock = Host::native().clock;
    let crew = Crew::new(rank, size, post, clock);
    (Host { clock, backend: Rc::new(Crewed(crew.clone())) }, crew)
}

fn help(experiment: Experiment, (host, crew): (Host, Crew), is_wanted: impl Fn() -> bool) -> Result<()> {
    let mut run = Run::start(experiment, None, host)?;
    while is_wanted() && run.can_help(&crew) {
        block_on(run.advance())?;
    }
    Ok(())
}

impl Helpers {
    /// Starts them for a run on so many `cores` in all, or else on every one, unless it `has_model` already, and gives that run's host.
    pub fn start(experiment: &mut Experiment, has_model: bool, cores: Option<NonZeroUsize>) -> Result<(Host, Self)> {
        let every = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(MOST);
        let (size, helpers) = (cores.map_or_else(every, NonZeroUsize::get), Self { _alive: Arc::new(()) });
        if size == 1 || has_model || !experiment.shares_work() {
            return Ok((Host::native_for(experiment, has_model)?, helpers));
        }
        let mut posts = ThreadPost::among(size);
        for (rank, post) in (1..).zip(posts.split_off(1)) {
            let (experiment, alive) = (experiment.clone(), Arc::downgrade(&helpers._alive));
            // The run meets and reports whatever error a helper does, and does without one that cannot start.
            let work = move || _ = help(experiment, host(rank, size, post), || alive.strong_count() > 0);
            _ = std::thread::Builder::new().stack_size(8 << 20).spawn(work);
        }
        Ok((host(0, size, posts.remove(0)).0, helpers))
    }
}
