//! Tables of states (q, v, a) in no order.

use noether_lab::view::answer::{Answer, sheet};
use noether_lab::{Model, Verdict};
use serde_json::json;

use crate::{csv, finished, near, noise, read, read_with};

fn gravity() -> String {
    let mut noise = noise(1);
    csv("ay,x,y,vx,vy,ax", 400, |i| {
        let (r, (sin, cos)) = (0.7 + (0.618 * i as f64).fract(), (9.0 * noise()).sin_cos());
        [-3.0 * sin / (r * r), r * cos, r * sin, noise(), noise(), -3.0 * cos / (r * r)]
    })
}

#[test]
fn samples_give_a_network_or_a_formula_of_their_own_accelerations() {
    for (form, is_formula) in [("network", false), ("auto", true)] {
        let run = finished(json!({"model": {"form": form}}), Some(gravity().as_bytes()));
        let (report, model) = (run.report(), Model::from_bytes(&run.saved().unwrap().to_bytes().unwrap()).unwrap());
        near(report.exponent, -2.0, 2e-3);
        near(report.holdout_error, 0.0, 1e-3);
        near(Some(model.acceleration(&[0.0, 1.2], &[0.3, 0.0]).unwrap()[1]), -3.0 / 1.44, 2e-3);
        assert_eq!((Answer::of(&run).unwrap().verdict, model.law().is_some()), (Verdict::Good, is_formula));
        assert!(sheet(&run).panels.len() >= 3);
    }
}

#[test]
fn accelerations_that_follow_no_law_are_a_poor_fit() {
    let mut noise = noise(2);
    let text = csv("q,v,a", 300, |_| [noise(), noise(), noise()]);
    let report = finished(json!({}), Some(text.as_bytes())).report();
    assert!(report.assessment.unwrap().verdict == Verdict::Poor && report.holdout_error.unwrap() > 0.9);
}

#[test]
fn a_path_keeps_its_accelerations_only_if_asked() {
    let state = |t: f64| [t, t.cos(), -t.sin(), -t.cos()];
    let text = csv("t,x,v,a", 200, |i| state(0.1 * i as f64));
    let found = read(&text);
    assert!(found.inspection.samples.is_none() && found.warns("accelerations follow from its positions: \"a\""));
    let found = read_with(&text, json!({"columns": {"a": "acceleration"}})).unwrap();
    assert_eq!(
        (found.inspection.samples, found.motion.training.len(), found.motion.held_out.len()),
        (Some(200), 140, 60)
    );
    assert!(found.motion.training.iter().all(|own| own.a[0] == -own.q[0] && !found.motion.held_out.contains(own)));
    assert_eq!(read(csv("t,x,v,a", 200, |i| state(0.1 * (i * 77 % 200) as f64))).inspection.samples, Some(200));
}

#[test]
fn what_samples_lack_is_named() {
    let error = read_with(gravity(), json!({"columns": {"ay": "ignore"}})).err().unwrap();
    assert!(error.to_string().contains(r#"one acceleration for each of "x", "y", and the file has 1"#), "{error}");
}

#[test]
fn rates_are_brought_to_their_coordinates_unit() {
    let first = |header: &str| {
        let mut noise = noise(3);
        read_with(csv(header, 40, |_| [noise(), 1.0, 1.0]), json!({})).map(|found| found.motion.training[0].clone())
    };
    for (header, v, a) in [
        ("x (m),v (km/h),a (g)", 1.0 / 3.6, 9.806_65),
        ("x (cm),v (m/s),a (m/s/s)", 100.0, 100.0),
        ("theta,omega (rad/s),alpha (deg/s²)", 1.0, 1f64.to_radians()),
    ] {
        let own = first(header).unwrap();
        near(Some(own.v[0]), v, 1e-12);
        near(Some(own.a[0]), a, 1e-12);
    }
    assert!(first("x (m),v (knots),a").unwrap_err().to_string().contains(r#"unit of "v" does not fit"#));
}
