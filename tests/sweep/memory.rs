//! Linux tells a process's peak memory.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use noether_lab::experiment::{Experiment, Report};
use serde_json::json;

use crate::definition::plan;

/// The peak in bytes after the tables of `count` finished points are written, and the text of those points' experiments.
fn resumed(count: usize) -> [f64; 2] {
    // One more point, which takes hours, keeps the process alive.
    let (folder, seeds) = (tempfile::tempdir().unwrap(), json!({"from": 0, "to": count, "count": count + 1}));
    let base = json!({"system": {"name": "kepler"}, "training": {"method": "paper", "steps": 1e7}});
    let sweep = json!({"base": base, "vary": {"training.seed": seeds}});
    fs::write(folder.path().join("sweep.json"), sweep.to_string()).unwrap();
    fs::create_dir(folder.path().join("points")).unwrap();
    let points = plan(&sweep).unwrap().points;
    for point in &points[1..] {
        let report = json!(Report::new(Experiment::from_json(&point.experiment).unwrap()));
        fs::write(folder.path().join(format!("points/{}.json", point.key)), report.to_string()).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_noether"));
    command.current_dir(folder.path()).args(["sweep", "sweep.json", "--out", ".", "--jobs", "1"]);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(child.stderr.as_mut().unwrap()).lines().next();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id()));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(line.unwrap().unwrap().contains(&format!("{count} finished before")));
    let peak = status.unwrap().split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1).unwrap().parse::<f64>();
    [1024.0 * peak.unwrap(), points.iter().map(|point| point.experiment.len() as f64).sum()]
}

#[test]
fn memory_is_a_small_multiple_of_the_plan() {
    let ([small, few], [large, many]) = (resumed(1), resumed(10_000));
    assert!(large - small < 5.0 * (many - few), "{} bytes for a plan of {}", large - small, many - few);
}
