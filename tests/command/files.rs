//! No output replaces an input or another output.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::json;
use tempfile::TempDir;

/// Runs a line of the shell in which `noether` is the command under test.
pub fn shell(folder: &Path, line: &str) -> Output {
    let script = format!("noether() {{ \"$0\" \"$@\"; }}; {line}");
    Command::new("/bin/sh").current_dir(folder).args(["-c", &script, env!("CARGO_BIN_EXE_noether")]).output().unwrap()
}

/// Every file and folder, with a file's bytes.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut all = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.is_symlink() {
            all.extend(contents(&path));
        }
        all.insert(path.clone(), fs::read(path).ok());
    }
    all
}

/// `fit.json` and `sweep.json` on `data.csv`, which has other names too.
pub fn bench() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let rows: String = (0..100).map(|i| format!("{i},{}\n", (0.2 * f64::from(i)).cos())).collect();
    let fit = json!({"system": {"name": "data", "file": "data.csv"}, "model": {"width": 2}, "training": {"steps": 2}});
    fs::write(path("data.csv"), format!("t,x\n{rows}")).unwrap();
    fs::write(path("fit.json"), fit.to_string()).unwrap();
    fs::write(path("sweep.json"), json!({"base": fit, "vary": {"training.seed": [1]}}).to_string()).unwrap();
    fs::create_dir(path("sub")).unwrap();
    fs::hard_link(path("data.csv"), path("hard.csv")).unwrap();
    for (target, link) in [("data.csv", "soft.csv"), ("new", "dangling"), (".", "here"), ("loop", "loop")] {
        symlink(target, path(link)).unwrap();
    }
    folder
}

/// After `prepare`, the `line` is refused with these words and changes nothing.
#[track_caller]
fn refused(prepare: &str, line: &str, words: &str) {
    let folder = bench();
    assert!(shell(folder.path(), prepare).status.success(), "{prepare}");
    let (before, output) = (contents(folder.path()), shell(folder.path(), line));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && message.contains(words), "{line}: {message}");
    assert!(before == contents(folder.path()), "{line}");
}

#[test]
fn a_run_keeps_its_inputs_however_they_are_spelled() {
    for option in ["--trajectory", "--save-model"] {
        for name in ["data.csv", "./data.csv", "sub/../data.csv", "here/data.csv", "soft.csv", "hard.csv"] {
            let words =
                format!("{option} {name} is the same file as the data file data.csv, which would be lost; give");
            refused("", &format!("noether run fit.json {option} {name}"), &words);
        }
        refused("", &format!("noether run fit.json {option} \"$PWD/fit.json\""), "the experiment fit.json");
        refused("", &format!("noether run - {option} fit.json < fit.json"), "the experiment on standard input");
    }
    let piped = r#"echo '{"system": {"name": "data", "file": "-"}}' > piped.json"#;
    refused(piped, "noether run piped.json --trajectory data.csv < data.csv", "the data file on standard input");
    refused("noether run fit.json --save-model m", "noether run fit.json --model m --trajectory ./m", "the model m");
    let published = "echo {} > sub/config.json; echo {} > sub/weights.json";
    refused(published, "noether run fit.json --model sub --save-model sub/weights.json", "the model sub/weights.json");
    for line in ["noether run fit.json >> hard.csv", "noether inspect data.csv >> data.csv"] {
        refused("", line, "standard output is the same file as the data file");
    }
}

#[test]
fn two_outputs_are_never_one_file() {
    for name in ["new", "sub/../new", "here/new", "dangling"] {
        let line = format!("noether run fit.json --save-model new --trajectory {name}");
        refused("", &line, "--save-model new is the same file as --trajectory");
    }
    for outputs in ["--trajectory log", "--trajectory /dev/stdout", "--trajectory - --save-model log"] {
        refused(": > log", &format!("noether run fit.json {outputs} > log"), "standard output is the same file");
    }
    refused("", "noether run fit.json --trajectory - --save-model -", "cannot both take standard output");
}

#[test]
#[cfg(target_os = "linux")]
fn a_model_is_not_written_to_a_terminal() {
    refused("", "noether run fit.json --save-model - > /dev/ptmx", "to the terminal; redirect it");
}

#[test]
fn a_sweep_keeps_its_definition_and_its_data() {
    for table in ["results.csv", "summary.csv", "results.json"] {
        let moved = format!("mv data.csv sub/{table}; ln -s sub/{table} data.csv");
        for out in ["sub", "sub --check", "absent/../sub"] {
            refused(&moved, &format!("noether sweep sweep.json --out {out}"), "the data file data.csv");
        }
        let line = format!("noether sweep {table} --out .");
        refused(&format!("mv sweep.json {table}"), &line, "which would be lost; give another --out");
    }
    refused(": > results.json", "noether sweep sweep.json --out . > results.json", "standard output");
    refused("", "noether sweep sweep.json --out -", "give a folder");
}

#[test]
fn other_outputs_are_written_as_any_file_is() {
    let folder = bench();
    for outputs in [
        "--trajectory /dev/null --save-model /dev/null > /dev/null",
        "--trajectory /dev/stdout --save-model loop > /dev/null",
        "--trajectory dangling --save-model sub/new > log 2>&1",
    ] {
        let output = shell(folder.path(), &format!("umask 027; noether run fit.json {outputs}"));
        assert!(output.status.success(), "{outputs}: {}", String::from_utf8_lossy(&output.stderr));
    }
    let written = folder.path().join("new");
    assert!(folder.path().join("dangling").is_symlink() && fs::read(&written).unwrap().starts_with(b"t,q0,v0\n"));
    assert_eq!(fs::metadata(written).unwrap().permissions().mode() & 0o777, 0o640);
}
