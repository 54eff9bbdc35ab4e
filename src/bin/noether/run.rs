//! `noether run`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use noether_lab::data::recording::Track;
use noether_lab::error::{Error, Result};
use noether_lab::experiment::{Experiment, Host, Phase, Progress, Run, SavedModel};
use noether_lab::systems::Form;
use noether_lab::train::block_on;

use crate::files::{Output, print_json, read, read_text};

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON file that holds the experiment, such as {"system": {"name": "kepler"}}; - reads standard input
    experiment: PathBuf,
    /// Skip training and use this model file, or a folder with the paper's config.json and weights.json
    #[arg(long, value_name = "IN")]
    model: Option<PathBuf>,
    /// Write the model, with its experiment and loss history, as safetensors
    #[arg(long, value_name = "OUT")]
    save_model: Option<PathBuf>,
    /// Write every step of the model's path; for a data file, its first run's held-out times
    #[arg(long, value_name = "OUT.csv")]
    trajectory: Option<PathBuf>,
    /// Train from N seeds in all and once without the symmetry, and add the spread of each figure to the report
    #[arg(long, value_name = "N", conflicts_with = "model", value_parser = clap::value_parser!(u32).range(1..=100))]
    seeds: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let experiment = with_table(Experiment::from_json(&read_text(&arguments.experiment, 1)?)?, &arguments.experiment)?;
    let model = arguments.model.as_deref().map(read_model).transpose()?;
    let mut run = Run::new(experiment, model, Host::native())?;
    if arguments.save_model.is_some() && run.experiment().model.form == Form::Exact {
        return Err(Error::field(
            "model.form",
            "exact has no network to save; choose another form, or drop --save-model",
        ));
    }
    let mut model_file = arguments.save_model.as_deref().map(Output::create).transpose()?;
    let mut trajectory =
        arguments.trajectory.as_deref().map(|path| Trajectory::create(path, run.experiment())).transpose()?;

    let (bar, mut phase) = (crate::progress::bar(0), Phase::Sampling);
    while phase != Phase::Done {
        let progress = block_on(run.advance())?;
        show(&bar, &progress, progress.phase != phase);
        phase = progress.phase;
        // The model is written as soon as it is trained, so that a long rollout cannot lose it.
        if let Some(mut file) = model_file.take_if(|_| !matches!(phase, Phase::Sampling | Phase::Training))
            && let Some(saved) = run.saved_model().filter(|saved| !saved.history.has_failed())
        {
            file.write(&saved.to_bytes()?)?;
            file.finish()?;
        }
        if let (Some(trajectory), Some(rollout)) = (&mut trajectory, run.rollout()) {
            rollout.latest().try_for_each(|(t, state)| trajectory.row(t, state))?;
        }
    }
    drop(bar);
    if let (Some(trajectory), Some(forecast)) = (&mut trajectory, run.forecast()) {
        let Track { t, q, v } = &forecast.predictions[0].track;
        let state = |row: usize| q.iter().chain(v).map(|column| column[row]).collect::<Vec<_>>();
        (0..t.len()).try_for_each(|row| trajectory.row(t[row], &state(row)))?;
    }
    trajectory.map_or(Ok(()), |trajectory| trajectory.0.finish())?;
    match arguments.seeds {
        Some(count) => print_json(&crate::seeds::with_spread(run.report(), count)?),
        None => print_json(&run.report()),
    }
}

/// The experiment's data file, if it has one: in the working folder, or else beside the file `source`.
pub fn data_path(experiment: &Experiment, source: &Path) -> Option<PathBuf> {
    let path = Path::new(&experiment.data_file()?.file);
    let beside = source.parent().map(|folder| folder.join(path)).filter(|beside| !path.exists() && beside.exists());
    Some(beside.unwrap_or_else(|| path.into()))
}

/// Reads that file into the experiment.
pub fn with_table(experiment: Experiment, source: &Path) -> Result<Experiment> {
    let Some(path) = data_path(&experiment, source) else { return Ok(experiment) };
    let table = crate::inspect::read_table(&path)?;
    experiment.with_table(&table)
}

fn read_model(path: &Path) -> Result<SavedModel> {
    if path.is_dir() {
        let [config, weights] = ["config.json", "weights.json"].map(|name| read_text(&path.join(name), 64));
        return SavedModel::from_published(&config?, &weights?);
    }
    SavedModel::from_bytes(&read(path, 64)?)
}

fn show(bar: &ProgressBar, progress: &Progress, new_phase: bool) {
    if new_phase {
        bar.reset();
    }
    bar.set_prefix(format!("{:?}", progress.phase));
    bar.set_length(progress.total);
    bar.set_position(progress.done);
    bar.set_message(progress.loss.map_or(String::new(), |loss| format!("loss {loss:.2e}")));
}

/// A CSV file of `t,q0,…,v0,…`.
struct Trajectory(Output);

impl Trajectory {
    /// Writes the header and, unless the times are a file's, the start.
    fn create(path: &Path, experiment: &Experiment) -> Result<Self> {
        let (start, mut this) = (experiment.rollout_start()?, Self(Output::create(path)?));
        let file_columns = experiment.measurements.as_ref().map(|data| data.recording.coordinates.len());
        let names = ["q", "v"]
            .into_iter()
            .flat_map(|letter| (0..file_columns.unwrap_or(start.q.len())).map(move |i| format!(",{letter}{i}")));
        this.0.write(format!("t{}\n", names.collect::<String>()).as_bytes())?;
        if file_columns.is_none() {
            this.row(0.0, &[start.q, start.v].concat())?;
        }
        Ok(this)
    }

    fn row(&mut self, t: f64, state: &[f64]) -> Result<()> {
        // `{:?}` is the shortest text that reads back to the same number.
        let mut line = format!("{t:?}");
        state.iter().for_each(|x| _ = write!(line, ",{x:?}"));
        line.push('\n');
        self.0.write(line.as_bytes())
    }
}
