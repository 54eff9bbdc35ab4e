//! `noether run`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use noether_lab::error::{Error, Result};
use noether_lab::experiment::study::Study;
use noether_lab::experiment::sweep::Effort;
use noether_lab::experiment::{Experiment, Host, Phase, Run, SavedModel};
use noether_lab::recording::Recording;
use noether_lab::recording::table::Layout;
use noether_lab::systems::Form;
use noether_lab::train::block_on;
use serde_json::json;

use crate::data::{data_path, parse_table};
use crate::estimate::Estimate;
use crate::identity::{Named, check_apart};
use crate::input::{is_standard, read, read_data, read_text};
use crate::output::Output;
use crate::print::print_json;
use crate::progress::Meter;
use crate::seeds::with_spread;
use crate::trajectory::Trajectory;

/// The files in a folder that holds one of the paper's models.
const PUBLISHED: [&str; 2] = ["config.json", "weights.json"];

#[derive(clap::Args)]
pub struct Arguments {
    /// A JSON file that holds the experiment, such as {"system": {"name": "kepler"}}; - reads standard input
    experiment: PathBuf,
    /// Skip training and use this model file, or a folder with the paper's config.json and weights.json
    #[arg(long, value_name = "IN")]
    model: Option<PathBuf>,
    /// Write the model, with its experiment and loss history, as safetensors. - is as for --trajectory
    #[arg(long, value_name = "OUT")]
    save_model: Option<PathBuf>,
    /// Write every step of the model's path; for a data file, its first run's held-out times. - is standard output,
    /// and the report then goes to standard error
    #[arg(long, value_name = "OUT.csv")]
    trajectory: Option<PathBuf>,
    /// Train from N seeds, with the symmetry and without, and add the spread of each figure to the report
    #[arg(long, value_name = "N", conflicts_with = "model", value_parser = clap::value_parser!(u32).range(1..=100))]
    seeds: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut experiment = Experiment::from_json(&read_text(&arguments.experiment, 1)?)?;
    let data_file = data_path(&experiment, &arguments.experiment);
    check_files(arguments, data_file.clone())?;
    if let Some((path, choices)) = data_file.zip(experiment.data_file()) {
        let table = parse_table(&read_data(&path)?)?;
        let recording = Recording::from_table(&table, &Layout::guess(&table, choices)?, choices)?;
        drop(table);
        experiment = experiment.with_recording(recording)?;
    }
    let model = arguments.model.as_deref().map(read_model).transpose()?;
    let mut run = Run::start(experiment, model, Host::native())?;
    if arguments.save_model.is_some() && run.experiment().model.form == Form::Exact {
        return Err(Error::field(
            "model.form",
            "exact has no network to save; choose another form, or drop --save-model",
        ));
    }
    let mut model_file = arguments.save_model.as_deref().map(Output::create).transpose()?;
    let mut trajectory =
        arguments.trajectory.as_deref().map(|path| Trajectory::create(path, run.experiment())).transpose()?;

    let study = arguments.seeds.map(|seeds| Study::new(run.experiment(), seeds));
    let meter = Meter::start(estimate(&run, study.as_ref())?);
    meter.follow(0, || {
        let progress = block_on(run.advance())?;
        meter.show_steps(&progress);
        // The model is written as soon as it is trained, so that a long rollout cannot lose it.
        if let Some(mut file) = model_file.take_if(|_| !matches!(progress.phase, Phase::Sampling | Phase::Training))
            && let Some(saved) = run.saved_model().filter(|saved| !saved.history.has_failed())
        {
            file.write(&saved.to_bytes()?)?;
            file.finish()?;
        }
        trajectory.as_mut().map_or(Ok(()), |trajectory| trajectory.extend(&run)).map(|()| progress)
    })?;
    trajectory.map_or(Ok(()), |trajectory| trajectory.finish(&run))?;
    let report = match &study {
        Some(study) => with_spread(run.report(), study, &meter)?,
        None => json!(run.report()),
    };
    drop(meter);
    if outputs(arguments).iter().any(|(_, path)| is_standard(path)) {
        return print_json(io::stderr(), &report);
    }
    print_json(io::stdout(), &report)
}

fn outputs(arguments: &Arguments) -> Vec<Named<'static>> {
    let outputs = [("--save-model", &arguments.save_model), ("--trajectory", &arguments.trajectory)];
    outputs.into_iter().filter_map(|(option, path)| Some((option, path.clone()?))).collect()
}

/// Refuses outputs that would spoil an input, each other or the terminal.
fn check_files(arguments: &Arguments, data_file: Option<PathBuf>) -> Result<()> {
    if arguments.save_model.as_deref().is_some_and(is_standard) {
        if arguments.trajectory.as_deref().is_some_and(is_standard) {
            let message = "--save-model and --trajectory cannot both take standard output; give one of them a file";
            return Err(Error::File(message.into()));
        }
        if io::stdout().is_terminal() {
            let message = "--save-model - would write a binary file to the terminal; redirect it, or give a file";
            return Err(Error::File(message.into()));
        }
    }
    let mut inputs = vec![("the experiment", arguments.experiment.clone())];
    inputs.extend(data_file.map(|path| ("the data file", path)));
    match &arguments.model {
        Some(folder) if folder.is_dir() => inputs.extend(PUBLISHED.map(|name| ("the model", folder.join(name)))),
        file => inputs.extend(file.clone().map(|path| ("the model", path))),
    }
    check_apart(&inputs, &outputs(arguments), "give the output another name")
}

fn read_model(path: &Path) -> Result<SavedModel> {
    if path.is_dir() {
        let [config, weights] = PUBLISHED.map(|name| read_text(&path.join(name), 64));
        return SavedModel::from_published(&config?, &weights?);
    }
    SavedModel::from_bytes(&read(path, 64)?)
}

/// The run goes alone, and then the study's other runs side by side.
fn estimate(run: &Run, study: Option<&Study>) -> Result<Estimate> {
    let first =
        run.model().map_or_else(|| Effort::of(run.experiment()), |given| Effort::with_model(run.experiment(), &given));
    let others = study.iter().flat_map(|study| &study.runs()[1..]).map(Effort::of);
    let efforts: Vec<Effort> = [first].into_iter().chain(others).collect::<Result<_>>()?;
    Ok(Estimate::new(efforts, 1, study.map_or(1, |_| rayon::current_num_threads())))
}
