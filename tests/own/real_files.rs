//! Files as their owners saved them, where `../shared/data` is present.

use nalgebra::{DMatrix, DVector};
use noether_lab::fit::smoothing::Sample;
use noether_lab::numeric::Precision;
use noether_lab::statistics::rms;
use serde_json::json;

use crate::{common, finished, near, read, read_with, refusal};

/// The name, each run's rows, the first time, the coordinates, whether it has velocities, and a warning.
type Case<'a> = (&'a str, &'a [usize], f64, &'a [&'a str], bool, &'a str);

pub fn file(name: &str) -> Option<Vec<u8>> {
    Some(std::fs::read(common::shared("data")?.join(name)).unwrap())
}

#[test]
fn each_is_read_rightly() {
    let xyz = &["X", "Y", "Z"][..];
    let bodies = ["xPosition0", "yPosition0", "xPosition1", "yPosition1"];
    let cases: [Case; 11] = [
        ("horizons/atlas_sun_positions_only.txt", &[3194], 2458849.5, xyz, false, ""),
        ("horizons/mars_sun_aud_multiline.txt", &[1843], 2440587.5, xyz, true, ""),
        ("horizons/mercury_ssb_kms_multiline.txt", &[1346], 2458134.5, xyz, true, "barycentre"),
        ("horizons/mercury_sun_kms_csv.txt", &[1131], 2457944.5, xyz, true, r#"Not used: "LT", "RG", "RR"."#),
        ("nbody/pandas_2body_ellipse.csv", &[2850], 0.0, &bodies, true, r#"Not used: "column 1", "KineticEnergy""#),
        ("pendulum/real_double_pend_h_1.txt", &[819, 701], 0.0, &["o1", "o2"], true, "names 4 of 10"),
        ("pendulum/real_pend_h_1.txt", &[556], 5.0, &["o"], true, "names 2 of 4"),
        (
            "sensors/pasco_semicolon_10runs.csv",
            &[237, 210, 226, 199, 186, 191, 278, 283, 299, 291],
            0.0,
            &["Angle, Ch 1+2"],
            false,
            "Ch 3+4",
        ),
        ("tracker/pendulum_tab_no_title.txt", &[4206], 0.0, &["x", "y"], false, "arm of 1.46"),
        ("tracker/spring_massB_comma.csv", &[3854], 25.23, &["y"], true, "Wild points"),
        ("tracker/track_massA_semicolon_decimal_comma.csv", &[4143], 0.0, &["x", "y"], false, "pivot"),
    ];
    for (name, rows, t_start, coordinates, has_velocities, warning) in cases {
        let Some(bytes) = file(name) else { return };
        let found = read(bytes);
        let summary = &found.inspection;
        assert_eq!(summary.runs.iter().map(|run| run.rows).collect::<Vec<_>>(), rows, "{name}");
        assert_eq!(
            (summary.runs[0].t_start, &found.names()[..], summary.has_velocities),
            (t_start, coordinates, has_velocities),
            "{name}"
        );
        assert!(
            if warning.is_empty() { summary.warnings.is_empty() } else { found.warns(warning) },
            "{name}: {:?}",
            summary.warnings
        );
    }
}

#[test]
fn the_rest_get_the_right_question_or_refusal() {
    for (name, cause) in [
        ("horizons/moon_earth_aud_multiline.txt", "about 3.4 samples"),
        ("horizons/refuse_elements_ceres.txt", "orbital elements"),
        ("horizons/refuse_observer_mercury.txt", "observer table"),
        ("sensors/phyphox_spring_accel.csv", "no positions"),
        ("nbody/kepler2d_savetxt.txt", "suggest 0.01."),
        ("pendulum/ibm_double_pendulum_0.csv", "no time column"),
    ] {
        let Some(bytes) = file(name) else { return };
        assert!(refusal(&bytes).contains(cause), "{name}: {}", refusal(&bytes));
    }
}

#[test]
fn an_answered_question_lets_the_file_be_read() {
    let Some(circle) = file("nbody/kepler2d_savetxt.txt") else { return };
    let circle = read_with(circle, json!({"time_step": 0.01})).unwrap();
    assert!(
        circle.names() == ["column 1", "column 2"] && circle.inspection.has_velocities && circle.warns("no force law")
    );
    let pixels = read_with(file("pendulum/ibm_double_pendulum_0.csv").unwrap(), json!({"time_step": 0.0025})).unwrap();
    assert_eq!(pixels.motion.pivot.unwrap().lengths.iter().map(|arm| arm.round()).collect::<Vec<_>>(), [602.0, 461.0]);
}

#[test]
fn planets_are_predicted_and_give_newtons_law() {
    // The mean radius, the limit on the error as a share of it, and the Sun's GM in the file's units.
    for (name, radius, limit, gm) in [
        ("horizons/mercury_sun_kms_csv.txt", 5.9e7, 1e-3, 1.3271e11),
        ("horizons/mars_sun_aud_multiline.txt", 1.53, 1e-2, 2.9591e-4),
    ] {
        let Some(bytes) = file(name) else { return };
        let report = finished(json!({}), Some(&bytes)).report();
        near(report.max_position_error, 0.0, limit * radius);
        near(report.exponent, -2.0, 0.01);
        near(report.gm, gm, 0.005 * gm);
    }
}

#[test]
fn a_tracked_pendulum_and_spring_keep_their_periods() {
    let Some(pendulum) = file("tracker/pendulum_tab_no_title.txt") else { return };
    let report = finished(json!({}), Some(&pendulum)).report();
    near(report.period, 2.420, 0.005 * 2.420);
    near(report.holdout_error, 0.0, 0.15);
    near(finished(json!({}), file("tracker/spring_massB_comma.csv").as_deref()).report().period, 0.610, 0.01 * 0.610);
}

#[test]
fn two_bodies_attract_by_the_inverse_square() {
    let Some(bytes) = file("nbody/pandas_2body_ellipse.csv") else { return };
    let report = finished(json!({}), Some(&bytes)).report();
    near(report.exponent, -2.0, 0.02);
    near(report.gm, 120.0, 0.6);
}

/// A law's RMS error on the held-out states: of the acceleration, and of the angles 0.5 s ahead.
fn errors(held_out: &[Sample], mut law: impl FnMut(&[f64], &[f64]) -> Vec<f64>) -> [f64; 2] {
    let (mut now, mut ahead) = (Vec::new(), Vec::new());
    for start in held_out {
        now.extend(law(&start.q, &start.v).iter().zip(&start.a).map(|(a, b)| a - b));
        let Some(end) = held_out.iter().find(|end| end.run == start.run && (end.t - start.t - 0.5).abs() < 0.004)
        else {
            continue;
        };
        let (mut y, dt) = (DVector::from_vec([&start.q[..], &start.v].concat()), (end.t - start.t) / 100.0);
        let mut rate = |y: DVector<f64>| {
            DVector::from_vec([&y.as_slice()[2..], &law(&y.as_slice()[..2], &y.as_slice()[2..])].concat())
        };
        for _ in 0..100 {
            let k1 = rate(y.clone());
            let k2 = rate(&y + &k1 * (dt / 2.0));
            let k3 = rate(&y + &k2 * (dt / 2.0));
            let k4 = rate(&y + &k3 * dt);
            y += (k1 + (k2 + k3) * 2.0 + k4) * (dt / 6.0);
        }
        ahead.extend([y[0] - end.q[0], y[1] - end.q[1]]);
    }
    [rms(now), rms(ahead)]
}

#[test]
fn a_double_pendulum_is_predicted_twice_as_well_as_by_a_linear_fit() {
    let Some(bytes) = file("pendulum/real_double_pend_h_1.txt") else { return };
    let run = finished(json!({"model": {"form": "quadratic"}}), Some(&bytes));
    let motion = &run.experiment().measurements.as_ref().unwrap().motion;
    let mut dynamics = run.model().unwrap().dynamics(Precision::F64);
    let learned = errors(&motion.held_out, |q, v| {
        let mut a = vec![0.0; 2];
        dynamics.accelerate(0.0, q, v, &mut a);
        a
    });
    // Least squares of a = A q + B v + c, with the angles within one turn, which serves the linear fit best.
    let wrapped = |angle: f64| angle.sin().atan2(angle.cos());
    let features = |q: &[f64], v: &[f64]| [wrapped(q[0]), wrapped(q[1]), v[0], v[1], 1.0];
    let rows = &motion.training;
    let x = DMatrix::from_fn(rows.len(), 5, |i, j| features(&rows[i].q, &rows[i].v)[j]);
    let fit = x.tr_mul(&x).cholesky().unwrap().solve(&x.tr_mul(&DMatrix::from_fn(rows.len(), 2, |i, j| rows[i].a[j])));
    let linear =
        errors(&motion.held_out, |q, v| fit.tr_mul(&DVector::from_row_slice(&features(q, v))).as_slice().to_vec());
    println!("acceleration and 0.5 s ahead: {learned:?} against the linear fit's {linear:?}");
    assert!(learned[0] < 0.5 * linear[0] && learned[1] < 0.5 * linear[1], "{learned:?} against {linear:?}");
}

#[test]
fn an_eccentric_orbit_with_gaps_is_no_circle() {
    let Some(bytes) = file("sky/s2.csv") else { return };
    let found = read(bytes);
    assert!(!found.warns("circle") && found.warns("on that piece alone"), "{:?}", found.inspection.warnings);
}
