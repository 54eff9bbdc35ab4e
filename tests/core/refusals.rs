//! Bad input gets a message that names its cause.

use noether_lab::experiment::{Checkpoint, Experiment, Host, Run, SavedModel};
use serde_json::json;

use crate::support::{experiment, finished};

#[test]
fn a_bad_experiment_names_its_field_and_what_is_allowed() {
    let kepler = |rest: &str| format!(r#"{{"system": {{"name": "kepler"}}, {rest}}}"#);
    let cases = [
        (kepler(r#""rollout": {"step": 1}"#), "rollout.step: unknown field `step`, expected one of `integrator`, `dt`"),
        (kepler(r#""rollout": {"dt": -0.01}"#), "rollout.dt: -0.01 is out of range"),
        (kepler(r#""training": {"seed": -1}"#), "training.seed: -1 does not fit here; give a whole number from 0"),
        (kepler(r#""rollout": {"q": 1.5}"#), "rollout.q: 1.5 does not fit here; give a list"),
        (kepler(r#""model": {"drag": [1]}"#), "model.drag: a list does not fit here; give true or false"),
        (kepler(r#""rollout": {"dt": "small"}"#), "rollout.dt: the text “small” does not fit here; give a number"),
        (kepler(r#""rollout": {"t_end": 1e10}"#), "rollout.t_end: it takes 1e12 steps and the limit is"),
        (kepler(r#""rollout": {"q": [1, 0]}"#), "rollout.q: has 2 numbers; give 3 (x, y, z)"),
        (kepler(r#""rollout": {"q": [0, 0, 0]}"#), "rollout.q: lies at the centre"),
        (kepler(r#""rollout": {"size": 8}"#), "rollout.size: only n_body and chain"),
        (kepler(r#""training": {"steps": 1e12}"#), "training.steps: 1e12 is out of range"),
        (kepler(r#""training": {"samples": 10.5}"#), "training.samples: 10.5 is not a whole number"),
        (
            kepler(r#""model": {"symmetry": ["translation"]}"#),
            "kepler has no translation symmetry; choose from rotation",
        ),
        (kepler(r#""model": {"width": 128}"#), "lower the width, or set training.method to paper"),
        (kepler(r#""backend": "webgpu", "rollout": {"precision": "f64"}"#), "cannot do f64"),
        (kepler(r#""version": 2"#), "version: 2 is not a version that this release reads"),
        (
            r#"{"system": {"name": "schwarzschild", "q": [0, 0.05, 0, 0]}}"#.into(),
            "system.q: the start at r = 0.05 is not outside the horizon",
        ),
        (
            r#"{"system": {"name": "schwarzschild"}, "model": {"form": "mechanical"}}"#.into(),
            "cannot take the mechanical form",
        ),
        (
            r#"{"system": {"name": "two_particle", "dimension": 7}}"#.into(),
            "system.dimension: 7 is out of range; give a value from 2 to 6",
        ),
        (r#"{"system": {"name": "kepler", "e": 0.5}}"#.into(), "system.e: unknown field `e`"),
        (r#"{"system": {"name": "sun"}}"#.into(), "system.name: \"sun\" is no known system; give one of kepler"),
        (r#"{"system": {"name": "n_body"}, "model": {"drag": true}, "rollout": {"size": 8}}"#.into(), "model.drag: each body"),
        (
            r#"{"system": {"name": "formula", "coordinates": ["x"], "lagrangian": "-sqrt(1 - x'^2) - x^2", "q": [1], "v": [0]}, "rollout": {"v": [2]}}"#.into(),
            "rollout: the true Lagrangian is not a finite number at this start",
        ),
        ("t,x\n0,1\n".into(), r#"to learn from a table, write {"system": {"name": "data""#),
        (r#"{"system": "kepler"}"#.into(), r#"as in {"name": "kepler"}"#),
        ("{}".into(), "system.name: missing"),
        ("[]".into(), "an experiment is a JSON object"),
        (r#"{"system": "#.into(), "not valid JSON"),
    ];
    for (text, expected) in cases {
        let message = Experiment::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_whole_experiment_reads_back_as_itself() {
    for name in ["kepler", "schwarzschild", "two_particle", "n_body", "chain", "lorentz_oscillator"] {
        let whole = experiment(json!({"system": {"name": name}}));
        assert_eq!(Experiment::from_json(&serde_json::to_string(&whole).unwrap()).unwrap(), whole);
    }
}

#[test]
fn a_true_path_that_falls_in_is_refused_as_training_data() {
    let falling = experiment(json!({"system": {"name": "schwarzschild", "v": [1.1, 0, 0, 0]}}));
    let error = noether_lab::train::block_on(Run::start(falling, None, Host::native()).unwrap().finish()).unwrap_err();
    assert!(error.to_string().contains("the true path breaks down near t = "), "{error}");
}

#[test]
fn a_cut_file_and_a_model_of_another_system_are_refused() {
    let untrained =
        |system| experiment(json!({"system": system, "training": {"steps": 0}, "rollout": {"t_end": 0.01}}));
    let run = finished(untrained(json!({"name": "two_particle", "dimension": 2})), None);
    let (saved, checkpoint) = (run.saved_model().unwrap(), run.checkpoint().unwrap().to_json().unwrap());
    let bytes = saved.to_bytes().unwrap();
    for cut in (0..bytes.len()).step_by(97) {
        assert!(SavedModel::from_bytes(&bytes[..cut]).unwrap_err().to_string().contains("truncated"), "{cut}");
    }
    assert!(SavedModel::from_bytes(b"time,x,y\n0,1,2\n").unwrap_err().to_string().contains("not a Noether Lab model"));
    assert!(Checkpoint::from_json(&checkpoint.replace("\"width\":16", "\"width\":15")).is_err());
    for other in [json!({"name": "schwarzschild"}), json!({"name": "two_particle"})] {
        let message = Run::start(untrained(other), Some(saved.clone()), Host::native()).err().unwrap().to_string();
        assert!(message.contains("the model is of another system"), "{message}");
    }
}
