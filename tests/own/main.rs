//! A user's own system: tables, the motion in them, and formulas.

mod arrangements;
mod awkward;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod cores;
mod example;
#[path = "../common/finish.rs"]
mod finish;
mod formula_defaults;
mod formulas;
mod frozen;
mod laws;
mod learning;
mod mending;
mod motion;
mod real_files;
mod recordings;
mod released;
mod samples;
mod tables;
mod typed;

use noether_lab::error::Result;
use noether_lab::experiment::Run;
use noether_lab::fit::inspection::Inspection;
use noether_lab::fit::smoothing::{CompleteRows, Motion};
use noether_lab::recording::Recording;
use noether_lab::recording::table::{DataFile, Layout, Table};
use serde_json::Value;

/// Every stage of reading a file.
struct Read {
    original: Recording,
    recording: CompleteRows,
    motion: Motion,
    inspection: Inspection,
}

impl Read {
    fn names(&self) -> Vec<&str> {
        self.recording.coordinates.iter().map(|coordinate| coordinate.name.as_str()).collect()
    }

    fn warns(&self, words: &str) -> bool {
        self.inspection.warnings.iter().any(|warning| warning.contains(words))
    }
}

fn read_with(bytes: impl AsRef<[u8]>, choices: Value) -> Result<Read> {
    let choices: DataFile = serde_json::from_value(choices).unwrap();
    let table = Table::read(bytes.as_ref(), &mut |_| {})?;
    let table = table.chosen(&choices)?;
    let layout = Layout::guess(&table, &choices)?;
    let original = Recording::from_table(&table, &layout, &choices)?;
    let recording = CompleteRows::of(&original)?;
    let motion = Motion::new(&recording, &choices)?;
    Ok(Read { inspection: Inspection::new(&table, &layout, &recording, &motion), original, recording, motion })
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Read {
    read_with(bytes, serde_json::json!({})).unwrap()
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, serde_json::json!({})).err().expect("the file should be refused").to_string()
}

/// A finished run, on this table if the experiment is of a file.
#[track_caller]
fn finished(mut experiment: Value, table: Option<&[u8]>) -> Run {
    if table.is_some() {
        (experiment["system"]["name"], experiment["system"]["file"]) = ("data".into(), "table.csv".into());
    }
    finish::finished(experiment, table)
}

/// Fails unless a report's figure is within `tolerance` of `expected`.
#[track_caller]
fn near(figure: Option<f64>, expected: f64, tolerance: f64) {
    assert!(figure.is_some_and(|x| (x - expected).abs() <= tolerance), "{figure:?} is not {expected} ± {tolerance}");
}

/// A CSV file from a header and a function from the row's number to its cells.
fn csv<const N: usize>(header: &str, rows: usize, mut row: impl FnMut(usize) -> [f64; N]) -> String {
    let lines = (0..rows).map(|i| row(i).map(|x| x.to_string()).join(",") + "\n");
    std::iter::once(format!("{header}\n")).chain(lines).collect()
}

/// Seeded normal noise.
fn noise(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    let mut uniform = move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((state >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    };
    move || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()
}
