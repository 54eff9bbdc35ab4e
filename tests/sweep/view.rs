//! What the page shows of a sweep: its charts, its table and the supplement's answer.

use noether_lab::experiment::sweep::{Results, Sweep};
use noether_lab::view::sweep::{Answer, Explorer, Look};
use serde_json::{Value, json};

/// Of a sweep over two widths and five seeds, in which the second width fails every time.
fn shown(choices: Value, sort: &str) -> Value {
    let vary = json!({"model.width": [4, 8], "training.seed": [1, 2, 3, 4, 5]});
    let sweep = Sweep::try_from(json!({"base": {"system": {"name": "kepler"}}, "vary": vary})).unwrap();
    let mut explorer = Explorer::new(&sweep, (0..10).map(|index| sweep.values(index)).collect(), 10);
    for point in 0..10 {
        let (outcome, score) = match point {
            0 => ("diverged", json!(1)),
            1..4 => ("completed", json!(point + 1)),
            _ => ("training_failed", Value::Null),
        };
        explorer.add(point, &json!({"outcome": outcome, "t_valid": score, "max_position_error": score}));
    }
    let look = json!({"choices": choices, "paging": {"sort": sort, "falling": false, "page": 7}, "width": 800});
    json!(explorer.show(&serde_json::from_value::<Look>(look).unwrap()))
}

#[test]
fn failed_runs_rank_last_and_stay_in_the_median() {
    let columns = |figure: &str| {
        let all = shown(json!({"figure": figure}), "")["chart"]["data"][0][1].take();
        all.as_array().unwrap().iter().map(|column| column[1].clone()).collect::<Value>()
    };
    // The width, the median, the least, the greatest, the runs and those that failed.
    assert_eq!(columns("t_valid"), json!([[4, 8], [2.0, 0.0], [0.0, 0.0], [4.0, 0.0], [5, 5], [2, 5]]));
    assert_eq!(columns("max_position_error"), json!([[4, 8], [4.0, null], [2.0, null], [null, null], [5, 5], [2, 5]]));
}

#[test]
fn a_setting_that_always_failed_has_no_median_drawn() {
    let marks = shown(json!({}), "")["chart"]["figure"]["panels"][0]["marks"].take();
    let of_shape = |shape: &str| {
        let drawn = marks.as_array().unwrap().iter().filter(|mark| mark["kind"] == "points" && mark["shape"] == shape);
        drawn.flat_map(|mark| mark["x"].as_array().unwrap()).filter(|&x| x == 8.0).count()
    };
    assert_eq!((of_shape("circle"), of_shape("cross")), (0, 5));
}

#[test]
fn the_table_sorts_failures_last_and_stays_on_a_page_that_exists() {
    let table = shown(json!({}), "Largest position error")["table"].take();
    let points: Vec<&Value> = table["rows"].as_array().unwrap().iter().map(|row| &row["point"]).collect();
    assert_eq!((json!(points[..3]), &table["range"]), (json!([1, 2, 3]), &json!("1–10 of 10")));
}

#[test]
fn the_factor_is_exact_for_a_power_law() {
    let mut results = Results::from_json(include_str!("../../www/sweep/answer.json")).unwrap();
    for row in &mut results.points {
        let experiment = &row.report.experiment;
        let gain = if experiment.model.symmetry.is_empty() { 1.0 } else { 30.0 };
        row.report.t_valid = Some((gain * f64::from(experiment.training.samples.unwrap())).sqrt());
    }
    for (case, cells) in Answer::new(&results).unwrap().factors {
        let factors: Vec<&str> = cells.iter().map(|[factor, _]| factor.as_str()).collect();
        assert_eq!(factors, ["30×", "30×", ">\u{a0}10×"], "{case}");
    }
}
