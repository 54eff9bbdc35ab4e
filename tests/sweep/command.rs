use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const NOETHER: &str = env!("CARGO_BIN_EXE_noether");

type Table = Vec<BTreeMap<String, String>>;

/// Six trainings with two rollouts each.
fn definition() -> Value {
    json!({
        "base": {
            "system": {"name": "kepler"}, "model": {"width": 4},
            "training": {"steps": 4, "samples": 200}, "rollout": {"t_end": 2},
        },
        "vary": {"rollout.dt": [0.01, 0.02], "training.method": ["fast", "paper"], "training.seed": [1, 2, 3]},
    })
}

static UNBROKEN: LazyLock<Table> = LazyLock::new(|| {
    let place = Place::new(&definition());
    assert_eq!(place.sweep(&[])["ran"], 12);
    place.figures()
});

struct Place(TempDir);

impl Place {
    fn new(sweep: &Value) -> Self {
        let place = Self(tempdir().unwrap());
        place.define(sweep);
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn define(&self, sweep: &Value) {
        fs::write(self.path("sweep.json"), sweep.to_string()).unwrap();
    }

    fn command(&self, options: &[&str]) -> Command {
        let mut command = Command::new(NOETHER);
        command.current_dir(self.0.path()).args(["sweep", "sweep.json", "--out", "out"]).args(options);
        command
    }

    fn sweep(&self, options: &[&str]) -> Value {
        printed(&mut self.command(options))
    }

    fn table(&self) -> Table {
        csv::Reader::from_path(self.path("out/results.csv")).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The table without its timings.
    fn figures(&self) -> Table {
        let mut table = self.table();
        table.iter_mut().for_each(|row| row.retain(|key, _| !key.ends_with("_seconds")));
        table
    }

    fn reports(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(self.path("out/points")).into_iter().flatten().map(|entry| entry.unwrap().path());
        files.filter(|path| path.extension() == Some("json".as_ref())).collect()
    }
}

fn printed(command: &mut Command) -> Value {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn read(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_point_has_the_digits_of_a_run_alone_though_it_shares_its_training() {
    let place = Place::new(&definition());
    place.sweep(&["--jobs", "1"]);
    assert_eq!(place.figures(), *UNBROKEN);
    let results = read(&place.path("out/results.json"));
    for index in [1, 7, 11] {
        let mut swept = results["points"][index]["report"].clone();
        fs::write(place.path("one.json"), swept["experiment"].to_string()).unwrap();
        let mut alone = printed(Command::new(NOETHER).arg("run").arg(place.path("one.json")));
        for report in [&mut swept, &mut alone] {
            report.as_object_mut().unwrap().retain(|key, _| !key.ends_with("_seconds"));
        }
        assert!(swept["test_mse"].is_f64() && swept["first_loss"].is_f64());
        assert_eq!(swept, alone);
    }
}

#[test]
fn a_killed_sweep_resumes_to_the_same_table() {
    let place = Place::new(&definition());
    let mut child = place.command(&["--jobs", "1"]).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while place.reports().len() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = place.reports();
    assert!((3..12).contains(&kept.len()), "the kill came after {} points", kept.len());
    // What a power cut can leave.
    fs::write(&kept[0], "").unwrap();
    assert_eq!(place.sweep(&[])["ran"], 12 - kept.len() + 1);
    assert_eq!(place.figures(), *UNBROKEN);
}

#[test]
fn shards_under_gnu_parallel_share_a_folder() {
    let place = Place::new(&definition());
    let mut parallel = Command::new("parallel");
    parallel.current_dir(place.0.path()).args(["--will-cite", "--quote", "-j3", NOETHER, "sweep", "sweep.json"]);
    match parallel.args(["--out", "out", "--jobs", "1", "--shard", "{}/4", ":::", "0", "1", "3"]).output() {
        Ok(output) => assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr)),
        Err(error) => {
            std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: GNU Parallel: {error}\n").as_bytes())
                .unwrap();
            ["0/4", "1/4", "3/4"].into_iter().for_each(|shard| drop(place.sweep(&["--shard", shard])));
        }
    }
    assert_eq!(place.sweep(&[])["ran"], 2, "the missing shard");
    assert_eq!(place.figures(), *UNBROKEN);
}

#[test]
fn a_folder_serves_other_sweeps_without_mixing_them() {
    let mut sweep = definition();
    sweep["vary"] = json!({"training.seed": [1], "rollout.dt": [0.01, 0.02]});
    let place = Place::new(&sweep);
    place.sweep(&[]);
    let first = place.table();

    sweep["vary"]["rollout.dt"] = json!([0.01, 0.02, 0.04]);
    place.define(&sweep);
    let trainings = |place: &Place| fs::read_dir(place.path("out/points")).unwrap().count() - place.reports().len();
    assert_eq!((&place.sweep(&[])["ran"], trainings(&place)), (&json!(1), 1));
    assert_eq!(place.table()[..2], first);
    assert!(place.table().iter().all(|row| row["train_seconds"] == first[0]["train_seconds"]));

    sweep["base"]["training"]["noise"] = json!(0.05);
    place.define(&sweep);
    assert_eq!(place.sweep(&["--shard", "1/2"])["finished"], 0);
    assert_eq!(place.table(), []);
    assert_eq!(place.sweep(&[])["ran"], 3);
    assert_ne!(place.table()[0]["test_mse"], first[0]["test_mse"]);
}

#[test]
fn bad_input_is_refused_before_any_work() {
    for (vary, options, cause) in [
        (json!({"training.noise": [0.1, 0.2, -1]}), &[][..], "training.noise: -1 is out of range"),
        (json!({"backend": ["cpu", "webgpu"]}), &[], "no WebGPU"),
        (json!({"training.seed": {"from": 1, "to": 1e9, "count": 1e9}}), &[], "the limit is 50000"),
        (json!({}), &["--shard", "2/2"], "from 0 to N − 1"),
    ] {
        let place = Place::new(&json!({"base": definition()["base"], "vary": vary}));
        let output = place.command(options).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{message}");
        assert!(!place.path("out").exists());
    }
}

#[test]
fn a_changed_data_file_makes_new_points() {
    let base = json!({"system": {"name": "data", "file": "x.csv"}, "model": {"width": 4}, "training": {"steps": 4}});
    let place = Place::new(&json!({"base": base, "vary": {"training.seed": [1]}}));
    for (rate, ran) in [(0.1, 1), (0.1, 0), (0.2, 1)] {
        let rows: String = (0..200).map(|i| format!("{i},{}\n", (rate * f64::from(i)).cos())).collect();
        fs::write(place.path("x.csv"), format!("t,x\n{rows}")).unwrap();
        assert_eq!(place.sweep(&[])["ran"], ran);
    }
    // From another working folder the file is found beside the definition.
    let mut elsewhere = Command::new(NOETHER);
    elsewhere.arg("sweep").arg(place.path("sweep.json")).arg("--out").arg(place.path("other"));
    assert_eq!(printed(&mut elsewhere)["failed"], place.sweep(&[])["failed"]);
}

#[test]
fn a_folder_of_version_1_resumes_and_keeps_its_bytes() {
    resumes("sweep-folder-1", "x.csv", 4);
    // A central force, with the symmetry left open.
    resumes("data-sweep-folder-1", "orbit.csv", 2);
}

fn resumes(fixture: &str, data_file: &str, count: usize) {
    let (frozen, place) = (&Path::new("tests/fixtures").join(fixture), Place(tempdir().unwrap()));
    fs::create_dir_all(place.path("out/points")).unwrap();
    let points = fs::read_dir(frozen.join("out/points")).unwrap().map(|entry| entry.unwrap().path());
    for file in points.chain(["sweep.json", data_file].map(|name| frozen.join(name))) {
        fs::copy(&file, place.0.path().join(file.strip_prefix(frozen).unwrap())).unwrap();
    }
    let counts = place.sweep(&[]);
    assert_eq!([&counts["finished"], &counts["ran"]], [count, 0]);
    for name in ["out/results.csv", "out/summary.csv", "out/results.json"] {
        assert_eq!(fs::read_to_string(place.path(name)).unwrap(), fs::read_to_string(frozen.join(name)).unwrap());
    }
}

#[test]
fn a_data_file_is_read_once_for_all_points() {
    let base = json!({
        "system": {"name": "data", "file": "-"}, "model": {"width": 2, "symmetry": ["rotation"]}, "training": {"steps": 2},
    });
    let place = Place::new(&json!({"base": base, "vary": {"training.seed": [1, 2], "system.holdout": [0.2, 0.3]}}));
    let row = |i: i32| format!("{i},{},{}\n", (0.1 * f64::from(i)).cos(), 2.0 * (0.1 * f64::from(i)).sin());
    fs::write(place.path("x.csv"), format!("t,x,y\n{}", (0..200).map(row).collect::<String>())).unwrap();
    // Standard input has nothing left for a second reading.
    for (options, key) in [(&["--check"][..], "points"), (&[], "ran")] {
        assert_eq!(printed(place.command(options).stdin(fs::File::open(place.path("x.csv")).unwrap()))[key], 4);
    }
}

#[test]
#[cfg(unix)]
fn the_documented_slurm_script_repeats_one_task() {
    let blocks = include_str!("../../docs/sweeps.md").split("```sh\n");
    let script = blocks.filter_map(|block| block.split("```").next()).find(|code| code.contains("#SBATCH")).unwrap();
    assert!(script.contains("#SBATCH --array=0-3\n"));
    let (place, folder) = (Place::new(&definition()), Path::new(NOETHER).parent().unwrap());
    let task = |id: &str, count: &str| {
        let mut shell = Command::new("/bin/sh");
        shell.current_dir(place.0.path()).args(["-c", script]).env("PATH", folder).env("SLURM_CPUS_PER_TASK", "1");
        printed(shell.env("SLURM_ARRAY_TASK_ID", id).env("SLURM_ARRAY_TASK_COUNT", count))["ran"].clone()
    };
    assert_eq!([task("0", "4"), task("1", "4"), task("3", "4"), task("2", "1")], [4, 4, 2, 2]);
    fs::rename(place.path("results"), place.path("out")).unwrap();
    assert_eq!(place.sweep(&[])["ran"], 0);
    assert_eq!(place.figures(), *UNBROKEN);
}
