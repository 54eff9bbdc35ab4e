use plotters::backend::SVGBackend;
use plotters::style::RGBAColor;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::axis::Scale;
use super::*;

fn figure(panel: Value) -> Figure {
    serde_json::from_value(json!({ "panels": [panel] })).unwrap()
}

fn view() -> View {
    View { width: 600.0, ..View::default() }
}

fn frame(figure: &Figure) -> Frame {
    draw(figure, &view(), &mut SVGBackend::with_string(&mut String::new(), (1, 1))).remove(0)
}

/// The corners of each line in the colour of `Ink::Free`, in pixels.
fn lines(document: &str) -> Vec<Vec<[f64; 2]>> {
    let color = format!("#{:06X}", Theme::Light.hex(Ink::Free));
    let corner = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        [x, y].map(|unit| unit.parse::<f64>().unwrap() / SUBPIXELS)
    };
    let tags = document.lines().filter(|tag| tag.starts_with("<polyline") && tag.contains(&color));
    let points = tags.map(|tag| tag.split("points=\"").nth(1).unwrap().split('"').next().unwrap());
    points.map(|points| points.split_whitespace().map(corner).collect()).collect()
}

#[test]
fn equal_axes_keep_a_square_square() {
    let square = figure(json!({ "equal": true, "marks": [{ "ink": "free", "x": [0, 3, 3], "y": [0, 0, 3] }] }));
    let [a, b, c] = lines(&svg(&square, &view()))[0][..] else { panic!("three corners") };
    assert!(((b[0] - a[0]) - (b[1] - c[1])).abs() < 0.3 && b[0] - a[0] > 200.0);
}

#[test]
fn a_log_axis_spaces_decades_evenly_and_puts_zero_on_its_floor() {
    let marks = json!([{ "ink": "free", "x": [0, 1, 2, 3], "y": [0, 1e-9, 1e-6, 1e-3] }]);
    let decades = figure(json!({ "y": { "log": true }, "marks": marks }));
    let [zero, a, b, c] = lines(&svg(&decades, &view()))[0][..] else { panic!("four corners") };
    assert!(((a[1] - b[1]) - (b[1] - c[1])).abs() < 0.3);
    assert_eq!(zero[1], frame(&decades).bounds[3]);
}

#[test]
fn a_gap_breaks_a_line_and_the_cursor_ends_a_revealed_one() {
    let mark = json!({ "ink": "free", "reveal": true, "x": [0, 1, 2, 3, 5], "y": [0, 1, null, 1, 0] });
    let broken = figure(json!({ "time": true, "marks": [mark] }));
    let pieces = lines(&svg(&broken, &View { cursor: Some(4.0), ..view() }));
    let [left, _, right, _] = frame(&broken).bounds;
    assert_eq!(pieces.len(), 2);
    assert!((pieces[1].last().unwrap()[0] - (left + 0.8 * (right - left))).abs() < 0.2);
}

#[test]
fn lines_that_coincide_each_show_their_own_beads() {
    let x: Vec<u32> = (0..500).collect();
    let mark = |ink: &str| json!({ "ink": ink, "beads": true, "x": x, "y": x });
    let document = svg(&figure(json!({ "marks": [mark("free"), mark("symmetric")] })), &view());
    let [first, second] = [Ink::Free, Ink::Symmetric].map(|ink| {
        let color = format!("#{:06X}", Theme::Light.hex(ink));
        let discs = document.lines().filter(|tag| tag.starts_with("<circle") && tag.contains(&color));
        discs.map(|tag| tag.split('"').nth(1).unwrap().parse::<f64>().unwrap() / SUBPIXELS).collect::<Vec<_>>()
    });
    assert!(first.len() >= 4 && second.len() == first.len());
    assert!(first.iter().all(|a| second.iter().all(|b| (a - b).abs() > 20.0)));
}

#[test]
fn space_seen_from_above_hides_z_and_from_the_side_hides_y() {
    let marks = json!([{ "ink": "free", "x": [0, 1], "y": [0, 0], "z": [0, 1] }, { "x": [0, 1], "y": [-1, 1] }]);
    let ramp = figure(json!({ "z": {}, "marks": marks }));
    let rise = |turn| {
        let line = &lines(&svg(&ramp, &View { turn: Some(turn), ..view() }))[0];
        (line[0][1] - line[1][1]) / (line[1][0] - line[0][0])
    };
    assert!(rise([0.0, 90.0]).abs() < 0.01);
    assert!((rise([0.0, 0.0]) - 1.0).abs() < 0.01);
}

#[test]
fn text_stays_text() {
    let document = svg(&figure(json!({ "title": "<script>\u{1}&", "x": { "label": "δL_{NN}" } })), &view());
    assert!(document.contains("&lt;script&gt; &amp;") && !document.contains("<script"));
    assert!(document.contains("\nδL\n") && document.contains("\nNN\n"));
}

#[test]
fn ticks_are_round_and_distinct() {
    let labels = |low, high| -> Vec<String> {
        Scale { low, high, log: false }.ticks(&Axis::default(), 5.0).into_iter().map(|tick| tick.label).collect()
    };
    assert_eq!(labels(-0.25, 0.25), ["−0.2", "−0.1", "0", "0.1", "0.2"]);
    assert_eq!(labels(1000.0, 1000.5), ["1000", "1000.1", "1000.2", "1000.3", "1000.4", "1000.5"]);
    assert_eq!(labels(0.0, 4.4e7)[1], "1×10^{7}");
}

