//! Motion that is seen in projection: a star on the sky, and a pendulum through a camera.

use std::fmt::Write;

use noether_lab::experiment::{Host, Run};
use noether_lab::recording::table::Table;
use noether_lab::train::block_on;
use noether_lab::{Experiment, Quantity, Seen};
use serde_json::json;

use super::{Fitted, every, find, measured, simulate};
use crate::real_files::file;
use crate::{finished, near, noise};

fn on_sky(table: impl AsRef<[u8]>, holdout: f64) -> Fitted {
    let report = finished(json!({"system": {"view": "sky", "holdout": holdout}}), Some(table.as_ref())).report();
    Fitted { assessment: report.assessment.clone().unwrap(), report }
}

impl Fitted {
    #[track_caller]
    fn view(&self) -> &Seen {
        self.law().view.as_ref().expect("it should be fitted through a view")
    }

    /// Fails unless a figure is within four deviations of the truth, and that deviation is under `most`.
    #[track_caller]
    fn sees(&self, name: &str, truth: f64, most: f64) {
        let Quantity { value, deviation, .. } = self.view().figure(name).unwrap();
        near(*deviation, 0.0, most);
        near(Some(*value), truth, 4.0 * deviation.unwrap());
    }
}

/// In arcseconds and years, at 8,000 pc. Every fourth night has a radial velocity in place of a place, if any has.
fn star(exponent: f64, has_velocities: bool, speed: f64) -> String {
    let strength = 3e-4 / 0.1_f64.powf(exponent + 2.0);
    let pull = |_, q: [f64; 3], _| q.map(|x| -strength * x * noether_lab::numeric::norm(&q).powf(exponent - 1.0));
    let nights = (0..140).map(|i| 0.3 * f64::from(i) + 0.1 * f64::from(i * i).sin());
    let rows = simulate(pull, [[0.12, -0.05, 0.1], [0.0, speed, 0.01]], nights.flat_map(|t| [t, t + 1e-5]));
    let (mut draw, mut table) = (noise(1), String::from("t (yr),x (arcsec),x_err,y (arcsec),y_err"));
    table += if has_velocities { ",vz (km/s),vz_err" } else { "" };
    for (night, pair) in rows.chunks(2).enumerate() {
        let ((t, [x, y, z]), error) = (pair[0], 4e-4 * (1 + night % 3) as f64);
        let radial = (pair[1].1[2] - z) / 1e-5 * 8000.0 * 4.740_47 + 15.0 + 30.0 * draw();
        let [x, y] = [x + 0.003, y].map(|own| own + error * draw());
        match (has_velocities, night % 4) {
            (true, 0) => write!(table, "\n{t},,,,,{radial},30"),
            _ => write!(table, "\n{t},{x},{error},{y},{error}{}", if has_velocities { ",," } else { "" }),
        }
        .unwrap();
    }
    table
}

/// That star's under Newton's force, by Kepler's third law.
fn period(speed: f64) -> f64 {
    let axis = 1.0 / (2.0 / 0.0269_f64.sqrt() - (speed * speed + 1e-4) / 3e-4);
    std::f64::consts::TAU * (axis.powi(3) / 3e-4).sqrt()
}

#[test]
fn a_star_gives_its_own_exponent_and_only_newtons_gives_a_mass() {
    let [newton, other] = [-2.0, -1.9].map(|exponent| on_sky(star(exponent, true, 0.025), 0.2));
    newton.sees("exponent", -2.0, 0.005);
    newton.sees("distance", 8000.0, 200.0);
    newton.sees("mass", 3e-4 * 8000_f64.powi(3) / 39.4769, 3e5);
    newton.sees("velocity of the centre", 15.0, 10.0);
    newton.sees("period", period(0.025), 0.02);
    near(newton.report.holdout_error, 0.0, 0.03);

    other.sees("exponent", -1.9, 0.005);
    assert!(other.view().figure("mass").is_none() && other.view().unknown[1].contains("no inverse square"));
}

