//! A whole run, for the test programs that need one.

use noether_lab::experiment::{Experiment, Host, Run};
use noether_lab::recording::table::Table;
use noether_lab::train::block_on;
use serde_json::Value;

/// A finished run, on this table if the experiment names a file.
#[track_caller]
pub fn finished(experiment: Value, table: Option<&[u8]>) -> Run {
    let mut experiment = Experiment::from_value(experiment).unwrap();
    if let Some(bytes) = table {
        experiment = experiment.with_table(&Table::read(bytes, &mut |_| {}).unwrap()).unwrap();
    }
    let mut run = Run::start(experiment, None, Host::native()).unwrap();
    block_on(run.finish()).unwrap();
    run
}
