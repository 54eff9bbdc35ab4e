//! A definition that has been through a link or a file, and loses its filled-in defaults again.

use serde_json::{Value, json};

use crate::definition::plan;

#[test]
fn only_what_the_points_need_stays_in_the_base() {
    for (base, vary) in [
        (json!({"system": {"name": "kepler"}, "rollout": {"t_end": 5}}), json!({"training.seed": [1, 2]})),
        // 150 steps are the first point's default, and a choice for the second.
        (
            json!({"system": {"name": "kepler"}, "training": {"steps": 150}}),
            json!({"training.method": ["fast", "paper"]}),
        ),
        (
            json!({"training": {"method": "paper"}, "backend": "cpu"}),
            json!({"system.name": ["kepler", "two_particle"]}),
        ),
    ] {
        let filled = plan(&json!({"base": base, "vary": vary})).unwrap();
        assert!(json!(filled.sweep)["base"]["rollout"]["dt"].is_number());
        let brief: Value = json!(filled.sweep.brief());
        assert_eq!(brief["base"], base);
        assert_eq!(plan(&brief).unwrap().points, filled.points);
    }
}
