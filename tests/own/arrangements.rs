//! Runs, bodies, clocks and spare columns in the ways that people arrange them. Every path is a sum of sines.

use noether_lab::recording::table::Role;
use serde_json::json;

use crate::{csv, finished, near, noise, read, read_with, refusal};

const ROWS: usize = 300;

fn time(i: usize) -> f64 {
    i as f64 / 32.0
}

/// Three noisy trials of one spring.
fn trials() -> Vec<[f64; 4]> {
    let mut noise = noise(1);
    let mut trial = |t: f64, size: f64, phase: f64| size * (3.0 * t + phase).cos() + 1e-3 * noise();
    (0..ROWS).map(time).map(|t| [t, trial(t, 0.2, 0.0), trial(t, 0.5, 0.0), trial(t, 0.9, 1.0)]).collect()
}

/// Two masses on three springs, in both of their modes.
fn coupled(t: f64) -> [f64; 2] {
    [1.0, -1.0].map(|sign| (2.0 * t).cos() + sign * 0.6 * (3.1 * t).cos())
}

#[test]
fn trials_side_by_side_are_runs_under_any_names() {
    let all = trials();
    let own = |header: &str| csv(header, ROWS, |i| [0, 1, 0, 2, 0, 3].map(|k| all[i][k]));
    let shared = |header: &str| csv(header, ROWS, |i| all[i]);
    for (text, name) in [
        (
            own("Time (s) low,Position (m) low,Time (s) mid,Position (m) mid,Time (s) high,Position (m) high"),
            "Position",
        ),
        (own("A:Время(с),A:Угол(м),Б:Время(с),Б:Угол(м),В:Время(с),В:Угол(м)"), "Угол"),
        (own("mass 1: Time (s),mass 1: x,mass 2: Time (s),mass 2: x,Latest: Time (s),Latest: x"), "x"),
        (own("t_low,x_low,t_mid,x_mid,t_high,x_high"), "x"),
        (own("Waktu,Jarak,Waktu,Jarak,Waktu,Jarak"), "Jarak"),
        (own("low,,mid,,high,\nt,x,t,x,t,x"), "x"),
        (shared("Zeit (s),Versuch 1 (m),Versuch 2 (m),Versuch 3 (m)"), "value"),
        (shared("t,x_trial1,x_trial2,x_trial3"), "x"),
        (shared("Time,red: Position,green: Position,blue: Position"), "Position"),
        (shared("t,Anna,Ben,Cleo"), "value"),
        (shared("Time,第1次,第2次,第3次"), "value"),
        (shared(",low,mid,high\ntime,x,x,x"), "x"),
    ] {
        let found = read(&text);
        let runs: Vec<&Vec<f64>> = found.recording.runs.iter().map(|run| &run.q[0]).collect();
        assert_eq!((found.names(), runs.len()), (vec![name], 3), "{text:.80}");
        assert!((0..3).all(|k| runs[k].iter().eq(all.iter().map(|row| &row[k + 1]))), "{text:.80}");
    }
    let mixed = csv("Time (s),x (m) Run 1,x (cm) Run 2", ROWS, |i| [all[i][0], all[i][1], 100.0 * all[i][2]]);
    near(Some(read(mixed).recording.runs[1].q[0][7]), all[7][2], 1e-12);
}

#[test]
fn the_numbers_tell_bodies_from_trials_and_the_user_overrules_them() {
    let (header, all) = ("Time,left: x,right: x", trials());
    let bodies = csv(header, ROWS, |i| [time(i), coupled(time(i))[0], coupled(time(i))[1]]);
    let runs = csv(header, ROWS, |i| [all[i][0], all[i][1], all[i][3]]);
    for (text, columns, count, is_guess) in [
        (&bodies, json!({}), 1, true),
        (&bodies, json!({"body": "run"}), 2, false),
        (&runs, json!({}), 2, true),
        (&runs, json!({"run": "body"}), 1, false),
    ] {
        let found = read_with(text, json!({"columns": columns})).unwrap();
        assert_eq!((found.recording.runs.len(), found.warns("side by side")), (count, is_guess), "{columns}");
        assert_eq!(found.names(), if count == 1 { vec!["x left", "x right"] } else { vec!["x"] });
    }
    let plain = read_with(runs.replace(header, "t,x1,x2"), json!({"columns": {"body": "run"}})).unwrap();
    assert_eq!((plain.names(), plain.recording.runs.len()), (vec!["x"], 2));
    let in_turn = csv("t,Versuch,x", 3 * ROWS, |i| [all[i / 3][0], (i % 3) as f64, all[i / 3][1 + i % 3]]);
    assert_eq!(read(in_turn).recording.runs[2].q[0][11], all[11][3]);
    let mirrored = |t: f64| [t, t.cos(), 0.5 * t.sin(), -3.0 * t.cos(), -1.5 * t.sin()];
    assert_eq!(read(csv(",Sun,,Earth,\nt,x,y,x,y", ROWS, |i| mirrored(time(i)))).recording.bodies.len(), 2);
}

