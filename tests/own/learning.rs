//! Whole runs on files whose law is known.

use noether_lab::experiment::{Checkpoint, Experiment, Host, Phase, Run, SavedModel};
use noether_lab::numeric::Precision;
use noether_lab::recording::table::Table;
use noether_lab::train::block_on;
use serde_json::json;

use crate::{csv, finished, near, noise};

/// x″ = −9.01 (x − 5) − 0.2 x′ in units of `length` and `time`, with noise of 0.1% and a share of wild points.
pub fn spring(length: f64, time: f64, wild_above: f64) -> String {
    let mut draw = noise(7);
    csv("t,x", 700, |i| {
        let t = 0.03 * i as f64;
        let slip = if draw() > wild_above { 0.3 } else { 0.0 };
        [t * time, length * (5.0 + (-0.1 * t).exp() * (3.0 * t).cos() + 1e-3 * draw() + slip)]
    })
}

#[test]
fn results_are_in_the_files_units_whatever_they_are() {
    for (length, time) in [(1.0, 1.0), (1e9, 1e6), (1e-6, 1e-3)] {
        let run = finished(json!({}), Some(spring(length, time, 9.0).as_bytes()));
        let report = run.report();
        near(report.period, std::f64::consts::TAU / 3.0 * time, 0.01 * time);
        near(report.drag, 0.2 / time, 0.004 / time);
        near(report.holdout_error, 0.0, 0.05);
        assert!(report.experiment.model.drag && report.warnings.iter().any(|warning| warning.contains("decay")));
        // The model alone gives the acceleration in those units.
        let mut acceleration = [0.0];
        run.model().unwrap().dynamics(Precision::F64).accelerate(0.0, &[5.5 * length], &[0.0], &mut acceleration);
        near(Some(acceleration[0] * time * time / length), -4.505, 0.05);
    }
}

#[test]
fn wild_points_do_not_spoil_the_fit() {
    let report = finished(json!({}), Some(spring(1.0, 1.0, 2.33).as_bytes())).report();
    assert!(report.warnings.iter().any(|warning| warning.contains("Wild points")));
    near(report.holdout_error, 0.0, 0.05);
}

#[test]
fn held_out_rows_do_not_change_the_model() {
    let text = spring(1.0, 1.0, 9.0);
    let altered: Vec<String> =
        text.lines().enumerate().map(|(i, line)| if i > 490 { format!("{line}e-1") } else { line.into() }).collect();
    let [a, b] = [text.clone(), altered.join("\n")].map(|text| finished(json!({}), Some(text.as_bytes())));
    assert!(a.model() == b.model() && a.report().final_q == b.report().final_q);
    assert!(b.report().holdout_rms > Some(1.0) && a.report().holdout_rms < Some(0.1));
}

#[test]
fn a_saved_model_and_a_resumed_run_give_the_same_digits() {
    let text = spring(1.0, 1.0, 9.0);
    let whole = finished(json!({"training": {"steps": 10}}), Some(text.as_bytes()));
    let table = Table::read(text.as_bytes(), &mut |_| {}).unwrap();
    let saved = SavedModel::from_bytes(&whole.saved_model().unwrap().to_bytes().unwrap()).unwrap();
    let experiment = saved.experiment.clone().with_table(&table).unwrap();
    let reloaded = block_on(Run::start(experiment.clone(), Some(saved), Host::native()).unwrap().finish()).unwrap();
    assert_eq!(reloaded.final_q, whole.report().final_q);

    let mut broken = Run::start(experiment, None, Host::native()).unwrap();
    while block_on(broken.advance()).is_ok_and(|progress| progress.phase != Phase::Training || progress.done < 4) {}
    let mut checkpoint = Checkpoint::from_json(&broken.checkpoint().unwrap().to_json().unwrap()).unwrap();
    checkpoint.experiment = checkpoint.experiment.with_table(&table).unwrap();
    let resumed = block_on(Run::restore(checkpoint, Host::native()).unwrap().finish()).unwrap();
    assert_eq!(resumed.final_q, whole.report().final_q);
}

