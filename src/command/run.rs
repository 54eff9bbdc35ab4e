//! `noether run`.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::experiment::study::Study;
use crate::experiment::sweep::Effort;
use crate::experiment::{Experiment, Helpers, Host, Phase, Run, Saved, SavedModel};
use crate::systems::Form;
use crate::train::block_on;
use serde_json::json;

use super::estimate::Estimate;
use super::print::print_json;
use super::progress::Meter;
use super::reading::with_file;
use super::seeds::with_spread;
use super::trajectory::Trajectory;
use crate::disk::data::data_path;
use crate::disk::identity::{Named, check_apart};
use crate::disk::input::{is_standard, read, read_text};
use crate::disk::output::Output;

/// The files in a folder that holds one of the paper's models.
const PUBLISHED: [&str; 2] = ["config.json", "weights.json"];

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON file that holds the experiment, such as {"system": {"name": "kepler"}}; - reads standard input
    experiment: PathBuf,
    /// Skip training and use this model file, or a folder with the paper's config.json and weights.json
    #[arg(long, value_name = "IN")]
    model: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    /// Train from N seeds, with the symmetry and without, and add the spread of each figure to the report
    #[arg(long, value_name = "N", conflicts_with = "model", value_parser = clap::value_parser!(u32).range(1..=100))]
    seeds: Option<u32>,
    #[command(flatten)]
    cores: Cores,
}

/// The cores of one run.
#[derive(clap::Args)]
pub struct Cores {
    /// Cores that share the fast method and the search for a law, 1 to 64. No digit depends on it [default: all, up to 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=64))]
    jobs: Option<u16>,
}

impl Cores {
    /// The run's host, with its helpers unless it `has_model` already.
    pub fn start(&self, experiment: &mut Experiment, has_model: bool) -> Result<(Host, Helpers)> {
        Helpers::start(experiment, has_model, self.jobs.and_then(|cores| NonZeroUsize::new(cores.into())))
    }
}

/// The files that a run writes as it goes.
#[derive(clap::Args)]
pub struct Outputs {
    /// Write the model, with its experiment, as safetensors. - is as for --trajectory
    #[arg(long, value_name = "OUT")]
    save_model: Option<PathBuf>,
    /// Write every step of the model's path; for a data file, its first run's held-out times. - is standard output,
    /// and the report then goes to standard error
    #[arg(long, value_name = "OUT.csv")]
    trajectory: Option<PathBuf>,
}

impl Outputs {
    pub fn named(&self) -> Vec<Named<'static>> {
        let outputs = [("--save-model", &self.save_model), ("--trajectory", &self.trajectory)];
        outputs.into_iter().filter_map(|(option, path)| Some((option, path.clone()?))).collect()
    }

    /// Does the run, and writes them.
    pub fn finish(&self, run: &mut Run, meter: impl FnOnce(&Run) -> Result<Meter>) -> Result<Meter> {
        if self.save_model.is_some() && run.experiment().model.form == Form::Exact {
            return Err(Error::field(
                "model.form",
                "exact has no network to save; choose another form, or drop --save-model",
            ));
        }
        let mut model_file = self.save_model.as_deref().map(Output::create).transpose()?;
        let mut trajectory =
            self.trajectory.as_deref().map(|path| Trajectory::create(path, run.experiment())).transpose()?;
        let meter = meter(run)?;
        let mut watch = meter.watcher(0);
        while run.progress().phase != Phase::Done {
            let progress = block_on(run.advance())?;
            meter.show_steps(&progress);
            // The model is written as soon as it is trained, so that a long rollout cannot lose it.
            if let Some(mut file) = model_file.take_if(|_| !matches!(progress.phase, Phase::Sampling | Phase::Training))
                && let Some(saved) = run.saved()
            {
                file.write(&saved.to_bytes()?)?;
                file.finish()?;
            }
            trajectory.iter_mut().try_for_each(|trajectory| trajectory.extend(run))?;
            _ = watch(&progress);
        }
        drop(watch);
        trajectory.map_or(Ok(()), |trajectory| trajectory.finish(run)).map(|()| meter)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut experiment = Experiment::from_json(&read_text(&arguments.experiment, 1)?)?;
    let (data_file, mut inputs) =
        (data_path(&experiment, &arguments.experiment), vec![("the experiment", arguments.experiment.clone())]);
    inputs.extend(
        data_file
            .clone()
            .map(|path| ("the data file", path))
            .into_iter()
            .chain(model_files(arguments.model.as_deref())),
    );
    let is_taken = check_files(&inputs, &arguments.outputs.named())?;
    if let Some(path) = data_file {
        experiment = with_file(experiment, &path)?;
    }
    let (host, _helpers) = arguments.cores.start(&mut experiment, arguments.model.is_some())?;
    #[cfg(feature = "gpu")]
    if host.backend.name() == crate::train::BackendName::WebGpu {
        super::progress::name_adapter();
    }
    let mut run = Run::open(experiment, arguments.model.as_deref().map(read_model).transpose()?, host)?;
    let study = arguments.seeds.map(|seeds| Study::new(run.experiment(), seeds));
    let meter = arguments.outputs.finish(&mut run, |run| meter(run, study.as_ref()))?;
    let report = match &study {
        Some(study) => with_spread(run.report(), study, &meter)?,
        None => json!(run.report()),
    };
    drop(meter);
    if is_taken { print_json(io::stderr(), &report) } else { print_json(io::stdout(), &report) }
}

/// Refuses outputs that would spoil an input, each other or the terminal. True if one takes standard output.
pub fn check_files(inputs: &[Named], outputs: &[Named]) -> Result<bool> {
    let standard: Vec<&str> = outputs.iter().filter(|(_, path)| is_standard(path)).map(|output| output.0).collect();
    if let [first, second, ..] = standard[..] {
        return Err(Error::File(format!(
            "{first} and {second} cannot both take standard output; give one of them a file"
        )));
    } else if standard == ["--save-model"] && io::stdout().is_terminal() {
        let message = "--save-model - would write a binary file to the terminal; redirect it, or give a file";
        return Err(Error::File(message.into()));
    }
    check_apart(inputs, outputs, "give the output another name").map(|()| !standard.is_empty())
}

/// The files that `--model` reads.
pub fn model_files(model: Option<&Path>) -> Vec<Named<'static>> {
    match model {
        Some(folder) if folder.is_dir() => PUBLISHED.map(|name| ("the model", folder.join(name))).into(),
        file => Vec::from_iter(file.map(|path| ("the model", path.into()))),
    }
}

pub fn read_model(path: &Path) -> Result<Saved> {
    if path.is_dir() {
        let [config, weights] = PUBLISHED.map(|name| read_text(&path.join(name), 64));
        return SavedModel::from_published(&config?, &weights?).map(|saved| Saved::Network(saved.into()));
    }
    Saved::from_bytes(&read(path, 64)?)
}

/// The run goes alone, and then the study's other runs side by side.
pub fn meter(run: &Run, study: Option<&Study>) -> Result<Meter> {
    let first =
        run.model().map_or_else(|| Effort::of(run.experiment()), |given| Effort::with_model(run.experiment(), &given));
    let others = study.iter().flat_map(|study| &study.runs()[1..]).map(Effort::of);
    let efforts: Vec<Effort> = [first].into_iter().chain(others).collect::<Result<_>>()?;
    Ok(Meter::start(Estimate::new(efforts, 1, study.map_or(1, |_| rayon::current_num_threads()))))
}
