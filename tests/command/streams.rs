//! Pipes, signals and what standard error is told.

use std::fs;
use std::io::{BufRead, BufReader, PipeWriter};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::files::{bench, contents, shell};

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_noether"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn unread_pipe() -> PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_reader_that_has_gone_away_changes_no_exit_code() {
    let folder = bench();
    for (arguments, code) in [
        ("run fit.json --seeds 2", 0),
        ("run fit.json --trajectory -", 0),
        ("run fit.json --save-model -", 0),
        ("sweep sweep.json --out out --check", 0),
        ("sweep sweep.json --out out", 0),
        ("inspect data.csv", 0),
        ("--help", 0),
        ("run absent", 2),
        ("sweep absent --out out", 2),
        ("inspect absent", 2),
        ("absent", 2),
    ] {
        let status = command(folder.path(), arguments).stdout(unread_pipe()).stderr(unread_pipe()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("out/results.csv")).unwrap().lines().count(), 2);
}

#[test]
fn a_dash_is_standard_output_and_moves_the_report() {
    let folder = bench();
    let named = command(folder.path(), "run fit.json --trajectory path --save-model model").output().unwrap();
    let final_q = |report: &[u8]| serde_json::from_slice::<Value>(report).unwrap()["final_q"][0].as_f64().unwrap();
    let before = contents(folder.path());
    let [path, model] = ["--trajectory", "--save-model"].map(|option| {
        let output = command(folder.path(), &format!("run fit.json {option} -")).output().unwrap();
        assert_eq!(final_q(&output.stderr), final_q(&named.stdout));
        output.stdout
    });
    assert!(before == contents(folder.path()) && path == fs::read(folder.path().join("path")).unwrap());
    fs::write(folder.path().join("piped"), model).unwrap();
    assert_eq!(final_q(&shell(folder.path(), "noether run fit.json --model - < piped").stdout), final_q(&named.stdout));
}

fn partial_files(folder: &Path) -> usize {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension() == Some("partial".as_ref())).count()
}

/// Ends the child even if the test fails, since some would work for weeks.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn weeks() -> Value {
    json!({"system": {"name": "n_body", "bodies": 85}, "model": {"width": 512}, "training": {"method": "paper"}})
}

#[test]
fn a_signal_leaves_no_partial_file() {
    let folder = bench();
    fs::write(folder.path().join("long.json"), weeks().to_string()).unwrap();
    // The sweep stops in the middle of its results file, to read a report from a pipe that nobody writes to.
    let prepare = "noether sweep sweep.json --out sub && f=$(echo sub/points/*.json) && rm $f && mkfifo $f";
    assert!(shell(folder.path(), prepare).status.success());
    for (arguments, place, count) in
        [("run long.json --trajectory hard.csv --save-model model", "", 2), ("sweep sweep.json --out sub", "sub", 1)]
    {
        for signal in [1, 2, 15] {
            // A signal that is turned off at the start, as by `nohup`, stays so.
            let ignored = if signal == 1 { libc::SIGTERM } else { libc::SIGHUP };
            let (place, mut command) = (folder.path().join(place), command(folder.path(), arguments));
            // SAFETY: `signal` may be called between fork and exec.
            unsafe {
                command.pre_exec(move || {
                    let _ = [libc::signal(signal, libc::SIG_DFL), libc::signal(ignored, libc::SIG_IGN)];
                    Ok(())
                })
            };
            let mut child = Running(command.stderr(Stdio::null()).spawn().unwrap());
            while partial_files(&place) < count {
                assert!(child.0.try_wait().unwrap().is_none(), "{arguments}");
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
            let kill = format!("kill -{ignored} {0} && sleep 0.05 && kill -{signal} {0}", child.0.id());
            assert!(shell(folder.path(), &kill).status.success());
            assert_eq!((child.0.wait().unwrap().signal(), partial_files(&place)), (Some(signal), 0), "{arguments}");
        }
    }
    assert!(fs::read(folder.path().join("hard.csv")).unwrap().starts_with(b"t,x\n"));
}

#[test]
fn long_work_says_how_long_before_it_starts() {
    let folder = bench();
    fs::write(folder.path().join("long.json"), weeks().to_string()).unwrap();
    let sweep = json!({"base": weeks(), "vary": {"training.seed": [1, 2]}});
    fs::write(folder.path().join("longer.json"), sweep.to_string()).unwrap();
    let weeks = |arguments: &str| -> f64 {
        let mut command = command(folder.path(), arguments);
        command.env("RAYON_NUM_THREADS", "1").stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = Running(command.spawn().unwrap());
        let mut lines = BufReader::new(child.0.stderr.take().unwrap()).lines().map(Result::unwrap);
        let line = lines.find(|line| !line.contains("at once")).unwrap();
        line.strip_prefix("This takes about ")
            .and_then(|rest| rest.split_once(" weeks"))
            .expect(&line)
            .0
            .parse()
            .unwrap()
    };
    let one = weeks("sweep longer.json --out out --check --jobs 2");
    for (arguments, runs) in [
        ("run long.json", 1.0),
        ("run long.json --seeds 3", 3.0),
        ("sweep longer.json --out out --check", 2.0),
        ("sweep longer.json --out out", 2.0),
    ] {
        assert!((weeks(arguments) / runs - one).abs() <= 1.0, "{arguments}");
    }
    assert!(command(folder.path(), "run fit.json").output().unwrap().stderr.is_empty());
}
