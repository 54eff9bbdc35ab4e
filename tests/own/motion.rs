//! Velocities and accelerations from positions, against motions whose derivatives are known.

use noether_lab::fit::smoothing::Sample;
use noether_lab::statistics::rms;

use crate::{csv, finished, noise, read};

/// The RMS error of the acceleration of x = sin t.
fn error(states: &[Sample]) -> f64 {
    rms(states.iter().map(|state| state.a[0] + state.t.sin()))
}

/// The least-squares ω² in a = −ω² q.
fn stiffness(states: &[Sample]) -> f64 {
    -states.iter().map(|s| s.a[0] * s.q[0]).sum::<f64>() / states.iter().map(|s| s.q[0] * s.q[0]).sum::<f64>()
}

#[test]
fn clean_accelerations_converge_with_order_eight() {
    let at = |dt: f64| error(&read(csv("t,x", 2000, |i| [i as f64 * dt, (i as f64 * dt).sin()])).motion.training);
    assert!(at(0.4) / at(0.2) > 120.0 && at(0.2) < 1e-7, "{} and {}", at(0.4), at(0.2));
}

#[test]
fn uneven_steps_are_taken_as_they_are() {
    let mut jitter = noise(1);
    let found = read(csv("t,x", 500, |i| {
        let t = 0.1 * i as f64 + if i > 0 { 0.01 * jitter() } else { 0.0 };
        [t, t.sin()]
    }));
    assert!(error(&found.motion.training) < 1e-7);
}

#[test]
fn rounded_time_stamps_are_evened_out() {
    let found = read(csv("t,x", 900, |i| [(i as f64 / 0.3).round() / 100.0, (i as f64 / 30.0).sin()]));
    assert!(error(&found.motion.training) < 1e-4, "{}", error(&found.motion.training));
}

#[test]
fn the_window_widens_with_the_noise() {
    let windows = [1e-6, 1e-4, 1e-2].map(|sigma| {
        let mut draw = noise(2);
        let motion = read(csv("t,x", 6000, |i| [i as f64 * 0.02, (i as f64 * 0.02).sin() + sigma * draw()])).motion;
        // A second difference has the error 2.4 σ / Δt² = 6100 σ.
        assert!(error(&motion.training) < 60.0 * sigma, "σ = {sigma}: {}", error(&motion.training));
        assert!((stiffness(&motion.training) - 1.0).abs() < 2e-3, "σ = {sigma}: {}", stiffness(&motion.training));
        assert!(motion.splits[0].wild.is_empty() && !motion.decays);
        motion.windows[0]
    });
    assert!(windows[0] < windows[1] && windows[1] < windows[2], "{windows:?}");
}

#[test]
fn a_gap_is_never_bridged() {
    // The camera was moved during the gap.
    let row = |i: usize| {
        let t = 0.1 * (i + if i < 100 { 0 } else { 5 }) as f64;
        [t, t.sin() + if i < 100 { 0.0 } else { 0.3 }]
    };
    let motion = read(csv("t,x", 400, row)).motion;
    assert!(error(&motion.training) < 1e-6 && motion.splits[0].wild.is_empty());
}

#[test]
fn held_out_rows_do_not_reach_training() {
    let file = |later: f64| {
        let mut draw = noise(3);
        csv("t,x,y", 1000, |i| {
            let angle = 0.5 * (i as f64 * 0.1).sin() + 1e-3 * draw();
            let length = if i < 700 { 1.0 } else { later };
            [i as f64 * 0.1, length * angle.sin(), -length * angle.cos()]
        })
    };
    let [a, b] = [1.0, 1.3].map(|later| read(file(later)).motion);
    assert!(a.training == b.training && a.pivot == b.pivot && a.splits[0].start == b.splits[0].start);
    assert!(a.held_out != b.held_out);
}

#[test]
fn one_percent_of_wild_points_are_flagged_and_do_no_harm() {
    for seed in 0..5 {
        let (mut draw, mut slips) = (noise(seed), Vec::new());
        let text = csv("t,x", 4000, |i| {
            let slipped = draw() > 2.33 || (1000..1003).contains(&i);
            slips.extend(slipped.then_some(i));
            let slip = if slipped { (0.03 + 0.3 * draw().abs()).copysign(draw()) } else { 0.0 };
            [i as f64 * 0.1, (i as f64 * 0.1).sin() + 1e-3 * draw() + slip]
        });
        let motion = read(text).motion;
        let wild = &motion.splits[0].wild;
        let missed = slips.iter().filter(|row| !wild.contains(row)).count();
        assert!(missed <= 1 && wild.len() <= slips.len() * 3 / 2, "seed {seed}: {wild:?} for {slips:?}");
        assert!(error(&motion.training) < 0.01, "seed {seed}: {}", error(&motion.training));
    }
}

