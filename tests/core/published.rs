//! The nine networks that the paper's author released, and the true systems, against values from JAX.

use std::fs::read_to_string;

use noether_lab::experiment::{Host, Outcome, Report, Rollout, SavedModel};
use noether_lab::integrate::{Path, Stepping};
use noether_lab::mechanics::{Lagrangian, State};
use noether_lab::numeric::Precision;
use noether_lab::symmetry::{ChargeKind, Symmetry};
use noether_lab::systems::System;
use noether_lab::train::block_on;
use serde_json::{Value, from_value, json};

use crate::common::shared;
use crate::support::{acceleration, experiment, relative, slopes};

fn numbers(value: &Value) -> Vec<f64> {
    from_value(value.clone()).unwrap()
}

fn check(name: &str, system: &dyn System, lagrangian: impl Fn() -> Box<dyn Lagrangian>, expected: &Value) {
    let charges = ChargeKind::all(&system.space(), &[Symmetry::Rotation, Symmetry::Translation]);
    assert_eq!(expected["probes"].as_array().unwrap().len(), 8);
    for probe in expected["probes"].as_array().unwrap() {
        let state: State = from_value(probe.clone()).unwrap();
        let slopes = slopes(lagrangian().as_mut(), &state);
        let charge =
            |family: usize| charges[family].1.iter().map(|g| g.charge(0.0, &state.q, &slopes.momentum, &[])).collect();
        assert!(relative(&[slopes.value], &[probe["lagrangian"].as_f64().unwrap()]) < 1e-8, "{name}");
        let found = [acceleration(lagrangian().as_mut(), &state), charge(0), charge(1)];
        for (key, found) in ["acceleration", "angular_momentum", "momentum"].into_iter().zip(found) {
            assert!(relative(&found, &numbers(&probe[key])) < 1e-8, "{name} {key}: {found:?} against {}", probe[key]);
        }
    }
    let (mut path, mut steps) = (Path::new(lagrangian(), system.start(), Stepping::reference(0.01)), 0);
    for point in expected["rk4_dt_0.01"].as_array().unwrap() {
        let due = 100 * point["t"].as_f64().unwrap() as u64;
        let state = path.advance(due - steps).unwrap_or_else(|stop| panic!("{name}: {stop:?} before step {due}"));
        let error = relative(
            &[state.q.clone(), state.v.clone()].concat(),
            &[numbers(&point["q"]), numbers(&point["v"])].concat(),
        );
        assert!(error < 1e-7, "{name} at step {due}: {error}");
        steps = due;
    }
    assert_eq!(steps, 800);
}

fn load(name: &str) -> Option<(SavedModel, Value)> {
    let folder = shared("published")?.join(name);
    let [config, weights, expected] =
        ["config", "weights", "expected"].map(|file| read_to_string(folder.join(file).with_extension("json")).unwrap());
    Some((SavedModel::from_published(&config, &weights).unwrap(), serde_json::from_str(&expected).unwrap()))
}

fn whole_run(saved: &SavedModel) -> Report {
    let mut rollout = Rollout::new(&saved.experiment, Some(&saved.model), false, &Host::native()).unwrap();
    while !block_on(rollout.advance()).unwrap() {}
    let mut report = Report::new(saved.experiment.clone());
    rollout.fill(&mut report);
    report
}

const WITH_ROTATION: [&str; 5] = [
    "kepler/rotation",
    "schwarzschild/rotation",
    "two_particle/rotation",
    "two_particle/rotation_reflection",
    "two_particle/both",
];
const WITHOUT: [&str; 4] = ["kepler/none", "schwarzschild/none", "two_particle/none", "two_particle/translation"];

#[test]
fn all_nine_networks_match_their_probes_and_paths() {
    for name in WITH_ROTATION.into_iter().chain(WITHOUT) {
        let Some((saved, expected)) = load(name) else { return };
        check(
            name,
            saved.experiment.system.true_system().unwrap(),
            || saved.model.lagrangian(Precision::F64),
            &expected,
        );
    }
}

#[test]
fn the_networks_with_rotation_match_over_the_whole_run() {
    for name in WITH_ROTATION {
        let Some((saved, expected)) = load(name) else { return };
        let report = serde_json::to_value(whole_run(&saved)).unwrap();
        assert_eq!(report["outcome"], "completed", "{name}");
        for (key, expected) in expected["whole_run"].as_object().unwrap() {
            let found = report[if key == "t_end" { "t_reached" } else { key }].as_f64().unwrap();
            let expected = expected.as_f64().unwrap();
            assert!(
                (found - expected).abs() <= (0.05 * expected).max(1e-11),
                "{name} {key}: {found} against {expected}"
            );
        }
    }
}

#[test]
fn the_unconstrained_kepler_network_breaks_down_and_says_when() {
    let Some((saved, _)) = load("kepler/none") else { return };
    let report = whole_run(&saved);
    assert_ne!(report.outcome, Outcome::Completed);
    assert!((8.0..128.0).contains(&report.t_reached.unwrap()) && report.message.unwrap().contains("t = "));
}

#[test]
fn the_true_systems_match() {
    let Some(folder) = shared("published") else { return };
    let all: Value = serde_json::from_str(&read_to_string(folder.join("true_systems.json")).unwrap()).unwrap();
    for name in ["kepler", "schwarzschild", "two_particle"] {
        let spec = experiment(json!({"system": {"name": name}})).system;
        check(name, spec.true_system().unwrap(), || spec.true_system().unwrap().lagrangian(), &all[name]);
    }
}
