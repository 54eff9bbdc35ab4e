//! A typed Lagrangian as a true system.

use noether_lab::experiment::{Experiment, SystemSpec};
use noether_lab::symmetry::Symmetry::{self, *};
use noether_lab::systems::formula::{Verdict, presets};
use serde_json::{Value, json};

use crate::{finished, near};

fn formula(coordinates: &str, lagrangian: &str, vectors: Value) -> Value {
    json!({"name": "formula", "coordinates": coordinates.split(' ').collect::<Vec<_>>(), "lagrangian": lagrangian, "vectors": vectors})
}

#[test]
fn an_oscillator_follows_its_exact_solution() {
    let system =
        json!({"name": "formula", "coordinates": ["x"], "lagrangian": "x'^2/2 - k*x^2/2", "parameters": {"k": 4}});
    let report =
        finished(json!({"system": system, "model": {"form": "exact"}, "rollout": {"t_end": 3}}), None).report();
    near(report.final_q.map(|q| q[0]), 6f64.cos(), 1e-7);
}

#[test]
fn a_relativistic_charge_circles_at_the_slowed_cyclotron_frequency() {
    let system = json!({"name": "formula", "preset": "relativistic_charge", "parameters": {"B": 2}, "v": [0.6, 0]});
    let report =
        finished(json!({"system": system, "model": {"form": "exact"}, "rollout": {"t_end": 1}}), None).report();
    // ω = B/γ = 1.6, clockwise.
    near(report.final_v.as_ref().map(|v| v[0]), 0.6 * 1.6f64.cos(), 1e-8);
    near(report.final_v.map(|v| v[1]), -0.6 * 1.6f64.sin(), 1e-8);
    assert!(report.max_dl_true < Some(1e-8) && report.max_dm_true.is_none());
}

#[test]
fn every_preset_conserves_its_energy_and_has_its_symmetry() {
    assert_eq!(presets().len(), 7);
    for preset in presets() {
        let whole = Experiment::from_value(preset.experiment.clone()).unwrap();
        assert!(
            whole.model.symmetry.iter().all(|&one| whole.system.true_system().unwrap().lacks(one).is_none()),
            "{}",
            preset.name
        );
        let by_name = json!({"system": {"name": "formula", "preset": preset.name}, "model": {"form": "exact"}});
        let report = finished(by_name, None).report();
        assert_eq!(report.experiment.system, whole.system);
        near(report.max_de_true, 0.0, 1e-6);
    }
}

#[test]
fn symmetries_are_found_by_trial() {
    let (plane, pair) = (json!([["x", "y"]]), json!([["x", "y"], ["u", "w"]]));
    let kinetic = "(x'^2 + y'^2)/2";
    let cases: [(_, _, _, &[Symmetry], &[Symmetry]); 7] = [
        ("x y", format!("{kinetic} + 1/sqrt(x^2 + y^2)"), &plane, &[Rotation, Reflection], &[]),
        ("x y", format!("{kinetic} - x^2 - 1.000001*y^2"), &plane, &[Reflection], &[]),
        ("x y", format!("{kinetic} - y"), &plane, &[Reflection], &[Translation]),
        // A magnetic field in the Landau gauge, whose formula does not look symmetric.
        ("x y", format!("{kinetic} + x*y'"), &plane, &[Rotation], &[Translation]),
        (
            "x y u w",
            format!("{kinetic} + u'^2 + w'^2 - ((x-u)^2 + (y-w)^2)^2"),
            &pair,
            &[Rotation, Reflection, Translation, Permutation, Galilean],
            &[],
        ),
        ("x y u w", format!("{kinetic} + u'^2 + w'^2 - x^2 - y^2 - (x*u + y*w)"), &pair, &[Rotation, Reflection], &[]),
        ("x y", format!("{kinetic} + cos(x - y)"), &json!([]), &[Shift], &[]),
    ];
    for (coordinates, lagrangian, vectors, holds, motion_only) in cases {
        let Ok(SystemSpec::Formula(system)) =
            SystemSpec::from_value(formula(coordinates, &lagrangian, vectors.clone()))
        else {
            panic!("{lagrangian}")
        };
        let with = |wanted: Verdict| {
            system.verdicts().into_iter().filter(|one| one.1 == wanted).map(|one| one.0).collect::<Vec<_>>()
        };
        assert_eq!((&with(Verdict::Holds)[..], &with(Verdict::MotionOnly)[..]), (holds, motion_only), "{lagrangian}");
    }
}

#[test]
fn a_symmetry_that_the_formula_lacks_gets_a_warning() {
    let warnings = |preset: &str| {
        let experiment = json!({"system": {"name": "formula", "preset": preset}, "model": {"symmetry": ["rotation"]}, "training": {"steps": 0}, "rollout": {"t_end": 0.1}});
        finished(experiment, None).report().warnings.join(" ")
    };
    assert!(warnings("henon_heiles").contains("not symmetric") && !warnings("harmonic_oscillator").contains("symmetr"));
}

#[test]
fn a_family_of_starts_predicts_a_start_that_it_never_saw() {
    let experiment = json!({"system": {"name": "formula", "preset": "henon_heiles"}, "model": {"form": "mechanical"}, "training": {"starts": 8, "steps": 60}});
    near(finished(experiment, None).report().max_position_error, 0.0, 0.03);
}

#[test]
fn a_bad_formula_names_its_field_and_its_cause() {
    for (key, value, cause) in [
        ("lagrangian", json!("x'^2 - k*x^2"), "system.lagrangian: at character 8: \"k\" is neither"),
        ("lagrangian", json!("-x^2"), "x' does not occur"),
        ("lagrangian", json!("x' - x^2"), "singular"),
        ("lagrangian", json!("x'^2 + ln(-x)"), "undefined at this start"),
        ("coordinates", json!([]), "system.coordinates: give from 1 to 12"),
        ("coordinates", json!(["x", "x"]), "used twice"),
        ("coordinates", json!(["<b>"]), "a name is a letter"),
        ("parameters", json!({"sin": 1}), "name of a function"),
        ("vectors", json!([["x", "y"]]), "\"y\" is not among"),
        ("q", json!([1, 2]), "system.q: has 2 numbers"),
        ("preset", json!("top"), "give one of harmonic_oscillator"),
    ] {
        let mut system = formula("x", "x'^2 - x^2", json!([]));
        system[key] = value;
        let error = SystemSpec::from_value(system).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
