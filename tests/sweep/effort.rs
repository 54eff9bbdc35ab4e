use noether_lab::experiment::Experiment;
use noether_lab::experiment::sweep::Effort;
use noether_lab::recording::table::Table;
use serde_json::{Value, json};

fn experiment(value: Value) -> Experiment {
    Experiment::from_value(value).unwrap()
}

#[test]
fn it_is_within_a_factor_of_two_of_the_benchmarks() {
    // A browser's seconds, from docs/performance.md.
    for (value, measured) in [
        (json!({"system": {"name": "kepler"}, "model": {"form": "mechanical"}}), 3.22),
        (json!({"system": {"name": "kepler"}}), 4.79),
        (json!({"system": {"name": "two_particle"}}), 7.15),
        (json!({"system": {"name": "kepler"}, "training": {"method": "paper"}}), 250.0 * 2.71),
        (json!({"system": {"name": "two_particle"}, "training": {"method": "paper"}}), 250.0 * 3.70),
    ] {
        let nominal = Effort::of(&experiment(value.clone())).unwrap().training;
        assert!((0.5..2.0).contains(&(nominal / measured)), "{value}: {nominal} for {measured}");
    }
}

#[test]
fn a_rollout_costs_by_its_own_size() {
    let rollout = |size: u32| {
        let value = json!({"system": {"name": "n_body"}, "rollout": {"size": size, "t_end": 1000}});
        Effort::of(&experiment(value)).unwrap()
    };
    let (small, large) = (rollout(32), rollout(64));
    assert!(small.training == large.training && (3.5..4.5).contains(&(large.rollout / small.rollout)));
    // The benchmark's 32 bodies take 483 steps a second, and a run has a twin.
    assert!((0.5..2.0).contains(&(small.rollout / (2.0 * 100_000.0 / 483.0))), "{small:?}");
}

#[test]
fn a_prediction_costs_by_its_rows() {
    let rollout = |rows: i32| {
        let text: String = (0..rows).map(|i| format!("{i},{}\n", (0.2 * f64::from(i)).cos())).collect();
        let table = Table::read(format!("t,x\n{text}").as_bytes(), &mut |_| {}).unwrap();
        let experiment = experiment(json!({"system": {"name": "data", "file": "x.csv"}})).with_table(&table).unwrap();
        Effort::of(&experiment).unwrap().rollout
    };
    assert!((8.0..11.0).contains(&(rollout(50_000) / rollout(5000))));
}
