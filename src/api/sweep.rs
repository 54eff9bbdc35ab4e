//! Many experiments on all cores.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::disk::batch::{Batch, plan};
use crate::disk::data::DataFiles;
use crate::disk::folder::{Folder, TABLES};
use crate::disk::identity::check_apart;
use crate::error::{Error, Result};
use crate::experiment::sweep::{Results, Shard, Sweep};
use crate::experiment::{Phase, Progress};
use crate::recording::table::Table;

/// How a sweep is run.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepOptions {
    /// As the command's `--out`: it gets the tables, and points that it already holds are not run again.
    pub folder: Option<PathBuf>,
    /// Points to run at once; by default one for each core.
    pub jobs: Option<NonZeroUsize>,
}

/// What the command writes of a sweep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swept {
    /// The varied fields, in the order of each point's `values`.
    pub paths: Vec<String>,
    /// `results.json`, with each point's report. The page opens it.
    pub results: String,
    /// `summary.csv`: one row for each setting, with the medians over its seeds.
    pub summary: String,
}

/// Runs the sweep with this JSON definition, whose fields `docs/sweeps.md` lists.
///
/// Every thread tells `watch` many times a second how many points are finished, and how many there are. If it breaks
/// off, the result is `None`.
///
/// ```
/// let definition = r#"{"base": {"system": {"name": "kepler"}, "model": {"form": "exact"}, "rollout": {"t_end": 1}},
///                      "vary": {"system.eccentricity": [0.1, 0.5]}}"#;
/// let swept = noether_lab::sweep(definition, &Default::default(), |_, _| std::ops::ControlFlow::Continue(()))?;
/// assert_eq!(swept.expect("nothing stops it").summary.lines().count(), 3);
/// # Ok::<(), noether_lab::Error>(())
/// ```
pub fn sweep(
    definition: &str,
    options: &SweepOptions,
    watch: impl Fn(usize, usize) -> ControlFlow<()> + Sync,
) -> Result<Option<Swept>> {
    let mut files = DataFiles::new(Path::new(""), |bytes| Table::read(bytes, &mut |_| {}));
    let plan = plan(&Sweep::from_json(definition)?, &mut files)?;
    let scratch;
    let path = match &options.folder {
        Some(path) => path.as_path(),
        None => {
            let refusal = |error| Error::File(format!("cannot make a temporary folder: {error}; give a folder"));
            scratch = tempfile::tempdir().map_err(refusal)?;
            scratch.path()
        }
    };
    let inputs: Vec<_> = files.paths().map(|own| ("the data file", own.clone())).collect();
    check_apart(&inputs, &TABLES.map(|name| ("the sweep's table", path.join(name))), "give another folder")?;

    let (folder, total) = (Folder::open(path)?, plan.points.len());
    let batch = Batch::new((&plan, plan.trainings(Shard::ALL)), files, &folder, options.jobs)?;
    let finished = AtomicUsize::new(total - batch.missing());
    let follow = |progress: &Progress| {
        let ended = usize::from(progress.phase == Phase::Done);
        watch(finished.fetch_add(ended, Ordering::Relaxed) + ended, total)
    };
    let flow = batch.run(|_| follow)?;
    if options.folder.is_some() {
        folder.publish(&plan, |_, _| {})?;
    }
    Ok(flow.is_continue().then(|| {
        let results = Results::collect(&plan, |point| folder.report(point));
        let paths = plan.sweep.paths().into_iter().map(str::to_owned).collect();
        Swept { paths, results: results.to_json(), summary: results.summary() }
    }))
}
