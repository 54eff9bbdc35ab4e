//! `noether run`, as a script meets it.

#[cfg(unix)]
mod files;
#[cfg(unix)]
mod streams;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

const SHORT: &str = r#"{"system": {"name": "kepler"}, "training": {"steps": 12}, "rollout": {"t_end": 3}}"#;

fn noether(folder: &Path, arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_noether"));
    command.current_dir(folder).args(["run", "-"]).args(arguments);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn it_reports_saves_reloads_and_writes_every_step() {
    let folder = tempfile::tempdir().unwrap();
    let report = |arguments: &[&str]| -> Value {
        let output = noether(folder.path(), arguments, SHORT);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    };
    let trained = report(&["--save-model", "model.safetensors", "--trajectory", "path.csv"]);
    assert_eq!(
        [&trained["outcome"], &trained["train_backend"], &trained["experiment"]["backend"]],
        ["completed", "cpu", "cpu"]
    );
    assert!(trained["max_dM_nn"].is_null() && trained["last_loss"].as_f64() < trained["first_loss"].as_f64());
    assert_eq!(report(&["--model", "model.safetensors"])["final_q"], trained["final_q"]);
    for jobs in ["1", "3"] {
        assert_eq!(report(&["--jobs", jobs])["final_q"], trained["final_q"]);
    }
    // A model that was trained on WebGPU needs none to be integrated on the CPU.
    let elsewhere = r#"{"system": {"name": "kepler"}, "backend": "webgpu", "rollout": {"t_end": 3, "backend": "cpu"}}"#;
    assert!(noether(folder.path(), &["--model", "model.safetensors"], elsewhere).status.success());

    let table = std::fs::read_to_string(folder.path().join("path.csv")).unwrap();
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!((lines[0], lines.len()), ("t,q0,q1,q2,v0,v1,v2", 302));
    let last: Vec<f64> = lines[301].split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!((last[0], Value::from(&last[1..4])), (3.0, trained["final_q"].clone()));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn bad_input_exits_with_2_and_spoils_no_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("kept"), "precious").unwrap();
    let cases: [(&[&str], &str, &str); 4] = [
        (&["--save-model", "kept"], r#"{"system": {"name": "kepler"}, "backend": "webgpu"}"#, "no WebGPU"),
        (&["--save-model", "kept", "--trajectory", "absent/path.csv"], SHORT, "cannot write absent/path.csv"),
        (&["--model", "absent"], SHORT, "cannot read absent"),
        (&["--model", "kept"], SHORT, "model"),
    ];
    for (arguments, input, expected) in cases {
        let output = noether(folder.path(), arguments, input);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(expected), "{message}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("kept")).unwrap(), "precious");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn seeds_give_both_sides_the_same_seeds_and_a_true_median() {
    let folder = tempfile::tempdir().unwrap();
    let report = |arguments: &[&str], input: &str| -> Value {
        serde_json::from_slice(&noether(folder.path(), arguments, input).stdout).unwrap()
    };
    let whole = report(&["--seeds", "2"], SHORT);
    for (side, first) in [("spread", &whole), ("spread_without_symmetry", &whole["without_symmetry"])] {
        let mut second = first["experiment"].clone();
        second["training"]["seed"] = 2.into();
        let [a, b] = [first, &report(&[], &second.to_string())].map(|report| report["test_mse"].as_f64().unwrap());
        let expected = json!({"median": a.midpoint(b), "min": a.min(b), "max": a.max(b), "seeds": 2, "failed": 0});
        assert!(a != b && whole[side]["test_mse"] == expected, "{side}: {}", whole[side]["test_mse"]);
    }
    let free = &whole["without_symmetry"]["experiment"];
    assert_eq!([&free["model"]["symmetry"], &free["training"]["seed"]], [&json!([]), &json!(1)]);
}
