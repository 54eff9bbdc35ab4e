//! `noether fit`: from a recording to its law.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::experiment::{Experiment, FormName, Host, Run, SystemSpec, TestScore};
use crate::train::block_on;
use crate::typed::{self, Quantity};
use crate::view::answer::{self, Answer};
use serde_json::json;

use super::print::{print_json, print_text};
use super::reading::{parse_table, with_file};
use super::run::{Cores, Outputs, check_files, meter, model_files, read_model};
use super::table_options::{TableOptions, with_option};
use crate::disk::identity::Named;
use crate::disk::input::read_data;
use crate::disk::output::Output;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table of times and positions, or - for standard input
    data_file: PathBuf,
    /// Print the whole report as JSON, in place of the summary
    #[arg(long)]
    json: bool,
    /// law (a formula), network, auto (the better of the two), or a network's own: mechanical, quadratic, general
    #[arg(long, default_value = "auto", value_parser = parse_form)]
    form: FormName,
    /// The last share of each run, which only judges the fit: 0 to 0.9, or 30% [default: 0.3]
    #[arg(long, value_name = "SHARE", value_parser = parse_share)]
    holdout: Option<f64>,
    /// Score the fitted model on this other table too
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
    /// Fit this formula, such as "x'^2/2 - k*x^2/2". A coordinate has its column's name, and any other name is a constant
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    lagrangian: Option<String>,
    /// A force in that formula, such as "x=-c*x' - f*sign(x')"
    #[arg(long = "force", value_name = "COORDINATE=TEXT", value_parser = parse_force)]
    forces: Vec<(String, String)>,
    /// A first value for one of its constants, such as k=4
    #[arg(long = "guess", value_name = "NAME=VALUE", value_parser = parse_guess)]
    guesses: Vec<(String, f64)>,
    /// Fit nothing but the starts, and use this model file
    #[arg(long, value_name = "IN", conflicts_with_all = ["form", "lagrangian"])]
    model: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    /// Write the experiment that simulates the fitted model, for `noether run` and `noether sweep`
    #[arg(long, value_name = "OUT.json")]
    save_system: Option<PathBuf>,
    /// Draw the prediction, the residuals, the potential and the friction
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    cores: Cores,
    #[command(flatten)]
    table: TableOptions,
}

type Parsed<T> = std::result::Result<T, String>;

fn parse_form(text: &str) -> Parsed<FormName> {
    serde_json::from_value(text.into()).map_err(|_| "give law, network, auto, mechanical, quadratic or general".into())
}

fn parse_share(text: &str) -> Parsed<f64> {
    let (digits, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    Ok(typed::number(digits, Quantity::Real).map_err(|error| error.to_string())? / whole)
}

fn parse_force(text: &str) -> Parsed<(String, String)> {
    let (name, force) =
        text.split_once('=').ok_or("write the coordinate's name, \"=\" and the force, as in \"x=-c*x'\"")?;
    Ok((name.trim().into(), force.into()))
}

fn parse_guess(text: &str) -> Parsed<(String, f64)> {
    let (name, value) = text.split_once('=').ok_or("write the constant's name, \"=\" and a number, as in k=4")?;
    Ok((name.trim().into(), typed::number(value, Quantity::Real).map_err(|error| error.to_string())?))
}

impl Arguments {
    fn experiment(&self) -> Result<Experiment> {
        let mut choices = self.table.choices(&self.data_file);
        choices.holdout = self.holdout.unwrap_or(choices.holdout);
        let mut forces: BTreeMap<&str, String> = BTreeMap::new();
        for (name, text) in &self.forces {
            forces.entry(name).and_modify(|sum| *sum += &format!(" + {text}")).or_insert_with(|| text.clone());
        }
        let guess: BTreeMap<_, _> = self.guesses.iter().cloned().collect();
        let model = json!({"form": self.form, "lagrangian": self.lagrangian, "forces": forces, "guess": guess});
        Experiment::from_value(json!({"system": SystemSpec::DataFile(choices), "model": model}))
    }

    fn outputs(&self) -> Vec<Named<'static>> {
        let own = [("--save-system", &self.save_system), ("--plot", &self.plot)];
        self.outputs
            .named()
            .into_iter()
            .chain(own.into_iter().filter_map(|(option, path)| Some((option, path.clone()?))))
            .collect()
    }
}

pub fn fit(arguments: &Arguments) -> Result<()> {
    let experiment = arguments.experiment().map_err(with_option)?;
    let mut inputs = vec![("the data file", arguments.data_file.clone())];
    inputs.extend(
        arguments
            .test
            .clone()
            .map(|path| ("the test file", path))
            .into_iter()
            .chain(model_files(arguments.model.as_deref())),
    );
    let is_taken = check_files(&inputs, &arguments.outputs())?;
    let model = arguments.model.as_deref().map(read_model).transpose()?;
    let experiment = model.iter().fold(experiment, |own, model| own.ordered_as(model.experiment()));
    let mut experiment = with_file(experiment, &arguments.data_file).map_err(with_option)?;
    let in_test = |error| Error::File(format!("--test: {}", with_option(error)));
    let of_test = |path: &PathBuf| experiment.for_test(&path.display().to_string(), &parse_table(&read_data(path)?)?);
    let test = arguments.test.as_ref().map(of_test).transpose().map_err(in_test)?;
    let [system_file, plot_file] =
        [&arguments.save_system, &arguments.plot].map(|path| path.as_deref().map(Output::create).transpose());
    let (system_file, plot_file) = (system_file?, plot_file?);

    let (host, _helpers) = arguments.cores.start(&mut experiment, model.is_some())?;
    let mut run = Run::open(experiment, model, host).map_err(with_option)?;
    arguments.outputs.finish(&mut run, |run| meter(run, None)).map_err(with_option)?;
    let score = |test| Ok(TestScore::of(&block_on(run.test(test, Host::native())?.finish())?));
    let test = test.map(score).transpose().map_err(in_test)?;
    let write = |mut file: Output, text: String| file.write(text.as_bytes()).and_then(|()| file.finish());
    if let Some(file) = system_file {
        write(file, format!("{:#}\n", json!(run.as_system()?)))?;
    }
    if let Some(file) = plot_file {
        write(file, answer::sheet_svg(&run))?;
    }

    let to: Box<dyn Write> = if is_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    if !arguments.json {
        return print_text(to, &Answer::of(&run).map(|answer| answer.summary(test.as_ref())).unwrap_or_default());
    }
    let mut report = json!(run.report());
    test.into_iter().for_each(|test| report["test"] = json!(test));
    print_json(to, &report)
}
