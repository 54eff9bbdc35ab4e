//! Whole runs: their files, their checkpoints and their outcomes.

use noether_lab::experiment::{BackendChoice, Checkpoint, Host, Outcome, Phase, Report, Run, SavedModel};
use noether_lab::train::block_on;
use serde_json::{Value, json};

use crate::support::{experiment, finished, report};

fn short(method: &str, steps: u32) -> Value {
    json!({
        "system": {"name": "kepler"},
        "model": {"width": 8},
        "training": {"method": method, "steps": steps, "seed": 7},
        "rollout": {"t_end": 1},
    })
}

fn untimed(report: Report) -> Report {
    Report { train_seconds: None, rollout_seconds: None, ..report }
}

#[test]
fn a_resumed_run_equals_an_unbroken_one_bit_for_bit() {
    for (method, steps) in [("paper", 3000), ("fast", 24)] {
        let unbroken = finished(experiment(short(method, steps)), None);
        let (mut run, mut breaks) = (Run::start(experiment(short(method, steps)), None, Host::native()).unwrap(), 0);
        while run.progress().phase != Phase::Done {
            let progress = block_on(run.advance()).unwrap();
            if progress.phase == Phase::Training && progress.done > breaks * u64::from(steps) / 4 && breaks < 4 {
                let text = run.checkpoint().unwrap().to_json().unwrap();
                run = Run::restore(Checkpoint::from_json(&text).unwrap(), Host::native()).unwrap();
                breaks += 1;
            }
        }
        assert_eq!(breaks, 4);
        assert_eq!(run.saved_model().unwrap().to_bytes(), unbroken.saved_model().unwrap().to_bytes());
        assert_eq!(untimed(run.report()), untimed(unbroken.report()));
    }
}

#[test]
fn a_saved_model_reloads_to_the_same_digits() {
    for method in ["paper", "fast"] {
        let trained = finished(experiment(short(method, 20)), None);
        let saved = SavedModel::from_bytes(&trained.saved_model().unwrap().to_bytes().unwrap()).unwrap();
        assert_eq!(Some(&saved), trained.saved_model().as_ref());
        let again = finished(experiment(short(method, 20)), Some(saved)).report();
        let expected = Report { train_backend: None, first_loss: None, last_loss: None, ..untimed(trained.report()) };
        assert_eq!(untimed(again), expected);
    }
}

#[test]
fn a_radial_start_is_measured_against_the_path_and_its_plunge_is_named() {
    let radial = |t_end: f64| {
        report(json!({"system": {"name": "kepler"}, "model": {"form": "exact"},
            "rollout": {"q": [1, 1, 0.5], "v": [0.2, 0.2, 0.1], "t_end": t_end}}))
    };
    let early = radial(1.0);
    assert!(early.max_dl_true.unwrap() < 1e-12 && early.warnings.iter().any(|warning| warning.contains("near zero")));
    let late = radial(20.0);
    assert_eq!(late.outcome, Outcome::Diverged);
    assert!((2.0..4.0).contains(&late.t_reached.unwrap()), "{:?}", late.message);
}

#[test]
fn a_path_outside_the_true_lagrangians_domain_gives_a_warning_and_no_absurd_drift() {
    let system =
        json!({"name": "formula", "coordinates": ["x"], "lagrangian": "x'^2/2 + sqrt(4 - x^2)", "q": [0], "v": [0.5]});
    let report =
        report(json!({"system": system, "model": {"width": 2}, "training": {"steps": 0}, "rollout": {"t_end": 20}}));
    assert!(
        report.max_de_true.unwrap() < 100.0 && report.warnings.iter().any(|warning| warning.contains("not a number"))
    );
}

#[test]
fn a_model_that_was_trained_on_other_parameters_says_so() {
    let saved = finished(experiment(short("fast", 2)), None).saved_model();
    let mut other = short("fast", 2);
    other["system"]["eccentricity"] = json!(0.3);
    let warnings = finished(experiment(other), saved).report().warnings;
    assert_eq!(warnings, ["the model was trained with system.eccentricity = 0.8, unlike this experiment"]);
}

#[test]
fn a_given_model_is_saved_with_the_rollout_that_it_has_just_run() {
    let mut saved = finished(experiment(short("fast", 2)), None).saved_model().unwrap();
    saved.experiment.backend = BackendChoice::WebGpu;
    let mut other = short("fast", 2);
    other["rollout"] = json!({"t_end": 2, "dt": 0.02, "q": [1, 0, 0]});
    let run = finished(experiment(other), Some(saved));
    let reopened = SavedModel::from_bytes(&run.saved_model().unwrap().to_bytes().unwrap()).unwrap().experiment;
    assert_eq!(reopened.rollout.stepping().dt, 0.02);
    assert_eq!((reopened.rollout.q, reopened.rollout.backend), (Some(vec![1.0, 0.0, 0.0]), Some(BackendChoice::Cpu)));
}

#[test]
fn the_first_screens_symmetric_network_holds_new_orbits_at_the_distances_of_its_data() {
    let [free, symmetric] = [
        &include_bytes!("../../www/models/kepler-none-fast.safetensors")[..],
        include_bytes!("../../www/models/kepler-rotation-fast.safetensors"),
    ]
    .map(|bytes| SavedModel::from_bytes(bytes).unwrap());
    let mut fair = symmetric.experiment.clone();
    fair.model.symmetry.clear();
    assert_eq!((&free.experiment, fair.training.seed), (&fair, 1));
    for (near, far) in [(0.6, 1.0), (0.6, 4.8), (1.0, 3.0), (2.0, 2.0), (3.0, 4.8)] {
        // The speed at the near end of the ellipse, from its energy.
        let speed = f64::sqrt(2.0 / near - 2.0 / (near + far));
        let rollout = json!({"q": [0, near, 0], "v": [-speed, 0, 0]});
        let held = [&free, &symmetric].map(|saved| {
            let run =
                finished(experiment(json!({"system": {"name": "kepler"}, "rollout": rollout})), Some(saved.clone()));
            run.report().t_valid == Some(128.0)
        });
        assert_eq!(held, [false, true], "from {near} to {far}");
    }
}
