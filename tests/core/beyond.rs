//! Shared networks at other sizes, and symmetries that reach where there were no data.

use noether_lab::experiment::probes::{kink_speeds, pair_law};
use noether_lab::experiment::{Outcome, Run};
use serde_json::{Value, json};

use crate::support::{experiment, finished};

/// A training at a third of the usual budget.
fn trained(mut value: Value) -> Run {
    value["training"] = json!({"steps": 50});
    let run = finished(experiment(value), None);
    assert_eq!(run.report().outcome, Outcome::Completed, "{:?}", run.report());
    run
}

#[test]
fn a_pair_network_trained_on_4_bodies_runs_64() {
    for interaction in ["gravity", "springs", "lennard_jones"] {
        let run = trained(json!({"system": {"name": "n_body", "interaction": interaction},
            "rollout": {"size": 64, "integrator": "variational", "t_end": 0.3}}));
        let (law, report) = (pair_law(run.experiment(), &run.model().unwrap()).unwrap(), run.report());
        assert!(
            law.acceleration_error.unwrap() < 0.02 && law.share_in_range > 0.05,
            "{interaction}: {:?} {}",
            law.acceleration_error,
            law.share_in_range
        );
        assert!(report.max_dl_nn.unwrap() < 1e-13 && report.max_dm_nn.unwrap() < 1e-12, "{report:?}");
        assert_eq!(report.final_q.unwrap().len(), 192);
    }
}

#[test]
fn a_site_network_trained_on_16_sites_runs_256() {
    for field in ["wave", "xy", "sine_gordon"] {
        let run = trained(
            json!({"system": {"name": "chain", "field": field}, "rollout": {"size": 256, "dt": 0.05, "t_end": 30}}),
        );
        let report = run.report();
        assert!(report.max_position_error.unwrap() < 0.1, "{report:?}");
        if field == "sine_gordon" {
            let [learned, truth] = kink_speeds(run.experiment(), &run.model().unwrap()).unwrap();
            // In the continuum the kink would keep its initial speed, 0.5 c = 1.
            assert!((learned / truth - 1.0).abs() < 0.02 && (truth - 1.0).abs() < 0.05, "{learned} against {truth}");
        } else {
            assert!(report.max_dm_nn.unwrap() < 1e-13, "{report:?}");
        }
    }
}

#[test]
fn boosts_carry_a_model_into_a_moving_frame() {
    let pair = json!({"name": "two_particle", "dimension": 2, "q": [-0.8, 0, 1, 0], "v": [0, 0.8, 0, -1]});
    let oscillator = json!({"name": "lorentz_oscillator", "q": [0, 1.6, 0, 0], "v": [0, 0, 0.8, 0]});
    let cases = [
        (pair, json!({"v": [1, 1.3, 1, -0.5]}), json!(["rotation", "galilean"]), json!(["rotation", "translation"])),
        (oscillator, json!({"q": [1.2, 2, 0, 0], "t_end": 20}), json!(["lorentz"]), json!([])),
    ];
    for (system, rollout, with, without) in cases {
        let run = |symmetry: &Value| json!({"system": system, "rollout": rollout, "model": {"symmetry": symmetry}, "training": {"steps": 50}});
        let (with, without) = (trained(run(&with)).report(), finished(experiment(run(&without)), None).report());
        let error = with.max_position_error.unwrap();
        assert!(error < 0.02 && error < without.max_position_error.unwrap(), "{with:?} {without:?}");
        assert!(with.max_dl_nn.unwrap() < 1e-7 && with.max_dk_nn.is_none_or(|drift| drift < 1e-10), "{with:?}");
    }
}