#[test]
fn rows_of_bodies_need_no_time_and_no_known_name() {
    let wide: Vec<Vec<f64>> = (0..2).map(|body| (0..ROWS).map(|i| coupled(time(i))[body]).collect()).collect();
    let in_turn = |header: &str| csv(header, 2 * ROWS, |i| [(i % 2) as f64, wide[i % 2][i / 2]]);
    let in_blocks = csv("who,x", 2 * ROWS, |i| [(i / ROWS) as f64, wide[i / ROWS][i % ROWS]]);
    assert!(refusal(in_turn("body,x")).contains("from one row to the next of the same body?"));
    for (text, columns) in [
        (in_turn("body,x"), json!({})),
        (in_turn("body,x"), json!({"body": "body", "x": "position"})),
        (in_turn("kappale,x"), json!({})),
        (in_blocks.clone(), json!({"who": "body"})),
        (in_blocks, json!({"1": "body", "2": "position"})),
    ] {
        let runs = read_with(&text, json!({"time_step": 1.0 / 32.0, "columns": columns})).unwrap().recording.runs;
        assert!(runs.len() == 1 && runs[0].q == wide && runs[0].t[32] == 1.0, "{text:.20} {columns}");
    }
    let twice = csv("t,body,x", 4 * ROWS, |i| [time(i / 2 % ROWS), (i % 2) as f64, wide[i % 2][i / 2 % ROWS]]);
    assert!(read(twice).recording.runs.iter().map(|run| &run.q).eq([&wide, &wide]));
}

#[test]
fn coordinates_that_are_sampled_in_turn_are_one_run() {
    let at = |i: usize, late: f64| [time(i), coupled(time(i))[0], time(i) + late, coupled(time(i) + late)[1]];
    let alternate = csv("t,x,y", 2 * ROWS, |i| {
        let [t, x, late, y] = at(i / 2, 0.013);
        if i % 2 == 0 { [t, x, f64::NAN] } else { [late, f64::NAN, y] }
    });
    let clocks =
        ["time_x,x,time_y,y", "Time (s),x,Time (s),y", "t1,q1,t2,q2"].map(|header| csv(header, ROWS, |i| at(i, 0.013)));
    for text in clocks.iter().chain([&alternate]) {
        let found = read(text);
        let [x, y] = &found.original.runs()[0][..] else { panic!("{text:.30}") };
        assert_eq!((x.t()[5], y.t()[5], found.recording.runs.len()), (time(5), time(5) + 0.013, 1));
        let run = &found.recording.runs[0];
        assert!(run.t.len() > ROWS - 5 && run.t.iter().zip(&run.q[1]).all(|(&t, y)| (y - coupled(t)[1]).abs() < 1e-5));
    }
    near(finished(json!({"model": {"form": "law"}}), Some(alternate.as_bytes())).report().holdout_error, 0.0, 1e-5);
}

