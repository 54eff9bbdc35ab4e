//! What a formula decides of its own experiment: the form, the step and the noise.

use noether_lab::experiment::{Experiment, Outcome, SystemSpec};
use noether_lab::systems::Form;
use noether_lab::systems::formula::presets;
use serde_json::{Value, json};

use crate::{finished, near};

fn plane(lagrangian: &str, vectors: Value) -> Value {
    json!({"name": "formula", "coordinates": ["x", "y"], "lagrangian": lagrangian, "vectors": vectors, "v": [0.1, 0.3]})
}

fn simplest(system: &Value) -> Form {
    let Ok(SystemSpec::Formula(formula)) = SystemSpec::from_value(system.clone()) else { panic!("{system}") };
    formula.simplest_form()
}

#[test]
fn the_simplest_form_follows_from_the_formula_and_a_simpler_one_is_warned_of() {
    let (vector, none) = (json!([["x", "y"]]), json!([]));
    for (lagrangian, vectors, form, cause) in [
        ("(x'^2 + y'^2)/2 - x^4 - x*y", &vector, Form::Mechanical, ""),
        ("1e-9*x'^2 + 1e6*y'^2 - 1e-9*x^2 - y^2", &none, Form::Mechanical, ""),
        // A total derivative is no force.
        ("(x'^2 + y'^2)/2 - x^2 + x*y' + y*x'", &vector, Form::Mechanical, ""),
        ("(x'^2 + y'^2)/2 + x*y' - y*x'", &vector, Form::Quadratic, "magnetic"),
        ("(x'^2 + x^2*y'^2)/2 + 1/x", &none, Form::Quadratic, "depend on the position"),
        ("x'^2 + y'^2 + x'*y' - x^2 - y^2", &none, Form::Quadratic, "couple"),
        ("x'^2 + 3*y'^2 - x^2 - y^2", &vector, Form::Quadratic, "components"),
        ("-sqrt(1 - x'^2 - y'^2) - x^2", &vector, Form::General, "not quadratic"),
    ] {
        let system = plane(lagrangian, vectors.clone());
        assert_eq!(simplest(&system), form, "{lagrangian}");
        let warnings = |form: Form| {
            let (model, rollout) = (json!({"form": form, "width": 1}), json!({"t_end": 0.01, "dt": 0.01}));
            let experiment = json!({"system": system, "model": model, "training": {"steps": 0}, "rollout": rollout});
            let all = finished(experiment, None).report().warnings;
            all.into_iter().filter(|warning| warning.contains("cannot hold")).collect::<String>()
        };
        let narrow = warnings(Form::Mechanical);
        assert!(narrow.contains(cause) && narrow.is_empty() == cause.is_empty(), "{lagrangian}: {narrow}");
        assert_eq!(warnings(form), "");
    }
}

#[test]
fn every_preset_has_its_simplest_form_and_the_usual_step_and_noise() {
    for preset in presets() {
        let whole = Experiment::from_value(preset.experiment.clone()).unwrap();
        assert_eq!(whole.model.form, simplest(&preset.experiment["system"]), "{}", preset.name);
        assert_eq!((whole.rollout.dt, whole.training.noise), (0.01, 0.001), "{}", preset.name);
    }
}

#[test]
fn a_spring_is_learned_in_any_units() {
    for (m, k, amplitude) in [(0.01, 200.0, 1.0), (0.01, 200.0, 0.005), (5000.0, 2e-6, 2.0)] {
        let system = json!({"name": "formula", "coordinates": ["x"], "lagrangian": "m*x'^2/2 - k*x^2/2",
            "parameters": {"m": m, "k": k}, "q": [amplitude], "v": [0]});
        let report = finished(json!({"system": system, "model": {"form": "mechanical"}}), None).report();
        assert_eq!((report.outcome, &report.warnings[..]), (Outcome::Completed, &[][..]), "m = {m}");
        let exact = amplitude * (f64::sqrt(k / m) * report.t_reached.unwrap()).cos();
        near(report.final_q.map(|q| q[0]), exact, 0.01 * amplitude);
    }
}

#[test]
fn a_weak_force_at_the_start_changes_neither_the_step_nor_the_noise() {
    for (lagrangian, q, v, t_end) in [
        ("x'^2/2 - x^4/4", json!([0.001]), json!([1]), json!(null)),
        ("x'^2/2 - x^4/4", json!([0]), json!([1]), json!(100)),
        ("x'^2/2 + exp(-x^2)", json!([-5]), json!([1]), json!(20)),
        ("x'^2/2 - cos(x)", json!([0.001]), json!([0]), json!(null)),
        ("(x'^2 + y'^2)/2 - 1/sqrt(x^2 + y^2)", json!([-100, 1]), json!([1, 0]), json!(200)),
    ] {
        let coordinates = &["x", "y"][..q.as_array().unwrap().len()];
        let system = json!({"name": "formula", "coordinates": coordinates, "lagrangian": lagrangian, "q": q, "v": v});
        let whole = Experiment::from_value(json!({"system": system, "rollout": {"t_end": t_end}})).unwrap();
        assert_eq!((whole.rollout.dt, whole.training.noise), (0.01, 0.001), "{lagrangian}");
    }
}

#[test]
fn noise_that_is_larger_than_the_motion_is_warned_of() {
    let warnings = |noise: f64| {
        // Far from zero, where the position itself is no measure of the motion.
        let system =
            json!({"name": "formula", "coordinates": ["x"], "lagrangian": "x'^2/2 - 50*(x - 5)^2", "q": [5.01]});
        finished(json!({"system": system, "training": {"steps": 0, "noise": noise}}), None).report().warnings.concat()
    };
    assert!(
        warnings(0.01).contains("larger than the motion, whose positions vary by about 7.1e-3"),
        "{}",
        warnings(0.01)
    );
    assert!(!warnings(0.005).contains("larger than the motion"));
}
