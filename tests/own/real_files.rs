//! Files as their owners saved them, where `../shared/data` is present.

use serde_json::json;

use crate::{common, read, read_with, refusal};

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
        ("horizons/mercury_sun_kms_csv.txt", &[1131], 2457944.5, xyz, true, ""),
        ("nbody/pandas_2body_ellipse.csv", &[2850], 0.0, &bodies, true, ""),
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
        ("nbody/kepler2d_savetxt.txt", "suggest 1.000e-2"),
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
