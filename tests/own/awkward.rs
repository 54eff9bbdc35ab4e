//! The files of `../shared/awkward`, each as its `expected.json` says.

use noether_lab::Report;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::{common, finished, near, read_with};

/// What a reader must be told of a file.
const NOTES: [(&str, &str); 9] = [
    ("held_before_release", "held, pushed or at rest were left out: those before t = 5."),
    ("stopped_at_the_end", "held, pushed or at rest were left out: those after t = 24."),
    ("hidden_dropped_frames", "Frames seem to be missing where the time counts on evenly: 12,"),
    ("periodic_box", "jumps by 5,"),
    ("sensor_floor", "clipped at 0.262"),
    ("robot_torques", r#"drive the motion: "tau1", "tau2""#),
    ("tracker_pixel_columns", r#""pixelx", "pixely""#),
    ("tracker_direction_columns", r#""θ_{v}", "θ_{a}""#),
    ("runs_of_two_masses", "each has its own"),
];

fn check_symmetries(name: &str, report: &Report) {
    let all = report.symmetries.clone().unwrap_or_default();
    if name == "tilted_axis" {
        let (axis, count) = (all[0].direction.as_ref().unwrap(), all.len());
        assert!(count == 1 && 0.6 * axis[0] + 0.8 * axis[2] > 1_f64.to_radians().cos(), "{all:?}");
    } else if name == "three_unequal_bodies" {
        assert_eq!(all.len(), 3);
        let constants = &report.assessment.as_ref().unwrap().law.as_ref().unwrap().formula().parameters;
        near(constants.get("m2").copied(), 0.7, 0.014);
        near(constants.get("m3").copied(), 1.3, 0.026);
    }
}

fn check(name: &str, expected: &Value, bytes: &[u8]) {
    // A question is allowed only where it has an answer, and that answer must work in any case.
    let answers = [json!({})].into_iter().chain(expected.get("answer").cloned());
    let readings: Vec<_> =
        answers.filter_map(|system| Some((read_with(bytes, system.clone()).ok()?, system))).collect();
    assert!(readings.last().is_some_and(|own| own.1 == *expected.get("answer").unwrap_or(&json!({}))), "{name}");
    for (found, system) in readings {
        assert_eq!(json!(found.inspection.runs.len()), expected["runs"], "{name}");
        assert!(
            expected["coordinates"].as_u64().is_none_or(|count| count == found.motion.coordinates.len() as u64),
            "{name}"
        );
        let Some(most) = expected["holdout_error"].as_f64() else {
            return assert!(found.inspection.runs.iter().all(|run| run.wild_points == 0), "{name}");
        };
        let report = finished(json!({"system": system, "model": {"form": "auto"}}), Some(bytes)).report();
        assert!(report.holdout_error.is_some_and(|error| error < most), "{name}: {:?}", report.holdout_error);
        check_symmetries(name, &report);
        assert!(
            report.assessment.unwrap().run_errors.iter().all(|error| error.is_some_and(|error| error < most)),
            "{name}"
        );
        for (key, figure) in [("period", report.period), ("exponent", report.exponent)] {
            expected[key].as_f64().into_iter().for_each(|truth| near(figure, truth, 3e-4 * truth.abs()));
        }
        let mut notes = NOTES.iter().filter(|own| own.0 == name);
        assert!(
            notes.all(|own| report.warnings.iter().any(|note| note.contains(own.1))),
            "{name}: {:?}",
            report.warnings
        );
    }
}

#[test]
fn each_is_read_and_predicted() {
    let Some(folder) = common::shared("awkward") else { return };
    let all: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let cases: Vec<_> = all.as_object().unwrap().iter().collect();
    assert!(cases.len() >= 36);
    cases.into_par_iter().for_each(|(name, expected)| {
        check(name, expected, &std::fs::read(folder.join(format!("{name}.csv"))).unwrap());
    });
}
