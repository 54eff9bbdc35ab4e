//! The page's example is what its label says.

use serde_json::json;

use crate::{finished, near, read, real_files};

pub const EXAMPLE: &str = include_str!("../../www/own/mercury-from-jpl-elements.csv");

/// Mercury's position in au at a Julian day, from JPL's elements for 1800 to 2050 and their rates per century.
fn mercury(day: f64) -> [f64; 3] {
    let element = |value: f64, rate: f64| value + rate * (day - 2_451_545.0) / 36_525.0;
    let (a, e) = (element(0.38709927, 0.00000037), element(0.20563593, 0.00001906));
    let [inclination, longitude, perihelion, node] = [
        (7.00497902, -0.00594749),
        (252.25032350, 149472.67411175),
        (77.45779628, 0.16047689),
        (48.33076593, -0.12534081),
    ]
    .map(|(value, rate)| element(value, rate).to_radians());
    let anomaly = (0..60).fold(0.0, |anomaly: f64, _| longitude - perihelion + e * anomaly.sin());
    let turn = |(x, y): (f64, f64), angle: f64| (x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos());
    let (u, v) = turn((a * (anomaly.cos() - e), a * (1.0 - e * e).sqrt() * anomaly.sin()), perihelion - node);
    let (x, y) = turn((u, v * inclination.cos()), node);
    [x, y, v * inclination.sin()]
}

#[test]
fn it_follows_from_the_published_elements() {
    let run = &read(EXAMPLE).recording.runs[0];
    assert_eq!(run.t.len(), 440);
    for (row, &day) in run.t.iter().enumerate() {
        (0..3).for_each(|axis| near(Some(run.q[axis][row]), mercury(day)[axis], 1e-9));
    }
}

#[test]
fn it_agrees_with_horizons_within_ten_thousand_kilometres() {
    let Some(bytes) = real_files::file("horizons/mercury_sun_kms_csv.txt") else { return };
    let (example, horizons) = (&read(EXAMPLE).recording.runs[0], &read(bytes).recording.runs[0]);
    assert_eq!(example.t, horizons.t[..440]);
    for (computed, integrated) in example.q.iter().zip(&horizons.q) {
        computed.iter().zip(integrated).for_each(|(au, &km)| near(Some(au * 149_597_870.7), km, 1e4));
    }
}

#[test]
fn it_teaches_newtons_law_in_its_own_units() {
    let run = finished(json!({"model": {"symmetry": ["rotation"]}}), Some(EXAMPLE.as_bytes()));
    let report = run.report();
    near(report.exponent, -2.0, 0.01);
    near(report.gm, 2.9591e-4, 0.005 * 2.9591e-4);
    near(report.max_position_error, 0.0, 1e-3 * 0.395);
    assert!(!report.experiment.model.drag);
    near(report.max_dl_nn, 0.0, 1e-8);
    let curve = &run.forecast().unwrap().law().curves[0];
    let (inner, outer) = (curve.x[0], curve.x[curve.x.len() - 1]);
    near(curve.potential.last().copied(), 2.9591e-4 * (1.0 / inner - 1.0 / outer), 1e-6);
}