/// Each text of a document, with its place in pixels.
fn texts(document: &str) -> Vec<(String, [f64; 2])> {
    let read = |tag: &str| {
        let [x, y] = [1, 3].map(|i| tag.split('"').nth(i).unwrap().parse::<f64>().unwrap() / SUBPIXELS);
        (tag.lines().nth(1).unwrap().to_owned(), [x, y])
    };
    document.split("<text ").skip(1).map(read).collect()
}

#[test]
fn a_shelf_has_a_name_and_no_number() {
    let y = json!({ "top": { "at": 6.79, "label": "failed" } });
    let shelved = figure(json!({ "y": y, "x": { "ticks": [] }, "marks": [{ "x": [0, 1, 2], "y": [1, 5, 6.79] }] }));
    let labels: Vec<String> = texts(&svg(&shelved, &view())).into_iter().map(|(text, _)| text).collect();
    assert_eq!(labels, ["1", "2", "3", "4", "5", "6", "failed"]);
}

#[test]
fn notes_stand_clear_of_the_curves() {
    let noted = figure(json!({ "notes": ["first", "second"], "marks": [{ "x": [0, 1], "y": [1, 1] }] }));
    let all = texts(&svg(&noted, &view()));
    let (_, [_, y]) = all.iter().find(|(text, _)| text == "second").unwrap();
    assert!(y + 7.0 <= frame(&noted).bounds[1]);
}

#[test]
fn no_two_ticks_touch_from_any_side() {
    let space = figure(json!({ "z": {}, "marks": [{ "x": [-120, 120], "y": [-120, 120], "z": [-1, 1] }] }));
    for turn in (0..24).map(|i| [15.0 * f64::from(i), 5.0 + 3.0 * f64::from(i)]) {
        let all = texts(&svg(&space, &View { width: 300.0, turn: Some(turn), ..view() }));
        assert!(all.len() >= 4);
        for (i, (first, a)) in all.iter().enumerate() {
            let touches = |(_, b): &&(String, [f64; 2])| (a[0] - b[0]).abs() < 8.0 && (a[1] - b[1]).abs() < 9.0;
            assert_eq!(all[..i].iter().find(touches), None, "{first} at {turn:?}");
        }
    }
}

#[test]
fn every_colour_of_a_line_stands_out_from_the_paper() {
    let luminance = |RGBAColor(red, green, blue, _)| {
        let linear = |part: u8| ((f64::from(part) / 255.0 + 0.055) / 1.055).powf(2.4);
        0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05
    };
    let shades = (0..=20).map(|i| Mark { shade: Some(f64::from(i) / 20.0), ..Mark::default() });
    for mark in shades.chain((0..8).map(|hue| Mark { hue: Some(hue), ..Mark::default() })) {
        for theme in [Theme::Light, Theme::Dark] {
            let ratio = luminance(theme.of_mark(&mark, 1.0)) / luminance(theme.color(Ink::Paper));
            assert!(ratio.max(1.0 / ratio) >= 3.0, "{ratio} for {:?}, {:?} in {theme:?}", mark.shade, mark.hue);
        }
    }
}

#[test]
fn the_page_uses_the_same_inks() {
    use Ink::*;
    for ink in [Text, Muted, Grid, Paper, Data, Free, Symmetric, Rotation, Translation] {
        let [light, dark] = [Theme::Light, Theme::Dark].map(|theme| theme.hex(ink));
        let property = format!("--{ink:?}: light-dark(#{light:06x}, #{dark:06x});").to_lowercase();
        assert!(include_str!("../../www/style/base.css").contains(&property), "{property}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_numbers_draw_within_the_frame(
        x in prop::collection::vec(prop::num::f64::ANY, 0..6),
        y in prop::collection::vec(prop_oneof![prop::num::f64::ANY, -2.0..2.0], 0..6),
        kind in 0..9_usize,
        (log, equal, spatial) in any::<(bool, bool, bool)>(),
    ) {
        use Kind::*;
        let kind = [Line, Points, Band, Bars, Cells, Region, Annulus, Arrow, Text][kind];
        let (x, y) = (Numbers(x), Numbers(y));
        let (low, high, values, t) = (y.clone(), x.clone(), y.clone(), y.clone());
        let mark = Mark { kind, x, y, low, high, values, t, ink: Ink::Free, dash: Dash::Dashed, ..Mark::default() };
        let (y, z) = (Axis { log, ..Axis::default() }, spatial.then(Axis::default));
        let panels = vec![Panel { y, z, equal, marks: vec![mark], ..Panel::default() }];
        let wild = Figure { panels, ..Figure::default() };
        let [left, top, right, bottom] = frame(&wild).bounds;
        for [x, y] in lines(&svg(&wild, &View { cursor: Some(0.5), ..view() })).concat() {
            prop_assert!(x > left - 1.0 && x < right + 1.0 && y > top - 1.0 && y < bottom + 1.0);
        }
    }
}

#[test]
fn a_diagram_keeps_every_item_as_text_and_within_its_width() {
    let diagram = |count: usize| -> Figure {
        let items: Vec<String> = (0..count).map(|i| format!("<x{i}>")).collect();
        let stages = json!([{ "title": "In" }, { "title": "Layer", "items": items, "boxed": true, "ink": "free" }, { "title": "Out" }]);
        serde_json::from_value(json!({ "stages": stages })).unwrap()
    };
    let document = svg(&diagram(40), &view());
    assert!((0..40).all(|i| document.contains(&format!("&lt;x{i}&gt;"))) && !document.contains("<x"));
    let (outline, tall) = (&lines(&document)[0], height(&diagram(40), 600.0));
    assert!(outline.iter().all(|&[x, y]| (30.0..570.0).contains(&x) && (0.0..tall).contains(&y)), "{outline:?}");
    assert!(outline[1][0] - outline[0][0] > 480.0 && tall > height(&diagram(2), 600.0) + 30.0);
}