#[test]
fn several_bodies_share_one_pair_force() {
    // Springs of stiffness mᵢmⱼ/4 make every body circle the centre of mass with ω² = Σm/4 = 1.
    let row = |i: usize| {
        let (t, (sin, cos)) = (0.05 * i as f64, (0.05 * i as f64).sin_cos());
        let [x1, y1, x2, y2] = [2.0 * cos, sin, 0.3 * sin - cos, 1.5 * cos];
        [t, x1, y1, x2, y2, -(x1 + x2) / 2.0, -(y1 + y2) / 2.0]
    };
    let experiment = json!({
        "system": {"masses": [3, 3, 6], "gravitational": true},
        "model": {"symmetry": ["permutation", "rotation", "translation"]},
        "training": {"steps": 40},
    });
    let report = finished(experiment, Some(csv("t,x1,y1,x2,y2,x3,y3", 400, row).as_bytes())).report();
    near(report.exponent, 1.0, 0.02);
    near(report.strength, 0.5, 0.01);
    near(report.holdout_error, 0.0, 0.01);
    near(report.max_dm_nn, 0.0, 1e-10);
}

#[test]
fn defaults_that_depend_on_the_file_stay_open_until_it_is_read() {
    let experiment = Experiment::from_value(json!({"system": {"name": "data", "file": "a.csv"}})).unwrap();
    assert_eq!(
        json!(experiment)["model"],
        json!({"symmetry": null, "form": "mechanical", "width": experiment.model.width, "drag": null})
    );
    let bound = experiment.with_table(&Table::read(spring(1.0, 1.0, 9.0).as_bytes(), &mut |_| {}).unwrap()).unwrap();
    assert_eq!((&json!(bound)["model"]["symmetry"], &json!(bound)["model"]["drag"]), (&json!([]), &json!(true)));
}

#[test]
fn settings_that_do_not_fit_the_file_are_refused() {
    let table = Table::read(spring(1.0, 1.0, 9.0).as_bytes(), &mut |_| {}).unwrap();
    for (section, key, value, cause) in [
        ("system", "file", json!(""), "system.file: is missing"),
        ("system", "holdout", json!(1.5), "system.holdout"),
        ("system", "columns", json!({"x": "speed"}), "system.columns.x: unknown value `speed`"),
        ("system", "masses", json!([1, 2]), "one mass for each body (1)"),
        ("model", "symmetry", json!(["rotation"]), "no rotation symmetry"),
        ("model", "form", json!("exact"), "cannot take the exact form"),
        ("rollout", "q", json!([1]), "where the training rows end"),
    ] {
        let mut experiment = json!({"system": {"name": "data", "file": "a.csv"}});
        experiment[section][key] = value;
        let error =
            Experiment::from_value(experiment).and_then(|experiment| experiment.with_table(&table)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_mistyped_last_time_is_refused_instead_of_integrated_to() {
    let table = Table::read((spring(1.0, 1.0, 9.0) + "21e30,5\n").as_bytes(), &mut |_| {}).unwrap();
    let experiment = Experiment::from_value(json!({"system": {"name": "data", "file": "a.csv"}})).unwrap();
    assert!(experiment.with_table(&table).unwrap_err().to_string().contains("held-out time 2.1e31"));
}

#[test]
fn a_damped_period_is_right_from_few_swings() {
    let omega = f64::sqrt(4.0 - 0.01);
    let rows = (0..300).map(|i| f64::from(i) / 20.0).map(|t| format!("{t},{}\n", (-0.1 * t).exp() * (omega * t).cos()));
    let file = "t,x\n".to_owned() + &rows.collect::<String>();
    let report = finished(json!({"model": {"drag": true}}), Some(file.as_bytes())).report();
    near(report.period, std::f64::consts::TAU / omega, 2e-3);
}