#[test]
fn a_time_in_two_columns_is_their_sum() {
    let x = |i: usize| (3.0 * time(i)).cos();
    let split =
        |header: &str, parts: f64| csv(header, ROWS, |i| [1.7e9 + time(i).floor(), time(i).fract() * parts, x(i)]);
    let dated = (0..ROWS).map(|i| {
        let second = 86_397.0 + time(i);
        let (day, own) = (1.0 + (second / 86_400.0).floor(), second % 86_400.0);
        format!("2024-03-0{day},{}:{}:{},{}\n", (own / 3600.0).floor(), (own % 3600.0 / 60.0).floor(), own % 60.0, x(i))
    });
    let dated = format!("Date,Time,x\n{}", dated.collect::<String>());
    for text in [split("sec,nanosec,x", 1e9), split("stamp.secs,stamp.usecs,x", 1e6), split("time,rest,x", 1e6), dated]
    {
        let found = read(&text);
        let t = &found.recording.runs[0].t;
        assert!(found.names() == ["x"] && t.iter().map(|own| own - t[0]).eq((0..ROWS).map(time)), "{text:.40}");
    }
    let undated = csv("Time (s),x", ROWS, |i| [(86_397.0 + time(i)) % 86_400.0, x(i)]);
    assert_eq!(read(undated).recording.runs[0].t[200], 86_397.0 + time(200));
    // Milliseconds since the start are no fraction.
    assert!(!read(csv("time,millis,x", ROWS, |i| [i as f64, 1000.0 * i as f64, x(i)])).warns("together"));
}

#[test]
fn rows_that_share_a_stamp_are_spread_evenly_or_asked_about() {
    let x = |i: usize| (3.0 * time(i)).cos();
    for tick in [0.05, 0.1, 1.0] {
        let found = read(csv("t,x", 3 * ROWS, |i| [((0.4 + time(i)) / tick).floor() * tick, x(i)]));
        let t = &found.recording.runs[0].t;
        assert!(found.warns("spread evenly") && t.len() == 3 * ROWS);
        near(Some(t[801] - t[1]), 25.0, 1e-9);
    }
    let bursts = csv("t,x", ROWS, |i| [(i as f64 / 7.0).powf(1.3).floor().min((i / 4) as f64), x(i)]);
    assert!(refusal(&bursts).contains("system.time_step: several rows share each time, and not evenly"));
    assert_eq!(read_with(&bursts, json!({"time_step": 0.5})).unwrap().recording.runs[0].t[10], 5.0);
}

#[test]
fn decimal_commas_between_commas_are_paired_or_refused() {
    let rows = |i: usize| format!("{:.5},{:.4}\n", time(i), (3.0 * time(i)).cos());
    let text = (0..ROWS).map(rows).collect::<String>();
    for header in ["t,x\n", ""] {
        assert!(
            read(header.to_owned() + &text.replace('.', ",")).recording.runs
                == read(header.to_owned() + &text).recording.runs
        );
    }
    let counted: String = (0..ROWS).map(|i| format!("{i},{}", rows(i).replace('.', ","))).collect();
    assert!(refusal(format!("frame,t,x\n{counted}")).contains("decimal commas"));
    let padded: String = (0..ROWS).map(|i| format!("{i:04},{:.0}\n", 500.0 * (3.0 * time(i)).cos())).collect();
    assert_eq!(read(format!("t,x\n{padded}")).recording.runs[0].q[0][0], 500.0);
}

#[test]
fn columns_that_repeat_others_are_left_out_and_every_spare_one_is_named() {
    let mut noise = noise(2);
    let header = "t,x,y,pixelx,pixely,heading angle,px,py,θv,ax,KE,u0,v0,x_err,e_y,Kraft (N)";
    let found = read(csv(header, ROWS, |i| {
        let t = time(i);
        let (x, y, vx, vy) = (2.0 * t.cos() + 1e-4 * noise(), t.sin() + 1e-4 * noise(), -2.0 * t.sin(), t.cos());
        let [across, down] =
            [300.0 + 90.0 * x + 5.0 * y, 200.0 + 5.0 * x - 90.0 * y].map(|own| (10.0 * own).round() / 10.0);
        let (heading, spread) = (vy.atan2(vx), 0.1 + 0.01 * t.sin());
        [t, x, y, across, down, heading, 3.0 * vx, 3.0 * vy, heading, -x, vx * vx, 1.0, 1.0, spread, spread, t.sin()]
    }));
    let of = |role| found.inspection.columns.iter().filter(move |own| own.role == role).map(|own| &own.name[..]);
    assert_eq!((found.names(), of(Role::Input).collect::<Vec<_>>()), (vec!["x", "y"], vec!["Kraft"]));
    assert_eq!(of(Role::Deviation).collect::<Vec<_>>(), ["x_err", "e_y"]);
    assert!(of(Role::Ignore).count() == 10 && of(Role::Ignore).all(|name| found.warns(&format!("\"{name}\""))));
    let twice = csv("t,angle (rad),angle (deg)", ROWS, |i| [time(i), time(i).cos(), time(i).cos().to_degrees()]);
    assert_eq!(read(twice).names(), ["angle"]);
}

