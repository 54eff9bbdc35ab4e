//! Files of version 1, which every later release must read, and the random numbers behind every link.

use noether_lab::experiment::{Experiment, Report, SavedModel};
use noether_lab::numeric::random::Purpose;
use serde_json::{Value, json};

use crate::support::{experiment, finished, relative};

fn report() -> Value {
    serde_json::from_str(include_str!("../fixtures/report-1.json")).unwrap()
}

#[test]
fn an_experiment_of_version_1_keeps_every_field() {
    let stored = &report()["experiment"];
    let read = serde_json::to_value(Experiment::from_value(stored.clone()).unwrap()).unwrap();
    for section in ["system", "model", "training", "rollout"] {
        stored[section].as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&read[section][key], value));
    }
}

#[test]
fn a_model_of_version_1_gives_the_path_and_the_score_that_it_gave() {
    let saved = SavedModel::from_bytes(include_bytes!("../fixtures/fast-model-1.safetensors")).unwrap();
    let stored: Report = serde_json::from_value(report()).unwrap();
    let found = finished(stored.experiment, Some(saved)).report();
    assert!(relative(&found.final_q.unwrap(), &stored.final_q.unwrap()) < 1e-10);
    // These two hold the test samples and the twin's offset, and so the generator, as they were.
    assert!(relative(&[found.test_mse.unwrap()], &[stored.test_mse.unwrap()]) < 1e-3);
    assert!(relative(&[found.max_twin_distance.unwrap()], &[stored.max_twin_distance.unwrap()]) < 1e-8);
}

#[test]
fn samples_carry_the_noise_that_was_asked_for() {
    let experiment = experiment(json!({"system": {"name": "kepler"}, "training": {"noise": 0.25}}));
    let samples = experiment.sampler(Purpose::Starts).finish().unwrap();
    let draw = samples.draw(Purpose::Training, 5, 4000);
    let (noisy, exact) = (samples.rows_of(&draw), samples.without_noise().rows_of(&draw));
    for column in 0..9 {
        let offsets = noisy.iter().zip(&exact).skip(column).step_by(9).map(|(noisy, exact)| f64::from(noisy - exact));
        let (mean, square) = offsets.fold((0.0, 0.0), |(mean, square), x| (mean + x / 4000.0, square + x * x / 4000.0));
        assert!(mean.abs() < 0.016 && (f64::sqrt(square) - 0.25).abs() < 0.012, "{column}: {mean} {square}");
    }
}