#[test]
fn velocities_from_central_differences_do_not_bias_the_force() {
    let dt = 0.2;
    let mut draw = noise(4);
    let x: Vec<f64> = (0..2002).map(|i| (i as f64 * dt).sin() + 1e-3 * draw()).collect();
    let motion = read(csv("t,x,v", 2000, |i| [i as f64 * dt, x[i + 1], (x[i + 2] - x[i]) / (2.0 * dt)])).motion;
    // The file's velocities are 0.7% too small.
    assert!((stiffness(&motion.training) - 1.0).abs() < 5e-4, "{}", stiffness(&motion.training));
}

#[test]
fn precise_velocities_beside_rough_positions_are_used() {
    let row = |i: usize| [i as f64 * 0.1, ((i as f64 * 0.1).sin() * 100.0).round() / 100.0, (i as f64 * 0.1).cos()];
    assert!(error(&read(csv("t,x,v", 2000, row)).motion.training) < 1e-6);
}

#[test]
fn a_pendulum_gets_its_pivot_and_an_orbit_none() {
    let mut draw = noise(5);
    let swing = |t: f64| 0.3 * (-0.01 * t).exp() * t.sin();
    let found = read(csv("t,x,y", 2000, |i| {
        let t = i as f64 * 0.05;
        [t, 3.0 + 2.0 * swing(t).sin() + 1e-3 * draw(), 5.0 - 2.0 * swing(t).cos() + 1e-3 * draw()]
    }));
    let pivot = found.motion.pivot.as_ref().unwrap();
    assert!(
        (pivot.centre[0] - 3.0).abs() < 1e-3
            && (pivot.centre[1] - 5.0).abs() < 0.015
            && (pivot.lengths[0] - 2.0).abs() < 0.015
    );
    assert!(found.motion.decays && found.warns("pivot"));
    let state = &found.motion.training[40];
    let (x, _) = found.motion.observations[0].of(&state.q, &state.v);
    assert!((state.q[0] - swing(state.t)).abs() < 3e-3 && (x - 3.0 - 2.0 * swing(state.t).sin()).abs() < 2e-3);

    let circle = read(csv("t,x,y", 500, |i| [i as f64, (i as f64 * 0.1).cos(), (i as f64 * 0.1).sin()]));
    assert!(circle.motion.pivot.is_none() && circle.warns("no force law"));
    let parabola =
        read(csv("t,x,y", 500, |i| [i as f64, (i as f64 * 0.1).cos(), 3.0 * (i as f64 * 0.1).cos().powi(2)]));
    assert!(parabola.motion.pivot.is_none() && parabola.warns("one degree of freedom"));
}

#[test]
fn the_steps_of_a_coarse_sensor_at_rest_are_not_wild() {
    let counts = |t: f64| (200.0 * (-0.4 * t).exp() * (4.0 * t).cos()).round();
    let motion = read(csv("t,x", 260, |i| [i as f64 * 0.05, counts(i as f64 * 0.05)])).motion;
    assert_eq!(motion.splits[0].wild, [0usize; 0]);
}

#[test]
fn only_a_path_that_goes_around_the_origin_is_a_circle() {
    let far = read(csv("t,x,y", 500, |i| [i as f64, 900.0 + (i as f64 * 0.1).cos(), 700.0 + (i as f64 * 0.13).sin()]));
    assert_eq!(far.inspection.warnings, [""; 0]);

    // An ellipse, seen in threes but for one season near its far end.
    let sparse = |i: usize| 0.3 * (i / 3) as f64 + 0.001 * (i % 3) as f64;
    let seasons = read(csv("t,x,y", 140, |i| {
        let t = if i < 40 { 0.002 * i as f64 } else { 0.3 + sparse(i - 40) };
        [t, 0.9 + t.cos(), 0.45 * t.sin()]
    }));
    assert!(!seasons.warns("circle") && seasons.warns("of the path"), "{:?}", seasons.inspection.warnings);
}

#[test]
fn a_prediction_counts_the_rows_of_all_its_runs() {
    let text = csv("run,t,x", 1000, |i| [(i / 20) as f64, 0.2 * (i % 20) as f64, (0.2 * i as f64).sin()]);
    let run = finished(serde_json::json!({"training": {"steps": 10}}), Some(text.as_bytes()));
    assert_eq!(run.forecast().unwrap().progress(), (300, 300));
}
