//! The kinds of file that programs save, on tables whose right reading is known.

use noether_lab::fit::smoothing::Track;
use noether_lab::recording::table::Role;
use noether_lab::recording::table::{self, Table};
use proptest::prelude::*;
use serde_json::json;

use crate::{csv, read, read_with, refusal};

const ROWS: usize = 120;

/// t, x, y, vx, vy on an ellipse.
fn orbit(i: usize) -> [f64; 5] {
    let t = i as f64 / 16.0;
    [t, 2.0 * t.cos(), (t + 0.5).sin(), -2.0 * t.sin(), (t + 0.5).cos()]
}

fn lines(format: impl Fn(usize, [f64; 5]) -> String) -> String {
    (0..ROWS).map(|i| format(i, orbit(i)) + "\n").collect()
}

fn expected() -> Track {
    let column = |k: usize| (0..ROWS).map(|i| orbit(i)[k]).collect::<Vec<f64>>();
    Track { t: column(0), q: vec![column(1), column(2)], v: vec![column(3), column(4)] }
}

#[test]
fn the_same_table_saved_in_other_ways_reads_the_same() {
    let plain = csv("t,x,y,vx,vy", ROWS, orbit);
    let body = plain.split_once('\n').unwrap().1;
    let spaced = body.replace(',', "  ");
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let texts = [
        ("plain", plain.clone()),
        ("BOM and CRLF", format!("\u{feff}{}", plain.replace('\n', "\r\n"))),
        ("CR", plain.replace('\n', "\r")),
        ("semicolons, decimal commas", plain.replace(',', ";").replace('.', ",")),
        ("tabs, decimal commas", plain.replace(',', "\t").replace('.', ",")),
        ("spaces, decimal commas", plain.replace(',', " ").replace('.', ",")),
        (
            "quoted decimal commas",
            plain.lines().map(|l| format!("\"{}\"\n", l.replace(',', "\"|\"").replace(['.', '|'], ","))).collect(),
        ),
        (
            "marks that differ by column",
            format!(
                "t;x;y;vx;vy\n{}",
                body.replace(',', ";").lines().map(|l| l.replacen('.', ",", 1) + "\n").collect::<String>()
            ),
        ),
        ("typographic minus", plain.replace('-', "−")),
        (
            "Markdown",
            format!(
                "| t | x | y | vx | vy |\n|---|---|---|---|---|\n{}",
                lines(|_, r| format!("| {} |", r.map(|x| x.to_string()).join(" | ")))
            ),
        ),
        ("titles and a footer", format!("sep=,\nLab 3, \"group A\nRate,16\n\n{plain}Mean,of,all,the,rows\n")),
        (
            "units in cells",
            format!(
                "t,x,y,vx,vy\n{}",
                lines(|i, [t, x, y, u, v]| {
                    let t = if i % 2 == 0 { format!("{t} s") } else { format!("{t}s") };
                    format!("{t},{x} m,{y},{u},{v}")
                })
            ),
        ),
        ("units row", format!("t,x,y,vx,vy\ns,m,m,m/s,m/s\n{body}")),
        ("units in names", format!("Time (s),x [m],y/m,v_{{x}} (m/s),Y Velocity (m/s)\n{body}")),
        ("savetxt", format!("# an orbit\n# t, x, y, vx, vy\n{spaced}")),
        ("savetxt with units", format!("# t (s) x (m) y (m) vx (m/s) vy (m/s)\n{spaced}# end\n")),
        ("no header", spaced.clone()),
        ("short header", format!("% a1 a2 b1 b2\n{spaced}")),
        (
            "pandas",
            format!(
                ",t,x,y,vx,vy,energy\n{}",
                lines(|i, [t, x, y, u, v]| format!("{i},{t},{x},{y},{u},{v},{}", u * u))
            ),
        ),
        (
            "pandas without names",
            format!(",0,1,2,3,4\n{}", lines(|i, [t, x, y, u, v]| format!("{i},{t},{x},{y},{u},{v}"))),
        ),
        (
            "R",
            format!(
                "\"t\" \"x\" \"y\" \"vx\" \"vy\"\n{}",
                lines(|i, [t, x, y, u, v]| format!("\"{}\" {t} {x} {y} {u} {v}", i + 1))
            ),
        ),
        (
            "columns reversed",
            format!("vy,vx,y,x,t,note\n{}", lines(|_, [t, x, y, u, v]| format!("{v},{u},{y},{x},{t},fine"))),
        ),
        ("rows reversed", format!("t,x,y,vx,vy\n{}", body.lines().rev().collect::<Vec<_>>().join("\n"))),
        (
            "Tracker with r and θ",
            format!(
                "mass_A\nt,x,y,r,θ_{{r}},v_{{x}},v_{{y}},v\n{}",
                lines(|_, [t, x, y, u, v]| format!(
                    "{t},{x},{y},{},{},{u},{v},{}",
                    x.hypot(y),
                    y.atan2(x).to_degrees(),
                    u.hypot(v)
                ))
            ),
        ),
        (
            "Vernier",
            format!(
                "Vernier Format 2\nOrbit.cmbl 1/2/2024 10:00:00 .\nRun 1\nTime\tX\tY\tX Velocity\tY Velocity\nt\tx\ty\tvx\tvy\ns\tm\tm\tm/s\tm/s\n\n{}",
                body.replace(',', "\t")
            ),
        ),
        (
            "clock times",
            format!(
                "timestamp,x,y,vx,vy\n{}",
                lines(|_, [t, x, y, u, v]| format!("1970-01-01T00:00:{t:07.4}Z,{x},{y},{u},{v}"))
            ),
        ),
    ];
    let latin = [b"t,x (\xB5m),y (\xB5m),vx,vy\n", body.as_bytes()].concat();
    let files = texts.map(|(name, text)| (name, text.into_bytes())).into_iter();
    for (name, bytes) in files.chain([("UTF-16", utf16(&plain.replace(',', "\t"))), ("Latin-1", latin)]) {
        let found = read_with(bytes, json!({})).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(found.recording.runs == [expected()], "{name}: {:?}", found.inspection);
    }
}

