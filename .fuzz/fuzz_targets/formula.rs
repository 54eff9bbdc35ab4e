//! Any text is a formula or a force that can be checked, evaluated and printed, or has a mistake inside itself.
#![no_main]

use noether_lab::expression::{Expression, Scope};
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

    let fields = serde_json::json!({"preset": "henon_heiles", "forces": {"x": text}});
    let mut forced: Formula = serde_json::from_value(fields).unwrap();
    if forced.resolve().is_ok() {
        assert!(forced.profile().t_end.is_normal());
        forced.unlearned_forces(true);
        let scope =
            Scope { coordinates: &forced.coordinates, inputs: &[], constants: &forced.parameters, is_force: true };
        let expression = Expression::parse(text, scope).unwrap();
        assert!(!expression.latex().is_empty() && !expression.mathml().is_empty());
        let printed = expression.to_string();
        if printed.chars().count() <= noether_lab::expression::MAX_LENGTH {
            assert_eq!(Expression::parse(&printed, scope), Ok(expression));
        }
    } else if let Some(mistake) = forced.force_mistake("x") {
        assert!(mistake.span.start <= mistake.span.end && mistake.span.end <= text.chars().count());
    }
});
