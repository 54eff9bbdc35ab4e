//! `noether inspect`: how a data file is read.

use std::path::PathBuf;

use crate::error::Result;
use crate::fit::inspection::Inspection;
use crate::fit::smoothing::{CompleteRows, Motion};
use crate::recording::Recording;
use crate::recording::table::Layout;

use super::print::print_json;
use super::reading::parse_table;
use super::table_options::{TableOptions, with_option};
use crate::disk::identity::check_apart;
use crate::disk::input::read_data;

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
