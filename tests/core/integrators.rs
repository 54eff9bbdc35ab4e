//! The integrators against Kepler's exact solution, and against their theorems.

use noether_lab::experiment::{Outcome, SavedModel};
use noether_lab::integrate::{Integrator, Path, Stepping, Stop};
use noether_lab::mechanics::{ClosedForm, Differentiated, Dynamics, State};
use noether_lab::numeric::{Dual, Precision, distance};
use serde_json::json;

use crate::support::{experiment, finished, random_model, report};

/// The position at time `t` on the orbit with e = 0.5, from Kepler's equation.
fn exact_position(t: f64) -> [f64; 3] {
    let (e, a) = (0.5_f64, 4.0_f64 / 3.0);
    let anomaly = (0..200).fold(0.0, |anomaly: f64, _| t / a.powf(1.5) + e * anomaly.sin());
    [a * (anomaly.cos() - e), a * (1.0 - e * e).sqrt() * anomaly.sin(), 0.0]
}

#[test]
fn both_integrators_have_order_four() {
    for integrator in ["rk4", "variational"] {
        let error = |dt: f64| {
            let run = json!({"system": {"name": "kepler", "eccentricity": 0.5}, "model": {"form": "exact"},
                "rollout": {"integrator": integrator, "dt": dt, "t_end": 4}});
            distance(&report(run).final_q.unwrap(), &exact_position(4.0))
        };
        let order = (error(0.01) / error(0.005)).log2();
        assert!((order - 4.0).abs() < 0.1, "{integrator}: {order}");
    }
}

#[test]
fn the_variational_integrator_keeps_the_charges_of_any_symmetric_network_to_rounding() {
    for system in ["kepler", "two_particle", "n_body"] {
        let drift = |integrator: &str| {
            let experiment = experiment(json!({"system": {"name": system}, "training": {"starts": 1},
                "rollout": {"integrator": integrator, "dt": 0.1, "t_end": 5}}));
            let mut model = random_model(&experiment, 3);
            // At full strength a random network soon makes the mass matrix singular.
            model.architecture.terms[0].scale *= 0.1;
            let saved = SavedModel { model, experiment: experiment.clone(), history: Default::default() };
            let report = finished(experiment, Some(saved)).report();
            assert_eq!(report.outcome, Outcome::Completed, "{system}");
            report.max_dl_nn.unwrap().max(report.max_dm_nn.unwrap_or(0.0))
        };
        let (variational, rk4) = (drift("variational"), drift("rk4"));
        assert!(variational < 1e-13 && rk4 > 1e3 * variational, "{system}: {variational} against {rk4}");
    }
}

#[test]
fn over_a_thousand_orbits_only_rk4s_energy_error_grows() {
    let growth = |integrator: &str| {
        let period = std::f64::consts::TAU * (4.0_f64 / 3.0).powf(1.5);
        let run = json!({"system": {"name": "kepler", "eccentricity": 0.5}, "model": {"form": "exact"},
            "rollout": {"integrator": integrator, "dt": 0.1, "t_end": 1000.0 * period}});
        let trace = finished(experiment(run), None).rollout().unwrap().trace();
        let errors = &trace.curve("dE_true").unwrap().values;
        let peak = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
        peak(&errors[errors.len() * 9 / 10..]) / peak(&errors[..errors.len() / 10])
    };
    assert!((growth("variational") - 1.0).abs() < 0.01 && growth("rk4") > 8.0);
}

#[test]
fn a_step_that_does_not_converge_is_named() {
    let run = json!({"system": {"name": "two_particle"}, "model": {"form": "exact"}, "rollout": {"integrator": "variational", "dt": 2}});
    let report = report(run);
    assert_eq!((report.outcome, report.t_reached), (Outcome::NotConverged, Some(0.0)));
    assert!(report.message.unwrap().contains("shorten dt"));
}

/// L = v³/6 − q, whose mass v falls through zero at t = ½.
struct Fading;

impl ClosedForm for Fading {
    fn lagrangian<D: Dual>(&self, q: &[D], v: &[D]) -> D {
        v[0] * v[0] * v[0] / 6.0 - q[0]
    }
}

#[test]
fn a_path_stops_where_its_mass_matrix_is_singular() {
    let stepping = Stepping { integrator: Integrator::Rk4, precision: Precision::F64, dt: 0.003 };
    let mut path = Path::of(
        Dynamics::new(Box::new(Differentiated::new(Fading, 1))),
        State { q: vec![0.0], v: vec![1.0] },
        stepping,
    );
    assert!(path.advance(160).is_ok());
    assert_eq!(path.advance(10), Err(Stop::Singular));
    assert!(path.state().v[0] > 0.0);
}

#[test]
fn single_precision_follows_double_to_its_own_rounding() {
    let last = |precision: &str| {
        let run = json!({"system": {"name": "kepler"}, "model": {"form": "exact"}, "rollout": {"precision": precision, "t_end": 8}});
        report(run).final_q.unwrap()
    };
    let (single, double) = (last("f32"), last("f64"));
    assert!(single.iter().all(|&x| f64::from(x as f32) == x) && (1e-8..1e-3).contains(&distance(&single, &double)));
}

#[test]
fn a_true_path_is_accurate_even_where_its_step_is_far_too_long() {
    let spec = experiment(json!({"system": {"name": "kepler", "eccentricity": 0.5}})).system;
    let mut path = Path::accurate(spec.true_system().unwrap().dynamics(), spec.true_system().unwrap().start(), 1.0);
    assert!(distance(&path.advance(20).unwrap().q, &exact_position(20.0)) < 1e-6);
}

#[test]
fn a_true_system_may_be_fast() {
    let system =
        json!({"name": "formula", "coordinates": ["x"], "lagrangian": "x'^2/2 - 2000000*x^2", "q": [1], "v": [0]});
    let report = report(json!({"system": system, "model": {"form": "exact"}, "rollout": {"dt": 1e-6, "t_end": 0.002}}));
    assert!((report.final_q.unwrap()[0] - 4.0_f64.cos()).abs() < 1e-9);
}
