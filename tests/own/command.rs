//! `noether inspect`, and `noether run` on a file.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::learning::spring;
use crate::{csv, near};

/// The JSON that the command prints, or its message after exit code 2.
pub fn noether(folder: &Path, arguments: &[&str]) -> Result<Value, String> {
    let output = Command::new(env!("CARGO_BIN_EXE_noether")).current_dir(folder).args(arguments).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(serde_json::from_slice(&output.stdout).unwrap()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        code => panic!("exit {code:?}"),
    }
}

#[test]
fn inspect_asks_and_takes_the_answer() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.csv"), csv("x,y", 100, |i| [(i as f64 / 9.0).cos(), (i as f64 / 7.0).sin()]))
        .unwrap();
    assert!(noether(folder.path(), &["inspect", "a.csv"]).unwrap_err().contains("--time-step"));
    assert!(noether(folder.path(), &["inspect", "b.csv"]).unwrap_err().contains("b.csv cannot be read"));
    let found = noether(folder.path(), &["inspect", "a.csv", "--time-step", "0.5", "--column", "y=ignore"]).unwrap();
    assert_eq!(found["runs"], json!([{"rows": 100, "t_start": 0.0, "t_end": 49.5, "wild_points": 0}]));
    assert_eq!((&found["coordinates"][0]["max"], &found["coordinates"][1]), (&json!(1.0), &Value::Null));
    assert_eq!((&found["has_velocities"], &found["warnings"]), (&json!(false), &json!([])));
}

#[test]
fn run_predicts_at_the_files_own_times_with_a_spread() {
    let (folder, text) = (tempfile::tempdir().unwrap(), spring(1000.0, 1.0, 9.0));
    let experiment = json!({"system": {"name": "data", "file": "a.csv"}});
    std::fs::create_dir(folder.path().join("lab")).unwrap();
    std::fs::write(folder.path().join("lab/a.csv"), &text).unwrap();
    std::fs::write(folder.path().join("lab/a.json"), experiment.to_string()).unwrap();
    let report = noether(folder.path(), &["run", "lab/a.json", "--trajectory", "path.csv", "--seeds", "2"]).unwrap();
    let (period, trajectory) =
        (&report["spread"]["period"], std::fs::read_to_string(folder.path().join("path.csv")).unwrap());
    assert!(
        period["min"].as_f64() < period["max"].as_f64() && period["seeds"] == 2 && report["without_symmetry"].is_null()
    );

    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    assert_eq!((trajectory.lines().next(), trajectory.lines().count()), (Some("t,q0,v0"), 211));
    for (predicted, measured) in trajectory.lines().skip(1).map(numbers).zip(text.lines().skip(491).map(numbers)) {
        assert_eq!(predicted[0], measured[0]);
        near(Some(predicted[1]), measured[1], 15.0);
    }
}

#[test]
fn the_ends_are_given_for_each_run_and_as_the_file_writes_them() {
    let rows =
        |day: u32| (0..60).map(move |i| format!("2024-03-0{day}T12:00:{i:02}+0100,{}\n", (0.3 * f64::from(i)).cos()));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("time,x\n{}", rows(2).chain(rows(1)).collect::<String>())).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_noether"));
    let output =
        command.arg("inspect").arg(file.path()).args(["--from", "auto", "--from", "2024-03-01T11:00:10Z"]).output();
    let runs = serde_json::from_slice::<serde_json::Value>(&output.unwrap().stdout).unwrap()["runs"].take();
    assert!(runs[0]["used"].is_null() && runs[1]["used"]["rows"] == 50, "{runs}");
}