#[test]
fn a_body_in_two_units_has_one_law_and_predictions_in_each() {
    let fit = |header: &str, factor: f64| {
        let text = csv(header, ROWS, |i| [time(i), 2.0 * (2.0 * time(i)).cos(), factor * (2.0 * time(i) + 0.3).sin()]);
        finished(json!({"model": {"form": "law"}}), Some(text.as_bytes())).report()
    };
    let (plain, mixed) = (fit("t,x (km),y (km)", 1.0), fit("t,x (km),y (m)", 1000.0));
    assert_eq!(fit("t_s,x_km,y_m", 1000.0).final_q, mixed.final_q);
    near(mixed.exponent, 1.0, 1e-6);
    near(mixed.strength, 4.0, 1e-5);
    near(Some(mixed.final_q.unwrap()[1]), 1000.0 * plain.final_q.unwrap()[1], 1e-3);
    near(mixed.holdout_rms, 0.0, 1e-6);
}

#[test]
fn the_period_is_that_of_the_widest_motion_in_any_units() {
    for (header, factors) in
        [("t,x (cm),y (mm)", [1.0, 10.0]), ("t,theta1 (rad),theta2 (deg)", [1.0, 1f64.to_degrees()])]
    {
        let row = |t: f64| [t, factors[0] * (2.0 * t).cos(), factors[1] * 0.3 * (5.0 * t).cos()];
        let text = csv(header, 2 * ROWS, |i| row(time(i)));
        let report = finished(json!({"model": {"form": "law"}}), Some(text.as_bytes())).report();
        near(report.period, std::f64::consts::PI, 1e-3);
    }
}

#[test]
fn a_small_coordinate_that_is_missed_spoils_the_verdict() {
    let text = csv("t,x1,x2", 2 * ROWS, |i| {
        [time(i), 500.0 * (2.0 * time(i)).cos(), 0.01 * (3.0 * time(i)).cos() * (0.4 * time(i)).cos()]
    });
    let model = json!({"form": "law", "lagrangian": "x1'^2/2 + x2'^2/2 - a*x1^2 - b*x2^2"});
    let reason = finished(json!({"model": model}), Some(text.as_bytes())).report().assessment.unwrap().verdict_reason;
    assert!(reason.contains("but misses \"x2\""), "{reason}");
}

#[test]
fn a_column_is_still_known_by_its_header() {
    let all = trials();
    let text = csv("t,x_trial1,x_trial2,x_trial3", ROWS, |i| all[i]);
    let one = read_with(text, json!({"columns": {"x_trial1": "ignore", "x_trial3": "ignore"}})).unwrap().recording.runs;
    assert!(one.len() == 1 && one[0].q[0][9] == all[9][2]);
    assert_eq!(read(csv("t,set1", ROWS, |i| [all[i][0], all[i][1]])).names(), ["set1"]);
}

#[test]
fn ordinary_names_are_not_taken_for_special_ones() {
    for names in [["first", "second"], ["xa", "pa"], ["x (E)", "y (N)"], ["x_se", "y_se"], ["x", "x_e"]] {
        let found =
            read(csv(&format!("t,{}", names.join(",")), ROWS, |i| [time(i), coupled(time(i))[0], coupled(time(i))[1]]));
        assert!(found.inspection.columns[1..].iter().all(|column| column.role == Role::Position), "{names:?}");
    }
    let late = csv("t (s),latency (ms),x", ROWS, |i| [i as f64, (i * 371 % 900) as f64, (0.1 * i as f64).cos()]);
    assert_eq!(read(late).recording.runs[0].t[7], 7.0);
}

#[test]
fn deviations_and_radii_are_known_by_their_usual_names() {
    let row = |i: usize| [time(i), 2.0 + coupled(time(i))[0] / 2.0, 0.1 + 0.01 * time(i).sin()];
    for name in ["u(x)", "Δx", "σ", "Fehler", "xerr", "x_sd"] {
        assert_eq!(read(csv(&format!("t,x,{name}"), ROWS, row)).inspection.columns[2].role, Role::Deviation, "{name}");
    }
    assert_eq!(read(csv("Zeit,Entfernung (m),Winkel (°)", ROWS, row)).names(), ["Entfernung", "Winkel"]);
}
