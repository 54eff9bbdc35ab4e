//! `noether inspect`: how a data file is read.

use std::path::PathBuf;

use noether_lab::error::{Error, Result};
use noether_lab::fit::inspection::Inspection;
use noether_lab::fit::smoothing::{CompleteRows, Motion};
use noether_lab::recording::Recording;
use noether_lab::recording::table::{DataFile, Layout, Role};
use noether_lab::typed::{self, Quantity};

use crate::data::parse_table;
use crate::identity::check_apart;
use crate::input::read_data;
use crate::print::print_json;

#[derive(clap::Args)]
pub struct Arguments {
    /// A table of times and positions, or - for standard input
    data_file: PathBuf,
    /// A column's role, as in `system.columns`: time, frame, run, position, angle, degrees, velocity or ignore
    #[arg(long = "column", value_name = "NAME=ROLE", value_parser = parse_role)]
    columns: Vec<(String, Role)>,
    /// The columns of one body, as in `system.bodies`
    #[arg(long = "body", value_name = "X,Y[,Z]")]
    bodies: Vec<String>,
    /// The time from one row or frame to the next, as in `system.time_step`: 0.01, 1/30, 33ms or 30fps
    #[arg(long, value_parser = |text: &str| typed::number(text, Quantity::Interval))]
    time_step: Option<f64>,
    /// Whether x and y become an angle about a pivot, as in `system.pivot`
    #[arg(long)]
    pivot: Option<bool>,
}

fn parse_role(text: &str) -> std::result::Result<(String, Role), String> {
    let (name, role) = text.rsplit_once('=').ok_or("write the column's name, \"=\" and the role")?;
    Ok((name.into(), serde_json::from_value(role.into()).map_err(|error| error.to_string())?))
}

pub fn inspect(arguments: Arguments) -> Result<()> {
    let Arguments { data_file, columns, bodies, time_step, pivot } = arguments;
    let bodies: Vec<Vec<String>> = bodies.iter().map(|body| body.split(',').map(str::to_owned).collect()).collect();
    let bodies = (!bodies.is_empty()).then_some(bodies);
    let choices = DataFile {
        file: data_file.display().to_string(),
        columns: columns.into_iter().collect(),
        bodies,
        time_step,
        pivot,
        ..DataFile::default()
    };
    choices.check().map_err(with_option)?;
    check_apart(&[("the data file", data_file.clone())], &[], "")?;
    let mut table = parse_table(&read_data(&data_file)?)?;
    let mut stages = || {
        let layout = Layout::guess(&table, &choices)?;
        let recording = Recording::from_table(&table, &layout, &choices)?;
        // Each stage frees the numbers of the one before, so that a large file is in memory at most twice.
        table.columns.iter_mut().for_each(|column| column.values = Vec::new());
        let rows = CompleteRows::of(&recording)?;
        drop(recording);
        Ok(Inspection::new(&table, &layout, &rows, &Motion::new(&rows, &choices)?))
    };
    print_json(std::io::stdout(), &stages().map_err(with_option)?)
}

/// Names the option that answers a question about a field.
fn with_option(error: Error) -> Error {
    let Error::Field { path, message } = &error else { return error };
    let option = match path.as_str() {
        "system.columns" => "--column NAME=ROLE",
        "system.bodies" => "--body X,Y",
        "system.time_step" => "--time-step",
        "system.pivot" => "--pivot",
        _ => return error,
    };
    Error::field(format!("{option} ({path} in an experiment)"), message)
}
