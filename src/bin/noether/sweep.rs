//! `noether sweep`.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use noether_lab::error::{Error, Result};
use noether_lab::experiment::sweep::{Plan, Point, PointRun, Shard, Sweep, digest};
use noether_lab::experiment::{Experiment, Host, Outcome, Run};
use noether_lab::train::block_on;
use rayon::prelude::*;
use serde_json::json;

use crate::files::{print_json, read, read_text};
use crate::folder::Folder;
use crate::run::{data_path, with_table};

/// How often the tables are brought up to date in mid-sweep, at most.
const REFRESH: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Arguments {
    /// The sweep as JSON: {"base": EXPERIMENT, "vary": {"training.seed": [1, 2, 3]}}; - reads standard input
    sweep: PathBuf,
    /// The folder for results.csv, summary.csv and results.json. Points that it already holds are not run again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run only part I of N, counting from 0. Shards may share DIR; a last call without --shard writes the whole table
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Points to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Check every point and print their number, but run and write nothing
    #[arg(long)]
    check: bool,
}

pub fn sweep(arguments: &Arguments) -> Result<()> {
    let plan = plan(&Sweep::from_json(&read_text(&arguments.sweep, 1)?)?, &arguments.sweep)?;
    let mut trainings = plan.trainings(arguments.shard.unwrap_or(Shard::ALL));
    let own: usize = trainings.iter().map(Vec::len).sum();
    if arguments.check {
        return print_json(&json!({"points": own, "trainings": trainings.len()}));
    }
    let folder = Folder::open(&arguments.out)?;
    // At once, so that another sweep's table does not outlast a kill.
    let finished: HashSet<String> = folder.publish(&plan)?.points.into_iter().map(|row| row.key).collect();
    trainings.iter_mut().for_each(|points| points.retain(|point| !finished.contains(&point.key)));
    let missing: usize = trainings.iter().map(Vec::len).sum();

    let jobs = arguments.jobs.map_or(0, |jobs| jobs.get().min(missing.max(1)));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| Error::File(format!("cannot start the threads: {error}; lower --jobs")))?;
    eprintln!(
        "{own} points: {} finished before, {missing} to run, {} at once",
        own - missing,
        pool.current_num_threads()
    );
    let bar = crate::progress::bar(missing as u64).with_prefix("Sweep");
    bar.enable_steady_tick(Duration::from_millis(500));
    let work = Work {
        source: &arguments.sweep,
        plan: &plan,
        folder: &folder,
        bar,
        refresh: Mutex::new(Instant::now() + REFRESH),
    };
    pool.install(|| trainings.iter().par_bridge().try_for_each(|points| work.training(points)))?;
    drop(work);

    let results = folder.publish(&plan)?;
    print_json(&json!({
        "points": results.total,
        "finished": results.points.len(),
        "ran": missing,
        "failed": results.points.iter().filter(|row| row.report.outcome != Outcome::Completed).count(),
        "table": arguments.out.join("results.csv").to_string_lossy(),
    }))
}

/// Refuses any point whose run could not begin. A data file's bytes are part of its points' keys.
fn plan(sweep: &Sweep, source: &Path) -> Result<Plan> {
    let mut files = HashMap::new();
    Plan::new(sweep, |experiment| {
        Run::new(with_table(experiment.clone(), source)?, None, Host::native())?;
        let Some(path) = data_path(experiment, source) else { return Ok(String::new()) };
        files.entry(path).or_insert_with_key(|path| read(path, 1024).map(|bytes| digest(&bytes))).clone()
    })
}

struct Work<'a> {
    /// The definition's file.
    source: &'a Path,
    plan: &'a Plan,
    folder: &'a Folder,
    bar: ProgressBar,
    /// When the tables are next due.
    refresh: Mutex<Instant>,
}

impl Work<'_> {
    /// Points that share a training: the first does it, and the others then run side by side.
    fn training(&self, points: &[&Point]) -> Result<()> {
        let Some((first, others)) = points.split_first() else { return Ok(()) };
        if let Some(trained) = self.folder.training(first) {
            return points.par_iter().try_for_each(|point| self.point(point, Some(&trained), false));
        }
        self.point(first, None, !others.is_empty())?;
        let trained = self.folder.training(first);
        others.par_iter().try_for_each(|point| self.point(point, trained.as_deref(), false))
    }

    fn point(&self, point: &Point, trained: Option<&str>, keep_training: bool) -> Result<()> {
        let experiment = with_table(Experiment::from_json(&point.experiment)?, self.source)?;
        let mut run = PointRun::new(experiment, trained, Host::native())?;
        while !block_on(run.advance()) {}
        if keep_training && let Some(checkpoint) = run.training()? {
            self.folder.save_training(point, &checkpoint)?;
        }
        self.folder.save_report(point, &run.report())?;
        self.bar.inc(1);

        let started = Instant::now();
        if let Some(mut due) = self.refresh.try_lock().ok().filter(|due| **due <= started) {
            self.folder.publish(self.plan)?;
            // A large table is written less often, so that it takes a hundredth of one core at most.
            *due = started + REFRESH.max(100 * started.elapsed());
            if self.bar.is_hidden() {
                eprintln!("{} of {} run", self.bar.position(), self.bar.length().unwrap_or(0));
            }
        }
        Ok(())
    }
}
