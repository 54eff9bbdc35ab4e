//! `noether` with the feature `gpu`, as a script meets it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};

use crate::assert_close;

fn noether(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_noether"));
    command.current_dir(folder).args(arguments);
    command
}

#[track_caller]
fn printed(command: &mut Command) -> Value {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    serde_json::from_slice(&stdout).unwrap()
}

fn small(backend: &str) -> Value {
    json!({
        "system": {"name": "kepler"},
        "model": {"form": "mechanical", "width": 4},
        "training": {"method": "paper", "steps": 5},
        "rollout": {"t_end": 0.2, "precision": "f32"},
        "backend": backend,
    })
}

#[test]
fn a_run_takes_webgpu_where_it_asks_for_it_and_auto_is_the_cpu() {
    let folder = tempfile::tempdir().unwrap();
    for (asked, ran) in [
        (["webgpu", "webgpu"], ["webgpu", "webgpu"]),
        (["auto", "webgpu"], ["cpu", "webgpu"]),
        (["webgpu", "auto"], ["webgpu", "cpu"]),
        (["auto", "auto"], ["cpu", "cpu"]),
    ] {
        let mut experiment = small(asked[0]);
        experiment["rollout"]["backend"] = asked[1].into();
        fs::write(folder.path().join("e.json"), experiment.to_string()).unwrap();
        let report = printed(&mut noether(folder.path(), &["run", "e.json"]));
        assert_eq!([&report["train_backend"], &report["rollout_backend"]], ran);
    }
}

#[test]
fn a_sweep_trains_side_by_side_and_each_point_ends_as_on_the_cpu() {
    let folder = tempfile::tempdir().unwrap();
    let [gpu, cpu] = ["webgpu", "cpu"].map(|backend| {
        let vary = json!({"training.seed": [1, 2, 3], "model.width": [4, 5], "training.method": ["paper", "fast"]});
        let mut base = small(backend);
        base["training"]["samples"] = 100.into();
        fs::write(folder.path().join("s.json"), json!({"base": base, "vary": vary}).to_string()).unwrap();
        let counts = printed(&mut noether(folder.path(), &["sweep", "s.json", "--out", backend]));
        assert_eq!([&counts["finished"], &counts["failed"]], [12, 0]);
        let results = fs::read(folder.path().join(backend).join("results.json")).unwrap();
        serde_json::from_slice::<Value>(&results).unwrap()["points"].as_array().unwrap().clone()
    });
    for (gpu, cpu) in gpu.iter().zip(&cpu) {
        assert_eq!([&gpu["report"]["train_backend"], &gpu["report"]["rollout_backend"]], ["webgpu", "webgpu"]);
        let [found, expected] = [gpu, cpu].map(|point| [point["report"]["test_mse"].as_f64().unwrap()]);
        assert_close(&found, &expected, if gpu["values"][2] == "paper" { 1e-4 } else { 0.02 });
    }
    // Only what is trained side by side leaves a checkpoint, since no two points share a training.
    let files = fs::read_dir(folder.path().join("webgpu/points")).unwrap();
    assert_eq!(files.filter(|file| file.as_ref().unwrap().path().extension().unwrap() == "training").count(), 6);
}

#[test]
fn a_point_that_the_kernels_cannot_take_is_refused_before_any_work() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = json!({"base": small("webgpu"), "vary": {"model.width": [300, 4]}});
    fs::write(folder.path().join("s.json"), sweep.to_string()).unwrap();
    let output = noether(folder.path(), &["sweep", "s.json", "--out", "out"]).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("lower model.width") && said.contains("model.width = 300"), "{said}");
    assert!(output.status.code() == Some(2) && !folder.path().join("out").exists());
}

#[test]
fn measure_finds_agreement_and_claims_no_time_for_software() {
    let figures = printed(&mut noether(Path::new("."), &["measure", "--json"]));
    let agreement = figures["agreement"].as_array().unwrap();
    assert!(agreement.len() > 40 && agreement.iter().all(|row| row["holds"] == true));
    assert_eq!(figures["times"].as_array().unwrap().is_empty(), figures["software"] == true);
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_driver_it_says_so_and_a_sweep_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("e.json"), small("webgpu").to_string()).unwrap();
    fs::write(folder.path().join("s.json"), json!({"base": small("webgpu"), "vary": {}}).to_string()).unwrap();
    for arguments in [&["run", "e.json"][..], &["sweep", "s.json", "--out", "out"], &["measure"]] {
        let drivers = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES"];
        let output = noether(folder.path(), arguments).envs(drivers.map(|name| (name, "none"))).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains("install the GPU's Vulkan driver"), "{said}");
    }
    assert!(!folder.path().join("out").exists());
}
