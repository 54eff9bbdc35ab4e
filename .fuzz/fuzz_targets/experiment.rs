//! Any text is refused, or is an experiment that reads back as itself.
#![no_main]

use noether_lab::experiment::Experiment;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(experiment) = Experiment::from_json(text) else { return };
    assert_eq!(Experiment::from_json(&serde_json::to_string(&experiment).unwrap()), Ok(experiment));
});
