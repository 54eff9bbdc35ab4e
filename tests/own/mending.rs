//! What hands, sensors and cameras do to a known motion, and that a whole recording is left alone.

use std::f64::consts::TAU;

use proptest::prelude::*;
use serde_json::json;

use crate::{Read, csv, near, noise, read, read_with};

const STEP: f64 = 1.0 / 30.0;

/// A file of one coordinate with noise of 0.1% of 1.
fn filmed(rows: usize, seed: u64, path: impl Fn(f64) -> f64) -> String {
    let mut noise = noise(seed);
    csv("t,x", rows, |i| [STEP * i as f64, path(STEP * i as f64) + 1e-3 * noise()])
}

fn kept(found: &Read) -> [f64; 2] {
    [found.inspection.runs[0].free().from, found.inspection.runs[0].free().to]
}

/// Lifted from 2 s on, held from 3 s, let go at 6 s, and caught at the bottom at 20.5 s.
fn handled(t: f64) -> f64 {
    match t {
        ..2.0 => 0.0,
        ..3.0 => 0.5 - 0.5 * (0.5 * TAU * t).cos(),
        ..6.0 => 1.0 + 0.004 * (9.0 * t).sin(),
        ..20.5 => (0.5 * TAU * t).cos(),
        _ => 0.0,
    }
}

#[test]
fn the_free_motion_is_found_between_the_hands() {
    let found = read(filmed(750, 1, handled));
    let [from, to] = kept(&found);
    assert!(
        (6.0..6.3).contains(&from) && (19.8..20.3).contains(&to) && found.warns("held, pushed or at rest"),
        "{from} {to}"
    );
    assert_eq!((found.inspection.runs[0].rows, found.inspection.runs[0].t_start), (750, 0.0));
    let pulled = read(filmed(600, 2, |t| if t < 1.5 { t / 1.5 } else { (3.0 * (t - 1.5)).cos() }));
    near(Some(kept(&pulled)[0]), 1.5, 0.07);
    let died = read(filmed(600, 3, |t| (1.0 - t / 15.0).max(0.0) * (3.0 * t).cos()));
    assert!(kept(&died)[0] == 0.0 && (13.0..15.0).contains(&kept(&died)[1]));
}

