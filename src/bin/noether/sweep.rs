//! `noether sweep`.

use std::collections::{HashMap, HashSet};
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use noether_lab::error::{Error, Result};
use noether_lab::experiment::sweep::{Effort, Plan, Point, Shard, Sweep};
use noether_lab::experiment::{Experiment, Host, Outcome, Run};
use rayon::prelude::*;
use serde_json::json;

use crate::data::DataFiles;
use crate::estimate::Estimate;
use crate::folder::{Folder, TABLES};
use crate::identity::check_apart;
use crate::input::{is_standard, read_text};
use crate::point::finish;
use crate::print::{note, print_json};
use crate::progress::{Meter, announce};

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
    /// Check every point and print their number and about how long they take, but run and write nothing
    #[arg(long)]
    check: bool,
}

const MIXED: &str = "warning: the older points in this folder have no symmetry, and the new ones have the one that the \
                     data suggest; set model.symmetry, or start with an empty folder";

pub fn sweep(arguments: &Arguments) -> Result<()> {
    if is_standard(&arguments.out) && !arguments.check {
        let message = "--out - is standard output, and a sweep writes several files; give a folder, such as results";
        return Err(Error::File(message.into()));
    }
    let mut files = DataFiles::new(&arguments.sweep);
    let plan = plan(&Sweep::from_json(&read_text(&arguments.sweep, 1)?)?, &mut files)?;
    check_files(arguments, &files)?;
    let mut trainings = plan.trainings(arguments.shard.unwrap_or(Shard::ALL));
    let own: usize = trainings.iter().map(Vec::len).sum();
    if arguments.check {
        let threads = arguments.jobs.map_or_else(rayon::current_num_threads, NonZeroUsize::get);
        announce(&estimate(&trainings, threads, |_| false));
        return print_json(io::stdout(), &json!({"points": own, "trainings": trainings.len()}));
    }
    let (folder, mut finished) = (Folder::open(&arguments.out)?, HashSet::new());
    // At once, so that another sweep's table does not outlast a kill.
    folder.publish(&plan, |point, _| _ = finished.insert(point.key.clone()))?;
    trainings.iter_mut().for_each(|points| points.retain(|point| !finished.contains(&point.key)));
    let missing: usize = trainings.iter().map(Vec::len).sum();

    let jobs = arguments.jobs.map_or(0, |jobs| jobs.get().min(missing.max(1)));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| Error::File(format!("cannot start the threads: {error}; lower --jobs")))?;
    let threads = pool.current_num_threads();
    note(format!("{own} points: {} finished before, {missing} to run, {threads} at once", own - missing));
    let work = Work {
        plan: &plan,
        files: Mutex::new(files),
        folder: &folder,
        meter: Meter::start(estimate(&trainings, threads, |point| folder.has_training(point))),
        refresh: Mutex::new(Instant::now() + REFRESH),
    };
    work.meter.show_runs("Sweep");
    let numbered =
        trainings.iter().scan(0, |next, points| Some((std::mem::replace(next, *next + points.len()), points)));
    pool.install(|| numbered.par_bridge().try_for_each(|(number, points)| work.training(number, points)))?;
    drop(work);

    let (mut finished, mut failed) = (0, 0);
    // The symmetry that each file got by default. In version 0.1.0 it was always none.
    let (mut defaults, mut mixed) = (HashMap::new(), false);
    folder.publish(&plan, |point, report| {
        finished += 1;
        failed += usize::from(report.outcome != Outcome::Completed);
        if point.experiment.contains(r#""symmetry":null"#) {
            let (system, own) = (json!(report.experiment.system).to_string(), &report.experiment.model.symmetry);
            mixed |= defaults.entry(system).or_insert_with(|| own.clone()) != own;
        }
    })?;
    if mixed {
        note(MIXED.to_owned());
    }
    let table = arguments.out.join("results.csv");
    let counts = json!({
        "points": plan.points.len(),
        "finished": finished,
        "ran": missing,
        "failed": failed,
        "table": table.to_string_lossy(),
    });
    print_json(io::stdout(), &counts)
}

/// Refuses any point whose run could not begin. A data file's bytes are part of its points' keys.
fn plan(sweep: &Sweep, files: &mut DataFiles) -> Result<Plan> {
    Plan::with_efforts(sweep, |experiment| {
        let (experiment, digest) = files.attach(experiment.clone())?;
        Ok((digest, Effort::of(Run::start(experiment, None, Host::native())?.experiment())?))
    })
}

/// Refuses a folder whose tables would replace the definition or a data file.
fn check_files(arguments: &Arguments, files: &DataFiles) -> Result<()> {
    let mut inputs = vec![("the definition", arguments.sweep.clone())];
    inputs.extend(files.paths().map(|path| ("the data file", path.clone())));
    let outputs = TABLES.map(|name| ("the sweep's table", arguments.out.join(name)));
    check_apart(&inputs, &outputs, "give another --out")
}

/// The points in their order. The first of each group trains, unless that training `is_stored`.
fn estimate(trainings: &[Vec<&Point>], threads: usize, is_stored: impl Fn(&Point) -> bool) -> Estimate {
    let effort = |(place, point): (usize, &&Point)| {
        if place == 0 && !is_stored(point) { point.effort } else { Effort { training: 0.0, ..point.effort } }
    };
    Estimate::new(trainings.iter().flat_map(|points| points.iter().enumerate()).map(effort), 0, threads)
}

struct Work<'a> {
    plan: &'a Plan,
    files: Mutex<DataFiles>,
    folder: &'a Folder,
    meter: Meter,
    /// When the tables are next due.
    refresh: Mutex<Instant>,
}

impl Work<'_> {
    /// Points that share a training, numbered from `number`: the first does it, and the others then run side by side.
    fn training(&self, number: usize, points: &[&Point]) -> Result<()> {
        let Some(first) = points.first() else { return Ok(()) };
        let (mut trained, mut done) = (self.folder.training(first), 0);
        if trained.is_none() {
            self.point(number, first, None, points.len() > 1)?;
            (trained, done) = (self.folder.training(first), 1);
        }
        let others = points.par_iter().enumerate().skip(done);
        others.try_for_each(|(place, point)| self.point(number + place, point, trained.as_deref(), false))
    }

    fn point(&self, number: usize, point: &Point, trained: Option<&str>, keep_training: bool) -> Result<()> {
        let experiment = Experiment::from_json(&point.experiment)?;
        let (experiment, _) = self.files.lock().unwrap_or_else(PoisonError::into_inner).attach(experiment)?;
        let run = finish(experiment, trained, &self.meter, number)?;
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
