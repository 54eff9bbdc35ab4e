use noether_lab::experiment::sweep::{Plan, Shard, Sweep};
use proptest::prelude::*;
use serde_json::{Value, json};

pub fn plan(sweep: &Value) -> Result<Plan, String> {
    let sweep = Sweep::from_json(&sweep.to_string());
    sweep.and_then(|sweep| Plan::new(&sweep, |_| Ok(String::new()))).map_err(|error| error.to_string())
}

pub fn kepler(vary: Value) -> Value {
    json!({"base": {"system": {"name": "kepler"}}, "vary": vary})
}

fn values(sweep: &Value) -> Value {
    plan(sweep).unwrap().points.into_iter().map(|point| point.values).collect()
}

fn keys(sweep: &Value) -> Vec<String> {
    plan(sweep).unwrap().points.into_iter().map(|point| point.key).collect()
}

#[test]
fn a_grid_changes_its_last_field_fastest() {
    let grid = kepler(json!({"training.noise": [0.1, 0.2], "training.seed": {"from": 1, "to": 3, "count": 3}}));
    assert_eq!(values(&grid), json!([[0.1, 1], [0.1, 2], [0.1, 3], [0.2, 1], [0.2, 2], [0.2, 3]]));
}

#[test]
fn a_range_gives_the_same_points_as_its_list() {
    for (path, range, list) in [
        (
            "training.noise",
            json!({"from": 1e-4, "to": 0.1, "count": 4, "scale": "log"}),
            json!([1e-4, 1e-3, 0.01, 0.1]),
        ),
        ("training.samples", json!({"from": 100, "to": 1000, "count": 3, "scale": "log"}), json!([100, 316, 1000])),
        ("system.eccentricity", json!({"from": 0.9, "to": 0, "count": 4}), json!([0.9, 0.6, 0.3, 0])),
        ("model.width", json!({"from": 2, "to": 3, "count": 9}), json!([2, 3])),
        ("rollout.dt", json!({"from": 0.5, "to": 9, "count": 1}), json!([0.5])),
    ] {
        assert_eq!(keys(&kepler(json!({ path: range }))), keys(&kepler(json!({ path: list }))), "{path}");
    }
}

#[test]
fn defaults_are_filled_in_for_each_point() {
    let sweep = json!({"vary": {
        "system.name, rollout.dt": [["kepler", 0.1], ["two_particle", null]], "model.symmetry": [null], "rollout.t_end": [null],
    }});
    let expected =
        json!([["kepler", 0.1, ["rotation"], 128.0], ["two_particle", 0.01, ["rotation", "translation"], 8.0]]);
    assert_eq!(values(&sweep), expected);
}

#[test]
fn a_preset_of_a_formula_keeps_its_column() {
    let sweep = json!({"base": {"system": {"name": "formula"}}, "vary": {"system.preset": ["harmonic_oscillator", "double_well"]}});
    assert_eq!(values(&sweep), json!([["harmonic_oscillator"], ["double_well"]]));
}

#[test]
fn the_saved_definition_holds_the_shared_defaults_and_gives_the_same_points() {
    let first = plan(&kepler(json!({"training.method": ["fast", "paper"]}))).unwrap();
    let saved = json!(first.sweep);
    assert_eq!(
        (&saved["base"]["system"]["eccentricity"], &saved["base"]["model"]["width"]),
        (&json!(0.8), &Value::Null)
    );
    assert_eq!(plan(&saved).unwrap().points, first.points);
}

#[test]
fn only_points_that_differ_in_the_rollout_alone_share_a_training() {
    let vary = json!({"rollout.dt": [0.1, 0.2], "system.eccentricity": [0.1, 0.2], "model.form": ["general", "exact"]});
    let plan = plan(&kepler(vary)).unwrap();
    assert_eq!(plan.trainings(Shard::ALL).iter().map(Vec::len).collect::<Vec<_>>(), [2, 1, 2, 1, 1, 1]);
}

#[test]
fn random_draws_are_spread_as_asked_and_keep_the_earlier_ones() {
    let draws = |draws: u32, seed: u32| {
        let mut sweep =
            kepler(json!({"training.noise": {"from": 1e-4, "to": 1, "scale": "log"}, "model.width": [4, 8]}));
        sweep["random"] = json!({"draws": draws, "seed": seed});
        values(&sweep).as_array().unwrap().clone()
    };
    let many = draws(1000, 1);
    assert_eq!(many[..10], draws(10, 1));
    assert_ne!(many[..10], draws(10, 2));
    // A quarter, if the two fields are independent: 250 with a deviation of 14.
    let corner = many.iter().filter(|point| point[0].as_f64().unwrap() < 0.01 && point[1] == 4).count();
    assert!((190..310).contains(&corner), "{corner}");
}

#[test]
fn each_refusal_names_its_cause() {
    let huge = json!({"from": 0, "to": 1, "count": 1e15});
    for (sweep, cause) in [
        (json!([]), "a sweep is a JSON object"),
        (json!({"version": 2, "vary": {}}), "version: 2"),
        (json!({"base": {}}), "missing field `vary`"),
        (json!({"vary": {}, "very": 1}), "unknown field `very`"),
        (json!({"vary": {}}), "system.name: missing"),
        (json!({"vary": {}, "random": {"draws": 50_001}}), "50001 points and the limit is 50000"),
        (json!({"vary": {}, "random": {"draws": 0}}), "random.draws"),
        (kepler(json!({"a": huge, "b": huge})), "1e30 points and the limit is 50000"),
        (kepler(json!({"training.seed": []})), "vary.training.seed: the list is empty"),
        (kepler(json!({"training.seed": 3})), "give a list"),
        (kepler(json!({"training..seed": [3]})), "not a field"),
        (kepler(json!({"training.sead": [3]})), "unknown field `sead`"),
        (kepler(json!({"system.name.first": [3]})), "has no fields"),
        (kepler(json!({"training.noise": {"from": 0, "to": 1}})), "needs a count"),
        (kepler(json!({"training.noise": {"from": 0, "to": 1, "count": 0}})), "count is 0"),
        (kepler(json!({"training.noise": {"from": 0, "to": 1, "count": 2, "scale": "log"}})), "above zero"),
        (kepler(json!({"rollout.dt, rollout.t_end": [[1]]})), "one value for each field"),
        (kepler(json!({"rollout.dt": [1], "rollout.dt,rollout.t_end": [[1, 2]]})), "varies twice"),
        (
            kepler(json!({"training.seed": [1], "model.width": [8, 0]})),
            "at the point training.seed = 1, model.width = 0",
        ),
    ] {
        let message = plan(&sweep).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_answer_is_the_whole_grid() {
    let answer = plan(&serde_json::from_str(include_str!("../../www/sweep/answer.sweep.json")).unwrap()).unwrap();
    assert_eq!(answer.points.len(), 3 * 4 * 4 * 2 * 5);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn shards_part_the_sweep_and_keep_trainings_whole(seeds in 1..9_usize, count in 1..12_usize) {
        let vary = json!({"rollout.dt": [0.1, 0.2], "training.seed": (0..seeds).collect::<Vec<_>>()});
        let plan = plan(&kepler(vary)).unwrap();
        let mut parts: Vec<_> = (0..count).flat_map(|i| plan.trainings(format!("{i}/{count}").parse().unwrap())).collect();
        parts.sort_by_key(|points| points[0].values[1].as_u64());
        prop_assert_eq!(parts, plan.trainings(Shard::ALL));
    }
}