/// The orbit as Horizons prints it, with days for time.
fn horizons(units: &str, legend: &str, record: impl Fn(f64, [f64; 6]) -> String) -> String {
    let per = if units == "KM-S" { 86_400.0 } else { 1.0 };
    let records = lines(|_, [t, x, y, u, v]| record(2_460_000.5 + t, [x, y, 0.1 * y, u / per, v / per, 0.1 * v / per]));
    let rule = "*".repeat(40);
    format!(
        "{rule}\nTarget body name: Rock (1)   {{source: test}}\nCenter body name: Sun (10)\nOutput units    : {units}\n\
         Output type     : GEOMETRIC cartesian states\n{rule}\n{legend}\n{rule}\n$$SOE\n{records}$$EOE\n{rule}\n"
    )
}

#[test]
fn horizons_in_every_layout_and_unit() {
    let date = "A.D. 2023-Feb-25 00:00:00.0000";
    let legend = "JDTDB\n   X     Y     Z\n   VX    VY    VZ";
    for (units, clock, unit) in [("KM-S", 86_400.0, "km"), ("KM-D", 1.0, "km"), ("AU-D", 1.0, "au")] {
        let labelled = horizons(units, legend, |t, [x, y, z, u, v, w]| {
            format!("{t:.9} = {date} TDB \n X ={x:E} Y ={y:E} Z ={z:E}\n VX={u:E} VY={v:E} VZ={w:E}")
        });
        let bare = horizons(units, legend, |t, [x, y, z, u, v, w]| {
            format!("{t:.9} = {date} TDB \n  {x:E} {y:E} {z:E}\n  {u:E} {v:E} {w:E}")
        });
        let as_csv = horizons(units, "JDTDB, Calendar Date (TDB), delta-T, X, Y, Z, VX, VY, VZ, X_s,", |t, state| {
            format!("{t:.9}, {date}, 69.18, {}, n.a.,", state.map(|x| format!("{x:E}")).join(", "))
        });
        let api = json!({"signature": {"version": "1.2"}, "result": labelled}).to_string();
        let with_delta = labelled.replace("TDB \n", "TDB [del_T=  69.18 s]\n");
        for text in [labelled, bare, as_csv, api, with_delta] {
            let recording = read(&text).recording;
            assert_eq!((recording.clock, recording.coordinates[0].unit.as_deref()), (clock, Some(unit)));
            assert_eq!(recording.runs[0].q[..2], expected().q);
            assert_eq!((recording.runs[0].t[16], recording.runs[0].v[1][0]), (2_460_001.5, 0.5f64.cos() / clock));
        }
    }
    let rates = horizons("KM-S", "JDTDB\n VX VY VZ", |t, [.., u, v, w]| {
        format!("{t:.9} = {date} TDB\n VX={u:E} VY={v:E} VZ={w:E}")
    });
    assert!(refusal(rates).contains("no positions"));
    let barycentric =
        horizons("AU-D", "JDTDB\n X Y Z", |t, [x, y, z, ..]| format!("{t:.9} = {date}\n {x:E} {y:E} {z:E}"));
    assert!(read(barycentric.replace("Sun (10)", "Solar System Barycenter (0)")).warns("barycentre"));
    assert!(refusal(barycentric.replace("cartesian states", "osculating elements")).contains("orbital elements"));
    assert!(
        refusal("****\n Date__(UT)__HR:MN R.A. DEC\n****\n$$SOE\n 2025-Mar-26 00:00 1 2\n$$EOE")
            .contains("observer table")
    );
}

