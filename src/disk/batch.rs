//! A sweep's points on all cores, with each result in a folder as soon as it is there.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::data::DataFiles;
use super::folder::Folder;
use super::point::finish;
use crate::error::{Error, Result};
use crate::experiment::sweep::{Effort, Plan, Point, Sweep};
use crate::experiment::{Experiment, Host, Progress, Run};

/// How often the tables are brought up to date in mid-sweep, at most.
const REFRESH: Duration = Duration::from_secs(30);

/// Refuses any point whose run could not begin. A data file's bytes are part of its points' keys.
pub fn plan(sweep: &Sweep, files: &mut DataFiles) -> Result<Plan> {
    Plan::with_efforts(sweep, |experiment| {
        let (mut experiment, digest) = files.attach(experiment.clone())?;
        let host = Host::native_for(&mut experiment, false)?;
        Ok((digest, Effort::of(Run::start(experiment, None, host)?.experiment())?))
    })
}

/// The points that a folder lacks, ready to run.
pub struct Batch<'a> {
    /// In groups that share a training.
    pub trainings: Vec<Vec<&'a Point>>,
    plan: &'a Plan,
    files: Mutex<DataFiles>,
    folder: &'a Folder,
    pool: rayon::ThreadPool,
    /// When the tables are next due.
    refresh: Mutex<Instant>,
    is_stopped: AtomicBool,
}

impl<'a> Batch<'a> {
    /// Of these `trainings`, with so many `jobs` at once, or else one for each core.
    pub fn new(
        (plan, mut trainings): (&'a Plan, Vec<Vec<&'a Point>>),
        files: DataFiles,
        folder: &'a Folder,
        jobs: Option<NonZeroUsize>,
    ) -> Result<Self> {
        let mut finished = HashSet::new();
        // At once, so that another sweep's table does not outlast a kill.
        folder.publish(plan, |point, _| _ = finished.insert(point.key.clone()))?;
        trainings.iter_mut().for_each(|points| points.retain(|point| !finished.contains(&point.key)));
        let jobs = jobs.map_or(0, |jobs| jobs.get().min(trainings.iter().map(Vec::len).sum::<usize>().max(1)));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(8 << 20).build();
        let pool = pool.map_err(|error| Error::File(format!("cannot start the threads: {error}; give fewer jobs")))?;
        let refresh = Mutex::new(Instant::now() + REFRESH);
        Ok(Self { trainings, plan, files: files.into(), folder, pool, refresh, is_stopped: false.into() })
    }

    /// The number of its points.
    pub fn missing(&self) -> usize {
        self.trainings.iter().map(Vec::len).sum()
    }

    /// How many run at once.
    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs them. `watcher` gives what follows the point with a number; if one of those breaks off, all stop.
    pub fn run<W>(self, watcher: impl Fn(usize) -> W + Sync) -> Result<ControlFlow<()>>
    where
        W: FnMut(&Progress) -> ControlFlow<()>,
    {
        let numbered =
            self.trainings.iter().scan(0, |next, points| Some((std::mem::replace(next, *next + points.len()), points)));
        #[cfg(feature = "gpu")]
        {
            let firsts = numbered.clone().filter_map(|(number, points)| Some((number, *points.first()?)));
            if super::side_by_side::train(firsts.collect(), self.folder, &watcher)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        let training = |(first, points): (usize, &Vec<&Point>)| self.training(points, |place| watcher(first + place));
        self.pool.install(|| numbered.par_bridge().try_for_each(training))?;
        Ok(if self.is_stopped.into_inner() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    /// Points that share a training: the first does it, and the others then run side by side.
    fn training<W>(&self, points: &[&Point], watcher: impl Fn(usize) -> W + Sync) -> Result<()>
    where
        W: FnMut(&Progress) -> ControlFlow<()>,
    {
        let Some(first) = points.first() else { return Ok(()) };
        let (mut trained, mut done) = (self.folder.training(first), 0);
        if trained.is_none() {
            self.point(first, None, points.len() > 1, watcher(0))?;
            (trained, done) = (self.folder.training(first), 1);
        }
        let others = points.par_iter().enumerate().skip(done);
        others.try_for_each(|(place, point)| self.point(point, trained.as_deref(), false, watcher(place)))
    }

    fn point(
        &self,
        point: &Point,
        trained: Option<&str>,
        keep_training: bool,
        watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.is_stopped.load(Ordering::Relaxed) {
            return Ok(());
        }
        let experiment = Experiment::from_json(&point.experiment)?;
        let (experiment, _) = self.files.lock().unwrap_or_else(PoisonError::into_inner).attach(experiment)?;
        let Some(run) = finish(experiment, trained, watch)? else {
            self.is_stopped.store(true, Ordering::Relaxed);
            return Ok(());
        };
        if keep_training && let Some(checkpoint) = run.training()? {
            self.folder.save_training(point, &checkpoint)?;
        }
        self.folder.save_report(point, &run.report())?;

        let started = Instant::now();
        if let Some(mut due) = self.refresh.try_lock().ok().filter(|due| **due <= started) {
            self.folder.publish(self.plan, |_, _| {})?;
            // A large table is written less often, so that it takes a hundredth of one core at most.
            *due = started + REFRESH.max(100 * started.elapsed());
        }
        Ok(())
    }
}
