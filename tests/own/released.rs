//! The shims that do more than re-export.
#![allow(deprecated)]

use noether_lab::data::motion::Motion;
use noether_lab::data::recording::{Layout, Recording};
use noether_lab::data::table::Table;
use noether_lab::experiment::{Experiment, Host, Run};
use noether_lab::systems::{DataFile, SystemSpec};
use serde_json::json;

const PENDULUM: &str = "tests/fixtures/data-runs-1/pendulum.csv";

#[test]
fn a_run_of_version_1_reads_its_own_file() {
    let experiment = Experiment::from_value(json!({"system": {"name": "data", "file": PENDULUM}})).unwrap();
    let run = Run::new(experiment, None, Host::native()).unwrap();
    let system = &run.experiment().system;
    assert!(matches!(system, SystemSpec::DataFile(DataFile { pivot: Some(true), .. })));
    assert_eq!(system.system().space().names, ["angle"]);
}

#[test]
fn the_stages_of_version_1_lead_back_to_the_files_numbers() {
    let (table, choices) = (Table::open(PENDULUM.as_ref(), &mut |_| {}).unwrap(), DataFile::default());
    let recording = Recording::new(&table, &Layout::guess(&table, &choices).unwrap(), &choices).unwrap();
    let motion = Motion::new(&recording, &choices).unwrap();
    let (q, v) = motion.to_file(&recording, &[0.7], &[0.0]);
    assert!((0..2).all(|axis| (q[axis] - recording.runs[0].q[axis][0]).abs() < 3e-3), "{q:?}");
    assert_eq!(motion.pivot.unwrap().cartesian(&[0.7], &[0.0]), (q, v));
}
