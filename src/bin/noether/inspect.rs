//! `noether inspect`: how a data file is read.

use std::path::PathBuf;

use noether_lab::error::Result;
use noether_lab::fit::inspection::Inspection;
use noether_lab::fit::smoothing::{CompleteRows, Motion};
use noether_lab::recording::Recording;
use noether_lab::recording::table::Layout;

use crate::data::parse_table;
use crate::identity::check_apart;
use crate::input::read_data;
use crate::print::print_json;
use crate::table_options::{TableOptions, with_option};

#[derive(clap::Args)]
pub struct Arguments {
    /// A table of times and positions, or - for standard input
    data_file: PathBuf,
    #[command(flatten)]
    table: TableOptions,
}

pub fn inspect(arguments: Arguments) -> Result<()> {
    let (choices, data_file) = (arguments.table.choices(&arguments.data_file), arguments.data_file);
    choices.check().map_err(with_option)?;
    check_apart(&[("the data file", data_file.clone())], &[], "")?;
    let mut table = parse_table(&read_data(&data_file)?)?;
    let chosen = table.chosen(&choices).map_err(with_option)?;
    if !std::ptr::eq(&*chosen, &table) {
        table = chosen.into_owned();
    }
    let mut stages = || {
        let layout = Layout::guess(&table, &choices)?;
        let recording = Recording::from_table(&table, &layout, &choices)?;
        // Each stage frees the numbers of the one before, so that a large file is in memory at most twice.
        table.columns.iter_mut().for_each(|column| column.values = Vec::new());
        let rows = CompleteRows::of(&recording)?;
        let seen = choices.view.map(|_| Motion::of(&recording, &choices));
        drop(recording);
        Ok(Inspection::new(&table, &layout, &rows, &seen.unwrap_or_else(|| Motion::new(&rows, &choices))?))
    };
    print_json(std::io::stdout(), &stages().map_err(with_option)?)
}