#[test]
fn runs_stacked_or_side_by_side() {
    let (first, second) = (lines(|_, [t, x, ..]| format!("{t},{x}")), lines(|_, [t, _, y, ..]| format!("{t},{y}")));
    let beside = lines(|_, [t, x, y, ..]| format!("{t},{x},{t},{y}"));
    let labelled = |label: &str, rows: &str| rows.lines().map(|row| format!("{label},{row}\n")).collect::<String>();
    for text in [
        format!("t,x\n{first}{second}"),
        format!("t,x\n{first}\nt,x\n{second}"),
        format!("trial,t,x\n{}{}", labelled("a", &first), labelled("b", &second)),
        format!("Time (s) Run #1,Position (m) Run #1,Time (s) Run #2,Position (m) Run #2\n{beside}"),
        format!("Run #1,Run #1,Run #2,Run #2\nTime (s),Position (m),Time (s),Position (m)\n{beside}"),
        format!("Run 1: Time (s),Run 1: Position (m),Latest: Time (s),Latest: Position (m)\n{beside}"),
        format!("t,x,t.1,x.1\n{beside}"),
        format!(
            "Time (s),Position (m) Run #1,Position (m) Run #2\n{}",
            lines(|_, [t, x, y, ..]| format!("{t},{x},{y}"))
        ),
    ] {
        let runs: Vec<_> = read(&text).recording.runs.into_iter().map(|run| run.q.concat()).collect();
        assert!(runs == expected().q, "{}", &text[..80]);
    }
}

#[test]
fn several_bodies_wide_or_long() {
    let wide = lines(|_, [t, x, y, u, v]| format!("{t},{x},{y},{u},{v}"));
    for text in [
        format!("t,x1,y1,x2,y2\n{wide}"),
        format!(",mass_A,,mass_B,\nt,x,y,x,y\n{wide}"),
        format!("t,x1,x2,y1,y2\n{}", lines(|_, [t, x, y, u, v]| format!("{t},{x},{u},{y},{v}"))),
        format!("t,body,x,y\n{}", lines(|_, [t, x, y, u, v]| format!("{t},Earth,{x},{y}\n{t},Moon,{u},{v}"))),
    ] {
        let recording = read(&text).recording;
        assert_eq!(recording.bodies, [[0, 1], [2, 3]], "{}", &text[..40]);
        assert!(recording.runs[0].q == [expected().q, expected().v].concat(), "{}", &text[..40]);
    }
}

#[test]
fn wrapped_degrees_become_unwrapped_radians() {
    let angle = |t: f64| 3.0 * t + t.sin();
    for header in ["t,angle (deg)", "t,theta"] {
        let found = read(csv(header, 400, |i| [i as f64 * 0.02, angle(i as f64 * 0.02).to_degrees() % 360.0]));
        assert_eq!(found.inspection.columns[1].role, Role::Degrees);
        assert_eq!(found.warns("degrees"), header == "t,theta");
        assert!(
            found
                .motion
                .training
                .iter()
                .all(|s| (s.q[0] - angle(s.t)).abs() < 1e-9 && (s.a[0] + s.t.sin()).abs() < 1e-6)
        );
    }
}

#[test]
fn a_missing_time_is_asked_for() {
    let frames = csv("frame,x", ROWS, |i| [10.0 + 2.0 * i as f64, orbit(i)[1]]);
    assert!(refusal(&frames).contains("system.time_step: the file counts frames"));
    assert_eq!(read_with(&frames, json!({"time_step": 0.5})).unwrap().recording.runs[0].t[..2], [5.0, 6.0]);
    let indexed = csv(",x,vx", ROWS, |i| [i as f64, orbit(i)[1], orbit(i)[3]]);
    assert!(refusal(&indexed).contains("no time column") && refusal(&indexed).contains("suggest 0.0625."));
    assert_eq!(read_with(&indexed, json!({"time_step": 0.0625})).unwrap().recording.runs[0].t, expected().t);
}

