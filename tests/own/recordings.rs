//! Recordings from arrays, channels with their own times, and the crate's documented calls on them.

use std::ops::ControlFlow;

use noether_lab::experiment::{Host, Run};
use noether_lab::fit::{Findings, Measurements, Preview};
use noether_lab::recording::Observation;
use noether_lab::recording::table::{DataFile, Table};
use noether_lab::{Channel, ChannelRole, Experiment, FitOptions, Model, Recording, Result, Series, Symmetry};
use serde_json::json;

use crate::{csv, finished, near, read, refusal};

const ROWS: usize = 300;

fn column(of: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..ROWS).map(|i| of(0.1 * i as f64)).collect()
}

/// An ellipse about the origin, whose y is missing in the rows that `lacks` picks.
fn ellipse(lacks: impl Fn(usize) -> bool, x_offset: f64) -> String {
    csv("t,x,y", ROWS, |i| {
        let t = 0.1 * i as f64;
        if lacks(i) { [t, t.cos() + x_offset, f64::NAN] } else { [t, t.cos(), 2.0 * t.sin()] }
    })
}

fn brief() -> FitOptions {
    let mut options = FitOptions::default();
    options.steps = Some(20);
    options
}

#[test]
fn arrays_give_the_digits_of_the_same_numbers_in_a_table() {
    let (t, x, y) = (column(|t| t), column(f64::cos), column(|t| 2.0 * t.sin()));
    // The body puts its channels in order.
    let recording = Recording::from_positions(&t, &[("y", &y), ("x", &x)]).unwrap().with_bodies(vec![vec![1, 0]]);
    let fitted = noether_lab::fit(recording.unwrap(), &brief()).unwrap();
    let table = finished(json!({"training": {"steps": 20}}), Some(ellipse(|_| false, 0.0).as_bytes())).report();
    assert_eq!((&fitted.report.final_q, fitted.report.holdout_error), (&table.final_q, table.holdout_error));
    assert_eq!(table.experiment.model.symmetry, [Symmetry::Rotation]);

    let path = &fitted.trajectories[0];
    assert_eq!((&path.t[..], path.dof, path.q.len()), (&t[210..], 2, 180));
    near(Some(path.q[3]), y[211], 1e-2);

    let model = Model::from_bytes(&fitted.model.unwrap().to_bytes().unwrap()).unwrap();
    assert_eq!(model.coordinates(), ["x", "y"]);
    let found = model.acceleration(&[1.5, 0.0, 0.0, -1.5], &[0.0; 4]).unwrap();
    found.iter().zip([-1.5, 0.0, 0.0, 1.5]).for_each(|(&a, expected)| near(Some(a), expected, 0.02));
    let values = model.lagrangian(&[1.5, 0.0, 1.5, 0.0], &[0.0, 0.0, 0.0, 2.0]).unwrap();
    near(Some(values[1] - values[0]), 2.0, 1e-9);

    let again = noether_lab::run(&fitted.report.experiment, Some(&model), |_| ControlFlow::Continue(()));
    assert_eq!(again.unwrap().unwrap().trajectories, fitted.trajectories);
    for (q, v, cause) in [
        (&[1.0][..], &[0.0][..], "q: has 1 numbers; give 2 for each state"),
        (&[1.0, 0.0], &[0.0], "v: has 1 numbers"),
        (&[1.0, 0.0], &[0.0, f64::NAN], "v[1]: is NaN"),
        (&[1e300, 0.0], &[0.0, 0.0], "not finite in state 0"),
    ] {
        assert_refused(model.acceleration(q, v), cause);
    }
}

#[test]
fn a_channel_keeps_its_samples_where_another_has_none() {
    let found = read(ellipse(|i| i % 10 == 5, 0.0));
    let [x, y] = &found.original.runs()[0][..] else { panic!("there are two channels") };
    assert_eq!((x.t().len(), y.t().len(), found.inspection.runs[0].rows), (ROWS, ROWS - 30, ROWS - 30));
    assert!(found.warns("lack a coordinate are skipped in smoothing: 30"));

    let rated = read(csv("t,x,vx", ROWS, |i| {
        let t = 0.1 * i as f64;
        [t, if i == 50 { f64::NAN } else { t.cos() }, -t.sin()]
    }));
    assert_eq!(rated.original.runs()[0].iter().map(|series| series.t().len()).collect::<Vec<_>>(), [ROWS - 1, ROWS]);

    // Two sensors that each write their own row at every time.
    let rows = csv("t,x,y", 2 * ROWS, |i| {
        let t = 0.1 * (i / 2) as f64;
        if i % 2 == 0 { [t, t.cos(), f64::NAN] } else { [t, f64::NAN, 2.0 * t.sin()] }
    });
    assert!(read(rows).recording.runs == read(ellipse(|_| false, 0.0)).recording.runs);
    let apart = csv("t,x,y", ROWS, |i| {
        let t = 0.1 * i as f64;
        if i < ROWS / 2 { [t, t.cos(), f64::NAN] } else { [t, f64::NAN, t.sin()] }
    });
    assert!(refusal(apart).contains("0 complete rows"));
}

