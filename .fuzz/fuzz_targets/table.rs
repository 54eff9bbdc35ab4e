//! Any bytes are refused, or give finite states at rising times.
#![no_main]

use noether_lab::recording::table::Table;
use noether_lab::fit::Measurements;
use noether_lab::recording::table::DataFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(table) = Table::read(bytes, &mut |_| {}) else { return };
    assert!(table.columns.iter().all(|column| column.values.len() == table.rows()));
    let read = |time_step| Measurements::new(&table, &DataFile { time_step, ..DataFile::default() });
    let Ok(data) = read(None).or_else(|_| read(Some(0.1))) else { return };
    for series in data.original.runs().iter().flatten() {
        assert!(series.t().is_sorted_by(|a, b| a < b) && series.t().len() == series.values().len());
    }
    assert!(data.recording.runs.iter().all(|run| run.t.is_sorted_by(|a, b| a < b)));
    assert!(data.motion.training.iter().flat_map(|s| s.q.iter().chain(&s.v).chain(&s.a)).all(|x| x.is_finite()));
});
