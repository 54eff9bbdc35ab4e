//! What version 1 made of data files, which every later release must take.

use std::path::Path;

use noether_lab::experiment::{Experiment, Host, Report, Run, SavedModel};
use noether_lab::link;
use noether_lab::numeric::Precision;
use noether_lab::recording::table::Table;
use noether_lab::train::block_on;
use serde_json::Value;

use crate::near;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new("tests/fixtures/data-runs-1").join(name)).unwrap()
}

fn with_file(experiment: Experiment) -> Experiment {
    let table = Table::read(&fixture(&experiment.data_file().unwrap().file), &mut |_| {}).unwrap();
    experiment.with_table(&table).unwrap()
}

#[test]
fn a_files_model_of_version_1_keeps_its_accelerations_and_predicts_its_file() {
    let accelerations: Value = serde_json::from_slice(&fixture("accelerations.json")).unwrap();
    for (name, drag, pivot) in [("spring", true, false), ("pendulum", false, true)] {
        let saved = SavedModel::from_bytes(&fixture(&format!("{name}.safetensors"))).unwrap();
        assert_eq!((saved.experiment.model.drag, saved.experiment.data_file().unwrap().pivot), (drag, Some(pivot)));
        for [q, v, a] in serde_json::from_value::<[[f64; 3]; 3]>(accelerations[name].clone()).unwrap() {
            let mut found = [0.0];
            saved.model.dynamics(Precision::F64).accelerate(0.0, &[q], &[v], &mut found);
            near(Some(found[0]), a, 1e-12);
        }

        let stored: Report = serde_json::from_slice(&fixture(&format!("{name}.report.json"))).unwrap();
        let mut run = Run::start(with_file(saved.experiment.clone()), Some(saved), Host::native()).unwrap();
        let found = block_on(run.finish()).unwrap();
        near(found.holdout_error, 0.0, 1.001 * stored.holdout_error.unwrap());
        near(found.period, stored.period.unwrap(), 1e-3);
        assert_eq!(found.final_q.unwrap().len(), stored.final_q.unwrap().len());
    }
}

#[test]
fn a_files_link_of_version_1_opens() {
    let address = include_str!("../fixtures/data-link-1.txt").trim_end();
    let state: Value = serde_json::from_str(&link::read(address.strip_prefix("#own/").unwrap()).unwrap()).unwrap();
    let experiment = with_file(Experiment::from_value(state["data"]["experiment"].clone()).unwrap());
    let stored: Report = serde_json::from_slice(&fixture("spring.report.json")).unwrap();
    assert_eq!((experiment.model, experiment.training), (stored.experiment.model, stored.experiment.training));
}