#[test]
fn the_user_corrects_the_guess() {
    let text = csv("t,x,y,vx,vy", ROWS, orbit);
    assert_eq!(read_with(&text, json!({"columns": {"y": "ignore"}})).unwrap().names(), ["x"]);
    let swapped = read_with(&text, json!({"bodies": [["y", "2"]]})).unwrap();
    assert_eq!((swapped.names(), &swapped.recording.runs[0].v[0]), (vec!["y", "x"], &expected().v[1]));
    for (choices, cause) in [
        (json!({"columns": {"z": "angle"}}), "no column \"z\"; it has \"t\", \"x\""),
        (json!({"columns": {"t": "time", "x": "time"}}), "only one column"),
        (json!({"bodies": [["x", "y"], ["vx"]]}), "same number"),
        (json!({"bodies": [["x", "x"]]}), "one body only"),
        (json!({"time_step": 0.1}), "has a time column"),
        (json!({"pivot": true, "columns": {"y": "ignore"}}), "two columns each"),
    ] {
        let message = read_with(&text, choices).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn spoilt_cells_and_rows_are_skipped_and_named() {
    let mut rows: Vec<String> = csv("t,x,y,vx,vy", ROWS, orbit).lines().map(str::to_owned).collect();
    for (row, cell) in [(10, ""), (20, "NaN"), (30, "#DIV/0!"), (40, "about 3")] {
        rows[row] = rows[row].replacen(&orbit(row - 1)[1].to_string(), cell, 1);
    }
    rows[50] = "camera restarted".into();
    rows.insert(60, rows[60].clone());
    let found = read(rows.join("\n"));
    assert_eq!(found.inspection.runs[0].rows, ROWS - 5);
    assert!(
        found.warns("line 41 (\"about 3\")")
            && found.warns("line 51")
            && found.warns("coordinate are skipped in smoothing: 4")
    );
    assert!(found.warns("repeat the time"));
}

#[test]
fn what_cannot_serve_is_refused_with_its_cause() {
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"t,x\n".to_vec(), "no rows of numbers"),
        (b"PK\x03\x04 sheet".to_vec(), "workbook"),
        (b"{\"system\": 1}".to_vec(), "JSON"),
        (vec![0; 100], "binary"),
        (csv("t,x,y,vx,vy", 7, orbit).into(), "8 are needed"),
        (csv("t,ax,vx", ROWS, |i| [orbit(i)[0], orbit(i)[1], orbit(i)[2]]).into(), "no positions"),
        (csv("t,x", ROWS, |i| [i as f64, 1.0]).into(), "changing position"),
        (csv("t,x", ROWS, |i| [i as f64, (i as f64 * 1.85).sin()]).into(), "samples in each period"),
        (csv("t,x", ROWS, |i| [(i / 2) as f64, orbit(i / 2)[1 + i % 2]]).into(), "several rows"),
        ("1\n".repeat(table::MAX_ROWS + 1000).into(), "limit is 2000000"),
        (("1,".repeat(600) + "1\n").repeat(3).into(), "limit is 512"),
    ] {
        assert!(refusal(&bytes).contains(cause), "{cause}: {}", refusal(&bytes));
    }
    assert!(table::check_size(table::MAX_BYTES + 1).unwrap_err().to_string().contains("limit is 200 MB"));
}

#[test]
fn progress_rises_to_one() {
    let mut shares = Vec::new();
    Table::read(csv("t,x,y,vx,vy", 40_000, orbit).as_bytes(), &mut |share| shares.push(share)).unwrap();
    assert!(shares.len() > 3 && shares.is_sorted() && shares.ends_with(&[1.0]), "{shares:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 200, ..ProptestConfig::default() })]
    #[test]
    fn a_damaged_file_is_refused_or_gives_finite_states(edits in prop::collection::vec((0..9000usize, "[-,;.\n\"e#0-9 ]{0,3}"), 1..12)) {
        let mut text = csv("t,x,y,vx,vy", ROWS, orbit);
        edits.iter().for_each(|(at, new)| text.replace_range(*at..at + 2, new));
        if let Ok(found) = read_with(text, json!({})) {
            prop_assert!(found.motion.training.iter().flat_map(|s| s.q.iter().chain(&s.v).chain(&s.a)).all(|x| x.is_finite()));
        }
    }
}