#[test]
fn places_alone_tell_neither_the_sign_of_the_depth_nor_the_distance() {
    let found = on_sky(star(-1.7, false, 0.025), 0.0);
    found.sees("exponent", -1.7, 0.01);
    assert!(found.view().unknown[0].contains("sign of the depth") && found.view().figure("distance").is_none());
}

fn with_table(text: &str) -> noether_lab::Result<Experiment> {
    let experiment = Experiment::from_value(json!({"system": {"name": "data", "file": "a", "view": "sky"}})).unwrap();
    experiment.with_table(&Table::read(text.as_bytes(), &mut |_| {}).unwrap())
}

/// The places at these times, with a little noise.
fn places(header: &str, at: impl Fn(f64) -> [f64; 2]) -> String {
    measured(header, &every(0.3, 80).map(|t| (t, at(t))).collect::<Vec<_>>(), 5e-4, 1)
}

#[test]
fn a_circle_and_a_line_fix_no_force_and_other_tables_are_refused() {
    let circle = on_sky(places("t,x,y", |t| [0.1 * (t / 2.0).cos(), 0.06 * (t / 2.0).sin()]), 0.0);
    circle.sees("period", 2.0 * std::f64::consts::TAU, 0.02);
    assert!(circle.report.exponent.is_none() && circle.view().unknown[0].contains("circular orbit"));
    let line = on_sky(places("t,x,y", |t| [0.01 * t, 0.05 - 0.003 * t]), 0.0);
    assert!(line.view().figures.iter().all(|own| own.deviation.is_none_or(|small| small > 0.01 * own.value.abs())));

    for (table, cause) in [
        (measured("t,x", &super::duffing(), 0.0, 1), "two positions"),
        (places("t,ra (deg),dec (deg)", |t| [266.0 + 0.1 * t.cos(), -60.0 + 0.1 * t.sin()]), "absolute coordinates"),
    ] {
        let refusal = with_table(&table).err().unwrap().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_saved_law_gives_another_stars_own_orbit() {
    let saved = finished(json!({"system": {"view": "sky"}}), Some(star(-2.0, false, 0.025).as_bytes())).saved();
    let mut run = Run::open(with_table(&star(-2.0, false, 0.033)).unwrap(), saved, Host::native()).unwrap();
    near(block_on(run.finish()).unwrap().period, period(0.033), 0.05);
}

#[test]
fn s2_gives_the_published_orbit() {
    let Some(bytes) = file("sky/s2.csv") else { return };
    let found = on_sky(bytes, 0.0);
    for (name, published, tolerance) in [("exponent", -2.0, 0.02), ("period", 16.05, 0.1605), ("mass", 4.1e6, 4.1e5)] {
        let own = found.view().figure(name).unwrap();
        near(Some(own.value), published, tolerance);
        near(own.deviation, 0.0, tolerance);
    }
    near(found.report.period, 16.05, 0.1605);
}

#[test]
fn a_pendulum_that_is_filmed_at_an_angle_gives_its_true_constants() {
    for (start, turn) in [(0.8, 35.0_f64), (0.2, 40.0)] {
        let swing = simulate(|_, [a], [v]| [-12.25 * a.sin() - 0.05 * v], [[start], [0.0]], every(1.0 / 30.0, 900));
        let (sin, cos) = turn.to_radians().sin_cos();
        let pixel = |&(t, [a]): &(f64, [f64; 1])| {
            let (x, y) = (0.8 * a.sin(), 0.4 - 0.8 * a.cos());
            (t, [x * cos, y].map(|own| 500.0 + 1200.0 * own / (4.0 - x * sin)))
        };
        let found = find(measured("t,x,y", &swing.iter().map(pixel).collect::<Vec<_>>(), 0.3, 1));
        found.has(&[("w", 12.25), ("c", 0.05)]);
        assert_eq!((found.view().figures[0].name.as_str(), found.law().terms.len()), ("tilt", 2), "{}", found.text());
    }
}
