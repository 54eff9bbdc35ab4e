//! What a fit says of itself.

use noether_lab::Verdict;
use rayon::prelude::*;
use serde_json::json;

use super::{every, find, fit, measured, simulate};
use crate::{csv, finished, near, noise};

/// A network that trains in a moment.
fn small() -> serde_json::Value {
    json!({"form": "mechanical", "width": 4})
}

#[test]
fn a_random_walk_is_never_good_and_gives_no_figures() {
    (0..64).into_par_iter().for_each(|seed| {
        // Most walk in their velocity, and so are smooth.
        let (mut draw, mut x, mut v) = (noise(seed), 0.0, 0.0);
        let table = csv("t,x", if seed < 12 { 400 } else { seed as usize }, |i| {
            v = draw() + if seed % 2 == 0 || seed >= 12 { v } else { 0.0 };
            x += v;
            [0.1 * i as f64, x]
        });
        let found = fit(if (8..12).contains(&seed) { small() } else { json!({"form": "law"}) }, table);
        let (assessment, report) = (&found.assessment, &found.report);
        assert!(assessment.verdict != Verdict::Good && assessment.advice.is_some(), "{}", assessment.verdict_reason);
        let figures = [report.period, report.exponent, report.gm, report.drag];
        assert!(assessment.verdict != Verdict::Poor || figures == [None; 4], "{figures:?}");
    });
}

#[test]
fn a_kick_in_the_held_out_rows_is_never_good() {
    // The change of the speed, and its time of the 30 s.
    for (kick, at) in [(0.0, 25.0), (1.0, 22.0), (0.1, 25.0), (0.3, 29.0)] {
        let pulse = |t: f64| kick * (-((t - at) / 0.02).powi(2)).exp() / (0.02 * std::f64::consts::PI.sqrt());
        let rows = simulate(|t, [x], _| [pulse(t) - 9.0 * x], [[1.0], [0.0]], every(0.04, 750));
        for model in [json!({"form": "auto"}), small()] {
            let own = fit(model.clone(), measured("t,x", &rows, 0.003, 1)).assessment;
            assert_eq!(own.verdict == Verdict::Good, kick == 0.0, "{model}, {kick}: {}", own.verdict_reason);
        }
    }
}

#[test]
fn four_swings_give_a_period_and_no_drag_that_they_do_not_show() {
    let rows = simulate(|_, [theta], _| [-9.0 * theta.sin()], [[1.0], [0.0]], every(1.0 / 30.0, 270));
    // 4 K(sin ½) / 3, by the arithmetic-geometric mean.
    let (mean, _) = (0..6).fold((1.0, 0.5f64.cos()), |(a, g): (f64, f64), _| (a.midpoint(g), (a * g).sqrt()));
    let (table, period) = (measured("t,theta", &rows, 0.005, 1), std::f64::consts::TAU / 3.0 / mean);
    let (formula, network) = (find(&table), fit(json!({"form": "mechanical", "width": 4, "drag": true}), &table));
    near(formula.report.period, period, 1e-3);
    near(network.report.period, period, 5e-3);
    assert!(formula.law().formula().forces.is_empty() && network.warns("show no drag"));
}

#[test]
fn one_orbit_gives_keplers_period() {
    let pull = |_, [x, y]: [f64; 2], _| [x, y].map(|own| -own / x.hypot(y).powi(3));
    let found = find(measured("t,x,y", &simulate(pull, [[1.0, 0.0], [0.0, 1.2]], every(0.1, 150)), 0.001, 1));
    // The semi-major axis is 1 / (2 − 1.2²).
    near(found.report.period, std::f64::consts::TAU * 0.56f64.powf(-1.5), 0.02);
}

#[test]
fn with_nothing_held_out_nothing_is_good() {
    let table = measured("t,x", &super::duffing(), 0.003, 1);
    let run = crate::finished(json!({"system": {"holdout": 0}, "model": {"form": "law"}}), Some(table.as_bytes()));
    let assessment = run.report().assessment.unwrap();
    assert!(assessment.verdict == Verdict::Rough && assessment.verdict_reason.contains("nothing has tested it"));
}

#[test]
fn a_motion_that_runs_away_is_not_called_chaotic() {
    let rows: Vec<_> = every(0.02, 300).map(|t| (t, [t.exp() * if t > 4.5 { 0.7 } else { 1.0 }])).collect();
    let own = fit(json!({"lagrangian": "x'^2/2 + k*x^2/2"}), measured("t,x", &rows, 0.01, 1)).assessment;
    assert!(!own.verdict_reason.contains("chao") && own.verdict_reason.contains("beyond the training range"));
}

#[test]
fn a_swing_that_dies_away_and_one_in_heavy_noise_keep_their_laws() {
    let swing = |drag: f64| simulate(|_, [x], [v]| [-25.0 * x - drag * v], [[0.1], [0.0]], every(0.02, 1000));
    let (dead, noisy) = (find(measured("t,x", &swing(1.5), 0.001, 1)), find(measured("t,x", &swing(0.2), 0.01, 1)));
    dead.has(&[("k", 25.0), ("c", 1.5)]);
    noisy.has(&[("k", 25.0), ("c", 0.2)]);
    assert_eq!([dead, noisy].map(|own| own.assessment.verdict), [Verdict::Good; 2]);
    let whole = json!({"system": {"mend": false}, "model": {"form": "law"}});
    let kept = finished(whole, Some(measured("t,x", &swing(1.5), 0.001, 1).as_bytes())).report().assessment.unwrap();
    assert!(kept.verdict == Verdict::Rough && kept.verdict_reason.contains("hardly move"));
}

#[test]
fn a_circle_leaves_the_law_open() {
    let rows: Vec<_> = every(0.05, 600).map(|t| (t, [2.0 * t.cos(), 2.0 * t.sin()])).collect();
    let own = find(measured("t,x,y", &rows, 0.005, 1)).assessment;
    assert!(
        own.verdict == Verdict::Rough && own.verdict_reason.contains("quite different law"),
        "{}",
        own.verdict_reason
    );
}
