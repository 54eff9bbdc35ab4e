//! Any bytes are refused, or give finite states at rising times.
#![no_main]

use noether_lab::fit::Measurements;
use noether_lab::recording::table::{DataFile, Ends, Role, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::read(bytes, &mut |_| {}) else { return };
    assert!(table.columns.iter().all(|column| column.values.len() == table.rows()));
    // The file's length picks what a user says about it.
    let column = (bytes.len() / 8 % 4 + 1).to_string();
    let columns = [Role::Body, Role::Run, Role::Acceleration].get(bytes.len() % 8).map(|&role| (column, role));
    let (columns, sheet) = (columns.into_iter().collect(), table.sheet().map(str::to_owned));
    let choices = DataFile { columns, sheet, from: (bytes.len() % 8 == 3).then_some(Ends::All(1.0)), ..DataFile::default() };
    let read = |time_step| Measurements::new(&table, &DataFile { time_step, ..choices.clone() });
    let Ok(data) = read(None).or_else(|_| read(Some(0.1))) else { return };
    for series in data.original.runs().iter().flatten() {
        assert!(series.t().is_sorted_by(|a, b| a < b) && series.t().len() == series.values().len());
    }
    assert!(data.recording.runs.iter().all(|run| run.t.is_sorted_by(|a, b| a < b)));
    assert!(data.motion.training.iter().flat_map(|s| s.q.iter().chain(&s.v).chain(&s.a)).all(|x| x.is_finite()));
});
