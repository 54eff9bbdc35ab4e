use noether_lab::experiment::sweep::Results;
use noether_lab::experiment::{Experiment, Outcome, Report};
use serde_json::json;

use crate::definition::{kepler, plan};

const FROZEN: &str = include_str!("../fixtures/results-1.json");

#[test]
fn a_sweep_and_a_results_file_of_version_1_still_read() {
    let results = Results::from_json(FROZEN).unwrap();
    assert_eq!((results.total, results.points.len()), (2, 2));
    assert_eq!(results.sweep.paths(), ["training.seed"]);
    assert_eq!(results.points[1].report.experiment.training.seed, 2);
    assert_eq!(plan(&json!(results.sweep)).unwrap().points.len(), 2);
    assert_eq!(Results::from_json(&results.to_json()).unwrap(), results);
}

#[test]
fn a_damaged_results_file_is_refused() {
    for (text, cause) in [
        (FROZEN[..FROZEN.len() / 2].to_owned(), "damaged"),
        (FROZEN.replacen(r#""version":1"#, r#""version":7"#, 1), "7 is not a version"),
        (FROZEN.replace(r#""total":2"#, r#""total":1"#), "counts"),
        (FROZEN.replace(r#""values":[2]"#, r#""values":[]"#), "point 1"),
        (FROZEN.replace("completed", "fine"), "fine"),
    ] {
        let message = Results::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn failed_runs_count_in_the_median() {
    let plan = plan(&kepler(json!({"training.seed": [1, 2, 3, 4, 5], "model.symmetry": [["rotation", "reflection"]]})));
    let results = Results::collect(&plan.unwrap(), |point| {
        let experiment = Experiment::from_json(&point.experiment).unwrap();
        let seed = f64::from(experiment.training.seed);
        let ran = Report { t_valid: Some(seed), max_position_error: Some(seed), ..Report::new(experiment.clone()) };
        Some(match experiment.training.seed {
            1 => Report { outcome: Outcome::Diverged, ..ran },
            5 => Report {
                outcome: Outcome::TrainingFailed,
                message: Some("=no, \"none\"".into()),
                ..Report::new(experiment)
            },
            _ => ran,
        })
    });
    // Times 0, 1, 2, 3, 4 and errors 2, 3, 4, ∞, ∞. Without the failures both medians would be 3.
    let row = results.summary().lines().nth(1).unwrap().to_owned();
    assert!(row.starts_with(r#""[""rotation"",""reflection""]",5,2,2.0,0.0,4.0,4.0,2.0,inf,"#), "{row}");

    let table = results.table();
    let rows: Vec<_> = csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect();
    assert!(table.starts_with("training.seed,model.symmetry,outcome,message,") && !table.contains("final_q"));
    assert_eq!((rows.len(), &rows[4][2], &rows[4][3]), (5, "training_failed", "'=no, \"none\""));
}

#[test]
fn a_table_has_a_byte_order_mark_only_if_it_needs_one() {
    let marked = |results: &Results| [results.table(), results.summary()].map(|csv| csv.starts_with('\u{feff}'));
    let mut results = Results::from_json(FROZEN).unwrap();
    assert_eq!(marked(&results), [false, false]);
    results.points[1].report.message = Some("θ".into());
    assert_eq!(marked(&results), [true, false]);
    results.sweep = serde_json::from_value(json!({"vary": {"system.constants.θ": [1, 2]}})).unwrap();
    assert_eq!(marked(&results), [true, true]);
    assert!(results.summary().starts_with("\u{feff}system.constants.θ,runs,"));
}
