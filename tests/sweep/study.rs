use noether_lab::experiment::study::Study;
use noether_lab::experiment::{Experiment, Outcome, Report};
use serde_json::{Value, json};

fn study(experiment: Value, seeds: u32) -> Study {
    Study::new(&Experiment::from_value(experiment).unwrap(), seeds)
}

/// Each run's seed, and whether it has a symmetry.
fn runs(study: &Study) -> Vec<(u32, bool)> {
    study.runs().iter().map(|run| (run.training.seed, !run.model.symmetry.is_empty())).collect()
}

#[test]
fn both_sides_get_the_same_seeds() {
    let kepler = study(json!({"system": {"name": "kepler"}, "training": {"seed": u32::MAX}}), 2);
    assert_eq!(runs(&kepler), [(u32::MAX, true), (u32::MAX, false), (0, true), (0, false)]);

    let plain = study(json!({"system": {"name": "kepler"}, "model": {"symmetry": []}}), 2);
    assert_eq!(runs(&plain), [(1, false), (2, false)]);
    let reports: Vec<Report> = plain.runs().iter().cloned().map(Report::new).collect();
    let counts = json!({"seeds": 2, "completed": 2, "failed": 0});
    assert_eq!(json!(plain.summary(&reports)), json!({"spread": counts, "spread_without_symmetry": null}));

    let too_large = study(json!({"system": {"name": "n_body", "bodies": 40}}), 2);
    assert_eq!(runs(&too_large), [(1, true), (2, true)]);
}

#[test]
fn a_failed_run_ranks_last_and_an_even_count_takes_the_middle_two() {
    let study = study(json!({"system": {"name": "kepler"}}), 4);
    let report = |run: &Experiment| {
        let (seed, empty) = (Some(f64::from(run.training.seed)), Report::new(run.clone()));
        let ran = Report { t_valid: seed, holdout_error: seed, period: seed, ..empty.clone() };
        match run.training.seed {
            _ if run.model.symmetry.is_empty() => Report { outcome: Outcome::TrainingFailed, ..empty },
            1 => Report { outcome: Outcome::Diverged, period: None, ..ran },
            _ => ran,
        }
    };
    let reports: Vec<Report> = study.runs().iter().rev().map(report).collect();
    // The broken path has the least error, but only over the rows that it reached.
    let last = json!({"median": 3.5, "min": 2.0, "max": null, "seeds": 4, "failed": 1});
    let infinite = json!({"median": null, "min": null, "max": null, "seeds": 4, "failed": 4});
    assert_eq!(
        json!(study.summary(&reports)),
        json!({
            "spread": {
                "seeds": 4, "completed": 3, "failed": 1, "holdout_error": last, "period": last,
                "t_valid": {"median": 2.5, "min": 1.0, "max": 4.0, "seeds": 4, "failed": 1},
            },
            "spread_without_symmetry": {
                "seeds": 4, "completed": 0, "failed": 4, "holdout_error": infinite, "period": infinite,
                "t_valid": {"median": 0.0, "min": 0.0, "max": 0.0, "seeds": 4, "failed": 4},
            },
        })
    );
    assert_eq!(study.summary(&reports[..1]).spread.seeds, 0);
}
