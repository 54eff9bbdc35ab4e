//! `noether fit`, and what its model is then used for.

use std::path::Path;
use std::process::Command;

use noether_lab::experiment::{Host, Run, Saved};
use noether_lab::recording::table::Table;
use noether_lab::train::block_on;
use noether_lab::view::answer::Answer;
use noether_lab::{Experiment, Model};
use serde_json::{Value, json};

use super::{duffing, every, measured, simulate, typed_duffing};
use crate::command::noether;
use crate::{finished, near};

fn from(start: f64) -> Vec<(f64, [f64; 1])> {
    simulate(|_, [x], [v]| [-4.0 * x - 3.0 * x.powi(3) - 0.08 * v], [[start], [0.0]], every(0.05, 401))
}

/// With `a.csv`, and `b.csv` from another start.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, rows) in [("a.csv", duffing()), ("b.csv", from(-0.9))] {
        std::fs::write(folder.path().join(name), measured("t (s),x (m)", &rows, 0.003, 1)).unwrap();
    }
    folder
}

#[test]
fn the_command_prints_the_law_with_its_deviations_and_the_verdict() {
    let folder = folder();
    let mut command = Command::new(env!("CARGO_BIN_EXE_noether"));
    let output = command.current_dir(&folder).args(["fit", "a.csv", "--plot", "a.svg"]).output().unwrap();
    let (text, svg) = (String::from_utf8(output.stdout).unwrap(), std::fs::read_to_string(folder.path().join("a.svg")));
    for part in
        ["L = x'^2/2 - k*x^2/2 - b*x^4/4\n", "force on x: -c*x'\n", " ± 0.001", " s⁻²\n", "\ngood: ", "Runners-up"]
    {
        assert!(text.contains(part), "{text}");
    }
    let svg = svg.unwrap();
    assert!(["Residual of x", "Potential", "Friction on x", "Verdict: good"].iter().all(|part| svg.contains(part)));

    for (options, cause) in [
        (&["--lagrangian", "x'^2/2 - k*y'"][..], "--lagrangian"),
        (&["--force", "x=-c*x'"], "Lagrangian too"),
        (&["--holdout", "2"], "--holdout"),
        (&["--plot", "a.csv"], "the data file"),
        (&["--test", "absent.csv"], "--test"),
    ] {
        let message = noether(folder.path(), &[&["fit", "a.csv"], options].concat()).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_formula_and_a_network_are_saved_tested_reopened_and_started_anywhere() {
    for (form, tolerance) in [("law", 0.01), ("network", 0.02), ("mechanical", 0.1)] {
        let folder = folder();
        let call = |words: &str| noether(folder.path(), &words.split(' ').collect::<Vec<_>>()).unwrap();
        let first = call(&format!("fit a.csv --json --form {form} --test b.csv --save-model m --save-system s.json"));
        near(first["test"]["holdout_error"].as_f64(), 0.0, tolerance);
        assert_eq!(first["law"].is_null(), form != "law");

        let again = call("fit a.csv --json --model m");
        near(again["holdout_error"].as_f64(), first["holdout_error"].as_f64().unwrap(), 1e-4);
        assert_eq!((&again["law"], &again["verdict"]), (&first["law"], &first["verdict"]));

        let mut system: Value = serde_json::from_slice(&std::fs::read(folder.path().join("s.json")).unwrap()).unwrap();
        system["rollout"] = json!({"q": [0.7], "v": [0], "t_end": 5, "dt": 0.01});
        std::fs::write(folder.path().join("s.json"), system.to_string()).unwrap();
        near(call("run s.json")["final_q"][0].as_f64(), from(0.7)[100].1[0], tolerance);

        std::fs::write(folder.path().join("c.csv"), measured("t (s),x (cm)", &duffing(), 0.003, 1)).unwrap();
        let message = noether(folder.path(), &["fit", "a.csv", "--model", "m", "--test", "c.csv"]).unwrap_err();
        assert!(message.contains("convert the file to m"), "{message}");
    }
}

#[test]
fn a_driven_laws_system_runs_as_it_is_with_its_input() {
    let table = std::fs::read("www/own/examples/simulated-driven-spring.csv").unwrap();
    let report = json!(finished(json!({"model": {"form": "law"}}), Some(&table)).report());
    let rollout = json!({"t_end": 19.98, "dt": 0.002});
    let again =
        finished(json!({"system": report["law"]["system"], "model": {"form": "exact"}, "rollout": rollout}), None);
    near(Some(again.report().final_q.unwrap()[0]), report["final_q"][0].as_f64().unwrap(), 1e-4);
}

#[test]
fn the_python_copy_computes_the_law() {
    let run = finished(json!({"model": typed_duffing()}), Some(measured("t,x", &duffing(), 0.0, 0).as_bytes()));
    let copies = Answer::of(&run).unwrap().copies.unwrap();
    assert!(copies.latex.contains(r"\dot{x}") && copies.latex.contains(r"\pm"), "{}", copies.latex);
    assert!([&copies.text, &copies.latex, &copies.python].iter().all(|copy| copy.contains("good: It predicts")));
    let program = copies.python + "print([lagrangian(2, 3), *forces(0, 2, 3)])";
    let python = std::env::var("NOETHER_PYTHON").unwrap_or("python3".into());
    let output = Command::new(python).args(["-c", &program]).output().unwrap();
    let [lagrangian, force]: [f64; 2] = serde_json::from_slice(&output.stdout).unwrap();
    near(Some(lagrangian), 4.5 - 8.0 - 12.0, 1e-5);
    near(Some(force), -0.24, 1e-6);
}

#[test]
fn a_laws_file_of_version_2_opens() {
    let bytes = std::fs::read(Path::new("tests/fixtures/law-2.safetensors")).unwrap();
    let model = Model::from_bytes(&bytes).unwrap();
    // It was fitted to `spring.csv`, which rests at 0.5 and has the period 2 and the drag 0.1.
    near(Some(model.acceleration(&[1.5], &[2.0]).unwrap()[0]), -9.8721 - 0.2, 0.001);
    assert!(model.law().unwrap().deviations.values().all(Option::is_some));

    let table = Table::read(&std::fs::read("tests/fixtures/data-runs-1/spring.csv").unwrap(), &mut |_| {}).unwrap();
    let experiment = Experiment::with_table(model.experiment().clone(), &table).unwrap();
    let mut run = Run::open(experiment, Some(Saved::from_bytes(&bytes).unwrap()), Host::native()).unwrap();
    near(block_on(run.finish()).unwrap().period, 2.0, 1e-3);
}
