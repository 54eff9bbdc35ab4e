//! The reference recordings and real files, where `../shared` is present.

use noether_lab::numeric::{distance, norm};
use noether_lab::statistics::{median, rms};
use noether_lab::systems::{Formula, System};
use noether_lab::{Report, Verdict};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::symmetries::{first, kinds};
use super::{find, fit};
use crate::real_files::file;
use crate::{common, finished, near};

/// A run on one of the recordings, and its prediction's error against the truth.
fn predicted(name: &str, truth: &Value, form: &str) -> (Report, f64) {
    let read =
        |end: &str| std::fs::read_to_string(common::shared(&format!("recordings/{name}{end}")).unwrap()).unwrap();
    let run = finished(json!({"model": {"form": form}}), Some(read(".csv").as_bytes()));
    let (track, exact) = (&run.forecast().unwrap().predictions[0].track, read(".truth.csv"));
    let miss = |(row, line): (usize, &str)| {
        let exact: Vec<f64> = line.split(',').skip(1).take(track.q.len()).map(|cell| cell.parse().unwrap()).collect();
        distance(&exact, &track.q.iter().map(|column| column[row]).collect::<Vec<_>>())
    };
    (run.report(), rms(exact.lines().skip(1).enumerate().map(miss)) / truth["signal"].as_f64().unwrap())
}

/// Each recording's report and error, with what is true of it. Fails unless the charges are counted rightly.
fn recordings(form: &str) -> Option<Vec<(Report, f64, Value)>> {
    let laws = std::fs::read(common::shared("recordings/laws.json")?).unwrap();
    let laws: serde_json::Map<String, Value> = serde_json::from_slice(&laws).unwrap();
    let of = |(name, truth): (String, Value)| {
        let (report, error) = predicted(&name, &truth, form);
        assert_eq!(json!(kinds(&report).len()), truth["charges"], "{name}");
        if name == "kepler_off_centre" {
            near(Some(distance(first(&report).centre.as_ref().unwrap(), &[3.0, -1.5])), 0.0, 0.01);
        }
        (report, error, truth)
    };
    Some(Vec::from_iter(laws).into_par_iter().map(of).collect())
}

/// Whether a law has as few constants as the true one, and gives its accelerations far from the recorded path.
fn is_true(report: Report, truth: &Value) -> bool {
    let mut found = report.assessment.unwrap().law.unwrap().of_run(0).unwrap();
    let mut own = found.clone();
    let forces = truth["forces"].to_string().replace("*u", "*force");
    (own.lagrangian, own.forces) =
        (truth["lagrangian"].as_str().unwrap().into(), serde_json::from_str(&forces).unwrap());
    own.parameters = serde_json::from_value(truth["constants"].clone()).unwrap();
    let (start, is_as_short) = (found.start(), found.parameters.len() <= own.parameters.len());
    let [found, own] = [&mut found, &mut own].map(|formula: &mut Formula| {
        formula.resolve().unwrap();
        let q: Vec<f64> = start.q.iter().zip(1..).map(|(q, i)| 1.3 * q + 0.3 * f64::from(i)).collect();
        let (v, mut a) = (start.v.iter().map(|v| 1.5 * v + 2.0).collect::<Vec<_>>(), vec![0.0; q.len()]);
        formula.dynamics().accelerate(1.0, &q, &v, &mut a);
        a
    });
    is_as_short && distance(&found, &own) < 0.02 * norm(&own)
}

#[test]
fn the_recordings_give_their_laws_at_the_statistical_limit() {
    let Some(all) = recordings("auto") else { return };
    let of = |(report, error, truth)| ((error, is_true(report, &truth)), truth["ideal_error"].as_f64().unwrap());
    let all: Vec<_> = all.into_iter().map(of).collect();
    assert!(all.iter().filter(|((error, _), _)| *error < 0.01).count() >= 11, "{all:?}");
    assert!(median(all.iter().map(|((error, _), ideal)| error / ideal)) < 3.0, "{all:?}");
    assert!(all.iter().filter(|((_, is_true), _)| *is_true).count() >= 10, "{all:?}");
}

#[test]
fn a_network_predicts_the_recordings_too() {
    let Some(all) = recordings("network") else { return };
    let errors: Vec<f64> = all.iter().map(|own| own.1).collect();
    assert!(median(errors.clone()) < 0.01 && errors.iter().filter(|&&own| own < 0.05).count() >= 10, "{errors:?}");
}

#[test]
fn an_encoders_pendulum_has_dry_friction() {
    let Some(bytes) = file("encoder/multiarm_single.csv") else { return };
    let found = find(bytes);
    near(found.report.holdout_error, 0.0, 0.04);
    near(Some(found.constant("w").value), 64.05, 0.3);
    assert!(found.law().terms.iter().any(|term| term.starts_with("dry friction")), "{}", found.text());
    assert_eq!(found.assessment.verdict, Verdict::Good);
}

#[test]
fn an_encoders_double_pendulum_has_the_published_constants() {
    let Some(bytes) = file("encoder/multiarm_double.csv") else { return };
    let found = find(bytes);
    near(found.report.holdout_error, 0.0, 0.05);
    for (name, published) in [("I1", 1.796), ("b", 0.882), ("w1", 105.9), ("w2", 50.1)] {
        near(Some(found.constant(name).value), published, 0.01 * published);
    }
}

#[test]
fn a_driven_stage_has_the_published_mass() {
    let Some(bytes) = file("driven/emps.csv") else { return };
    let found = find(bytes);
    near(found.report.holdout_error, 0.0, 0.12);
    near(Some(found.constant("m").value), 95.1, 0.07 * 95.1);
}

#[test]
fn mercury_gives_newtons_law() {
    let Some(bytes) = file("horizons/mercury_sun_kms_csv.txt") else { return };
    let found = find(bytes);
    assert_eq!((found.law().snapped[0].exponent, found.constant("GM").unit.as_deref()), (-2.0, Some("km³ s⁻²")));
    near(found.report.gm, 1.327_124e11, 1.327e7);
    near(found.report.period, 87.969, 0.01);
}

#[test]
fn other_real_files_are_predicted_as_well_as_by_the_mechanical_network() {
    for (name, error) in [
        ("horizons/mars_sun_aud_multiline.txt", 2.55e-4),
        ("tracker/pendulum_tab_no_title.txt", 0.0445),
        ("tracker/spring_massB_comma.csv", 0.149),
        ("nbody/pandas_2body_ellipse.csv", 7.75e-5),
    ] {
        let Some(bytes) = file(name) else { return };
        near(fit(json!({"form": "law"}), bytes).report.holdout_error, 0.0, error);
    }
}

#[test]
fn a_short_part_of_a_filmed_swing_gives_the_constant_of_the_whole() {
    let Some(bytes) = file("tracker/pendulum_tab_no_title.txt") else { return };
    [15, 25, 40].par_iter().for_each(|to| {
        let report = finished(json!({"system": {"to": to}, "model": {"form": "law"}}), Some(&bytes)).report();
        let law = report.assessment.unwrap().law.unwrap();
        let (w, deviation) = (law.formula().parameters["w"], law.deviations["w"].unwrap());
        assert!((w - 6.773).abs() < 0.02 + 2.0 * deviation && deviation < 0.3, "to {to}: {w} ± {deviation}");
        assert!(!law.terms.iter().any(|term| term.contains("torque")), "to {to}: {:?}", law.terms);
    });
}