#[test]
fn the_user_gives_the_ends_or_keeps_all() {
    let one = filmed(750, 1, handled);
    let with = |text: &str, choices| {
        read_with(text, choices).map(|found| found.inspection.runs.iter().map(|run| run.free()).collect::<Vec<_>>())
    };
    let own = with(&one, json!({"from": 8.01})).unwrap();
    assert!((own[0].from - 8.03).abs() < 0.01 && own[0].to < 20.3);
    assert_eq!(with(&one, json!({"mend": false})).unwrap()[0].rows, 750);
    assert_eq!(with(&one, json!({"from": -1, "to": 99})).unwrap()[0].rows, 750);
    let two = format!("{one}{one}");
    let own = with(&two, json!({"from": [null, 9.99], "to": 15.01})).unwrap();
    assert!(own[0].from < 6.3 && own[1].from == 10.0 && own.iter().all(|run| run.to == 15.0));
    for (choices, cause) in [
        (json!({"from": 30}), "system.from: run 1 keeps 0 rows, and 8 are needed; its times go from 0 to 24.9"),
        (json!({"to": [20, 0.5]}), "system.to: run 2 keeps 16 rows, and 20 are needed"),
        (json!({"from": [1, 2, 3]}), "3 times and the file has 2 runs"),
    ] {
        let message = with(&two, choices).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn clipped_rows_are_missing_and_a_coarse_turning_point_is_not_clipped() {
    let mut noise = noise(4);
    let text =
        csv("t,x", 600, |i| [STEP * i as f64, ((3.0 * STEP * i as f64).cos() + 1e-3 * noise()).clamp(-0.7, 0.4)]);
    let found = read(&text);
    assert!(
        found.warns("clipped at -0.7 and 0.4") && found.recording.runs[0].q[0].iter().all(|&x| -0.7 < x && x < 0.4)
    );
    assert_eq!(read_with(&text, json!({"mend": false})).unwrap().inspection.runs[0].rows, 600);
    for counts in [8.2, 20.4, 60.0] {
        assert!(!read(csv("t,x", 2000, |i| [i as f64, (counts * (0.02 * i as f64).cos()).round()])).warns("clipped"));
    }
}

#[test]
fn a_box_is_unwrapped_and_a_throw_that_is_repeated_is_not() {
    let path = |t: f64| 1.3 * t + 0.2 * (2.0 * t).sin();
    for (length, sign) in [(3.7, 1.0), (TAU, -1.0), (4.096, 1.0)] {
        let found = read(csv("t,x", 900, |i| [STEP * i as f64, (sign * path(STEP * i as f64)).rem_euclid(length)]));
        let run = &found.recording.runs[0];
        near(Some(run.q[0][899] - run.q[0][0]), sign * path(run.t[899]), 1e-9);
    }
    assert!(!read(filmed(900, 5, |t| 5.0 - (t % 2.0).powi(2))).warns("box"));
}

#[test]
fn rows_on_a_change_lie_on_the_path() {
    let angle = |t: f64| 40.0 * (3.0 * t).cos();
    let changes: Vec<f64> =
        (1..20_000).map(|i| 5e-4 * f64::from(i)).filter(|t| angle(*t).round() != angle(t - 5e-4).round()).collect();
    let found = read(csv("t,x", changes.len(), |i| [changes[i], angle(changes[i]).round()]));
    let run = &found.recording.runs[0];
    assert!(
        found.warns("count changes") && run.t.iter().zip(&run.q[0]).skip(1).all(|(&t, x)| (x - angle(t)).abs() < 0.07)
    );
}

#[test]
fn dropped_frames_are_put_back() {
    let frames: Vec<usize> =
        (0..900).filter(|frame| ![70, 131, 132, 290, 301, 304, 471, 655, 812].contains(frame)).collect();
    for seed in 0..5 {
        let found =
            read(filmed(frames.len(), seed, |t| (3.0 * STEP * frames[(t / STEP).round() as usize] as f64).cos()));
        let t = &found.recording.runs[0].t;
        assert!(found.warns("evenly: 9,"), "{:?}", found.inspection.warnings);
        // A drop at a turning point may be put a row too early or too late.
        assert!(t.iter().zip(&frames).filter(|(t, frame)| (**t / STEP - **frame as f64).abs() > 0.01).count() < 4);
    }
}

#[test]
fn a_close_pass_is_not_wild_and_a_slip_beside_it_is() {
    // Kepler's equation for an eccentricity of 0.9.
    let place = |t: f64| {
        let anomaly = (0..2000).fold(t, |own: f64, _| t + 0.9 * own.sin());
        [anomaly.cos() - 0.9, 0.19f64.sqrt() * anomaly.sin()]
    };
    let text = |slip: f64| {
        csv("t,x,y", 900, |i| {
            let (t, [x, y]) = (0.061 * i as f64, place(1.0 + 0.061 * i as f64));
            [t, x + if i == 140 { slip } else { 0.0 }, y]
        })
    };
    assert_eq!(read(text(0.0)).motion.splits[0].wild, [0; 0]);
    assert_eq!(read(text(0.1)).motion.splits[0].wild, [140]);
}

#[test]
fn arms_are_found_in_any_order_and_a_spring_is_no_arm() {
    let chain = |stretch: &dyn Fn(f64) -> f64| {
        read(csv("t,x1,y1,x2,y2", 900, |i| {
            let t = STEP * i as f64;
            let ([a, b], outer) = ([(2.0 * t).cos(), 1.2 * (3.1 * t).sin()], 0.7 * (1.0 + stretch(t)));
            [t, a.sin() + outer * b.sin(), -a.cos() - outer * b.cos(), a.sin(), -a.cos()]
        }))
    };
    let found = chain(&|t| 0.045 * (0.5 * t).sin());
    let (pivot, state) = (found.motion.pivot.as_ref().unwrap(), &found.motion.training[40]);
    assert_eq!(pivot.order, [1, 0]);
    near(Some(state.q[1]), 1.2 * (3.1 * state.t).sin(), 1e-4);
    near(Some(found.motion.observations[2].of(&state.q, &state.v).0), (2.0 * state.t).cos().sin(), 1e-4);
    assert!(chain(&|t| 0.045 * (15.0 * t).sin()).motion.pivot.is_none());
}

#[test]
fn a_motion_that_fades_or_grows_smoothly_and_a_picket_fence_are_left_alone() {
    let paths: [fn(f64) -> f64; 2] = [|t| 1e-4 * (0.8 * t).cosh(), |t| (-0.6 * t).exp() * (4.0 * t).cos()];
    for path in paths {
        assert!(read(csv("t,x", 600, |i| [STEP * i as f64, path(STEP * i as f64)])).inspection.runs[0].used.is_none());
    }
    assert!(!read(csv("t,x", 60, |i| [(1.0 + i as f64).sqrt(), 0.05 * i as f64])).warns("count"));
}

#[test]
fn drives_modes_creep_and_bounces_are_left_alone() {
    for k in 0..40 {
        let rate = 0.6 + 0.17 * f64::from(k);
        let driven = |t: f64| (rate * t).cos() - (-0.15 * t).exp() * (2.7 * t).cos();
        let modes = |t: f64| (rate * t).cos() - 0.8 * (1.3 * t).cos();
        let creeping = |t: f64| (6.0 * (0.3 * rate * t + 0.8).sin()).tanh() + 0.04 * (0.3 * rate * t + 0.8).cos();
        let bouncing = |t: f64| 1.0 - ((0.3 * rate * t + 0.2) % 2.0 - 1.0).powi(2);
        let gliding = |t: f64| ((0.3 * rate * t + 0.2) % 2.0 - 1.0).abs();
        for (kind, path) in [&driven as &dyn Fn(f64) -> f64, &modes, &creeping, &bouncing, &gliding].iter().enumerate()
        {
            let rows = (6000.0 / rate).min(2400.0) as usize;
            let [found, unmended] =
                [true, false].map(|mend| read_with(filmed(rows, 1, path), json!({"mend": mend})).unwrap());
            assert!(found.original == unmended.original, "kind {kind} at {rate}: {:?}", found.inspection.warnings);
        }
    }
}

#[test]
fn a_brief_hold_before_a_drop_is_cut_even_beside_a_force_sensor() {
    let mut noise = noise(6);
    let fall =
        csv("t,y", 48, |i| [i as f64 / 60.0, 2.0 - 4.9 * (i as f64 / 60.0 - 0.2).max(0.0).powi(2) + 2e-4 * noise()]);
    near(Some(kept(&read(fall))[0]), 0.22, 0.025);
    let sprung = csv("t,x,Force (N)", 600, |i| {
        let x = (3.0 * (STEP * i as f64 - 3.0).max(0.0)).cos();
        [STEP * i as f64, x, -5.0 * x]
    });
    near(Some(kept(&read(sprung))[0]), 3.1, 0.1);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 300, ..ProptestConfig::default() })]
    #[test]
    fn a_free_motion_is_never_mended(
        seed in 0..1000u64, rate in 0.5..9.0f64, phase in 0.0..TAU, decay in 0.0..0.1f64, third in -0.1..0.1, level in -5.0..-1.7, rows in 60..700usize,
    ) {
        let (mut noise, size) = (noise(seed), 10f64.powf(level));
        let path = |t: f64| (-decay * t).exp() * ((rate * t + phase).cos() + third * (3.0 * (rate * t + phase)).cos());
        let text = csv("t,x", rows, |i| [STEP * i as f64, path(STEP * i as f64) + size * noise()]);
        let (found, unmended) = (read(&text), read_with(&text, json!({"mend": false})).unwrap());
        prop_assert!(found.original == unmended.original, "{:?}", found.inspection.warnings);
    }
}

#[test]
fn the_shipped_examples_need_no_mending() {
    for entry in std::fs::read_dir("www/own/examples").unwrap() {
        let bytes = std::fs::read(entry.unwrap().path()).unwrap();
        assert!(read(&bytes).original == read_with(&bytes, json!({"mend": false})).unwrap().original);
    }
}
