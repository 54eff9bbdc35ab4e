//! Any text is a formula that can be checked and evaluated, or has a mistake inside itself.
#![no_main]

use noether_lab::systems::{Formula, System};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let fields = serde_json::json!({"preset": "henon_heiles", "lagrangian": text});
    let mut formula: Formula = serde_json::from_value(fields).unwrap();
    if formula.resolve().is_ok() {
        assert!(formula.profile().t_end.is_normal());
        formula.verdicts();
    } else if let Some(mistake) = formula.mistake() {
        assert!(mistake.span.start <= mistake.span.end && mistake.span.end <= text.chars().count());
    }
});