#[test]
fn held_out_errors_count_the_values_in_incomplete_rows() {
    let lacks = |i: usize| i > 250 && i % 10 == 5;
    let [right, wrong] =
        [0.0, 0.5].map(|offset| finished(json!({"training": {"steps": 20}}), Some(ellipse(lacks, offset).as_bytes())));
    assert!(right.model() == wrong.model());
    near(right.report().max_position_error, 0.0, 0.01);
    near(wrong.report().max_position_error, 0.5, 0.01);
    // 89 complete rows are held out, and five that have one value of two.
    near(wrong.report().holdout_rms, f64::sqrt(5.0 * 0.25 / 91.5), 1e-3);
    assert_eq!(Findings::of(wrong.forecast().unwrap()).runs[0].error.t.len(), 94);
}

#[test]
fn a_bobs_rate_is_the_derivative_of_its_place() {
    for axis in 0..2 {
        let bob = Observation::Bob {
            axis,
            pivot: 3.0,
            lengths: vec![2.0, 0.5],
            down: -std::f64::consts::FRAC_PI_2,
            unit: 1.0,
        };
        near(Some(bob.of(&[0.0, 0.0], &[0.0, 0.0]).0), [3.0, 0.5][axis], 1e-15);
        let at = |t: f64| bob.of(&[0.3 + t, 1.1 - 2.0 * t], &[1.0, -2.0]);
        near(Some(at(0.0).1), (at(1e-6).0 - at(-1e-6).0) / 2e-6, 1e-8);
    }
}

#[test]
fn a_preview_shows_the_reading_or_the_question() {
    let preview = |text: String| {
        let (table, choices) = (Table::read(text.as_bytes(), &mut |_| {}).unwrap(), DataFile::default());
        Preview::new(&table, &choices, Measurements::new(&table, &choices).as_ref()).unwrap()
    };
    let reading = preview(ellipse(|_| false, 0.0)).reading.unwrap();
    assert_eq!((reading.admitted[0], reading.runs[0][1].held_out.t.len()), (Symmetry::Rotation, 90));
    let problem = preview(csv("x", ROWS, |i| [(0.1 * i as f64).cos()])).problem.unwrap();
    assert_eq!((problem.path.as_deref(), problem.raw[0].1.y.len()), (Some("system.time_step"), ROWS));
}

#[test]
fn experiments_on_different_measurements_differ() {
    let on = |rate: f64| {
        let recording = Recording::from_positions(&column(|t| t), &[("x", &column(|t| (rate * t).cos()))]);
        let mut options = brief();
        options.drag = Some(false);
        options.experiment(recording.unwrap()).unwrap()
    };
    assert!(on(1.0) == on(1.0) && on(1.0) != on(1.1));
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, cause: &str) {
    let message = result.err().expect("it should be refused").to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn bad_arrays_are_refused_with_their_cause() {
    let t = [0.0, 1.0, 2.0];
    assert_refused(Recording::from_positions(&t, &[("x", &[1.0])]), "x: there are 1 for 3 times");
    assert_refused(Recording::from_positions(&t, &[("x", &[0.0, f64::INFINITY, 0.0])]), "x[1]: inf is no measurement");
    assert_refused(Recording::from_positions(&t, &[("x", &t), ("x", &t)]), "empty or taken");
    assert_refused(Recording::from_positions(&t, &[]), "give from 1 to 48");
    assert_refused(Series::new(&[0.0, 1.0, 1.0], &t), "t[2]: 1 is not after");
    assert_refused(Series::new(&[0.0, f64::NAN, 1.0], &t), "t[1]: NaN is no time");
    assert_refused(Series::with_deviations(&t, &t, &[1.0, 0.0, 1.0]), "deviations[1]");

    let (x, series) = (Channel::new("x", ChannelRole::Position), Series::new(&t, &t).unwrap());
    let with = |role| Recording::new(vec![x.clone(), Channel::new("y", role)], vec![vec![series.clone(); 2]]);
    assert_refused(Recording::new(vec![x.clone()], vec![]), "runs: there is none");
    assert_refused(Recording::new(vec![x.clone()], vec![vec![]]), "runs[0]: it has 0 series");
    assert_refused(with(ChannelRole::Velocity { of: 1 }), "velocity of channel 1");
    assert_refused(with(ChannelRole::Angle { turn: 0.0 }), "channels[1].turn");
    let recording = with(ChannelRole::Position).unwrap();
    assert_refused(recording.clone().with_bodies(vec![vec![0, 2]]), "channel 2 must be a position");
    assert_refused(noether_lab::fit(recording.clone(), &brief()), "3 complete rows");

    let kepler = Experiment::from_value(json!({"system": {"name": "kepler"}})).unwrap();
    assert_refused(kepler.with_recording(recording), "kepler is a true system");
    // This file exists, and a run does not read it.
    let unread = json!({"system": {"name": "data", "file": "tests/fixtures/data-runs-1/spring.csv"}});
    let unread = Experiment::from_value(unread).unwrap();
    assert_refused(noether_lab::simulate(&unread), "no true law");
    assert_refused(Run::start(unread, None, Host::native()), "needs the file");
}
