//! Reading a data file, with a progress bar.

use std::path::Path;

use super::progress::reading;
use crate::disk::input::read_data;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::recording::Recording;
use crate::recording::table::Table;

/// A table from a file's bytes, with a progress bar.
pub fn parse_table(bytes: &[u8]) -> Result<Table> {
    let bar = reading();
    Table::read(bytes, &mut |share| bar.set_position((100.0 * share) as u64))
}

/// The experiment with the measurements in its data file, which is at `path`.
pub fn with_file(experiment: Experiment, path: &Path) -> Result<Experiment> {
    let Some(choices) = experiment.data_file() else { return Ok(experiment) };
    let table = parse_table(&read_data(path)?)?;
    let recording = Recording::read(&table, choices)?;
    drop(table);
    experiment.with_recording(recording)
}
