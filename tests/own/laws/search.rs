//! The search, on laws from each family of terms.

use noether_lab::Verdict;

use super::{every, find, measured, simulate};
use crate::near;

fn example(name: &str) -> Vec<u8> {
    std::fs::read(format!("www/own/examples/simulated-{name}.csv")).unwrap()
}

#[test]
fn the_pages_examples_give_the_laws_that_made_them() {
    let pendulum = find(example("pendulum"));
    assert_eq!(pendulum.text(), "theta'^2/2 + w*cos(theta); -d*theta'*abs(theta') - f*sign(theta')");
    pendulum.has(&[("w", 24.525), ("d", 0.01), ("f", 0.2)]);
    let double = find(example("double-pendulum"));
    double.has(&[("I1", 3.6), ("b", 1.2), ("w1", 58.86), ("w2", 19.62)]);
    let driven = find(example("driven-spring"));
    assert_eq!(driven.text(), "m*x'^2/2 - k*x^2/2 - b*x^4/4; -c*x' + force");
    driven.has(&[("m", 0.5), ("k", 12.0), ("b", 30.0), ("c", 0.4)]);
    assert_eq!((driven.constant("m").unit.as_deref(), double.law().deviations.len()), (Some("kg"), 4));
    assert_eq!([pendulum, double, driven].map(|found| found.assessment.verdict), [Verdict::Good; 3]);
}

#[test]
fn one_coordinate_under_each_kind_of_force() {
    type Law = fn(f64, f64, f64) -> f64;
    let cases: [(Law, f64, &str); 6] = [
        (|_, x, v| 1.2 * (1.0 - x * x) * v - 3.0 * x, 0.3, "x'^2/2 - k*x^2/2; c*x' - mu*x^2*x'"),
        (|t, x, v| (1.3 * t).cos() - 0.15 * v - 4.0 * x, 0.5, "x'^2/2 - k*x^2/2; -c*x' + A*cos(omega*t + phi)"),
        (|_, x, _| 2.0 * (x - 3.0) - 1.5 * (x - 3.0).powi(3), 4.8, "x'^2/2 + k*(x - x0)^2/2 - b*(x - x0)^4/4"),
        (|_, x, _| 3.6 * ((-1.2 * x).exp() - 1.0), 1.8, "x'^2/2 - D*(exp(-alpha*x) + alpha*x)"),
        (|_, x, _| 12.0 * (x.powi(-13) - x.powi(-7)) / 9.0, 1.35, "x'^2/2 + k1/(6*x^6) - k2/(12*x^12)"),
        (|_, x, _| -2.0 * x / (x * x + 0.36).powf(1.5), 1.5, "x'^2/2 + k/sqrt(x^2 + epsilon^2)"),
    ];
    for (law, start, text) in cases {
        let rows = simulate(|t, [x], [v]| [law(t, x, v)], [[start], [0.0]], every(0.05, 900));
        let found = find(measured("t,x", &rows, 0.002, 1));
        assert_eq!((found.text().as_str(), found.assessment.verdict), (text, Verdict::Good));
    }
}

#[test]
fn an_exponent_is_snapped_only_where_the_data_allow() {
    let orbit = |exponent: f64| {
        let pull = |x: f64, y: f64| [x, y].map(|own| -4.0 * own * x.hypot(y).powf(exponent - 1.0));
        let rows = simulate(|_, [x, y], _| pull(x - 3.0, y + 1.0), [[4.5, -1.0], [0.0, 1.3]], every(0.04, 700));
        find(measured("t,x,y", &rows, 0.004, 1))
    };
    let newton = orbit(-2.0);
    newton.has(&[("GM", 4.0), ("x0", 3.0), ("y0", -1.0)]);
    let snapped = &newton.law().snapped[0];
    assert!(snapped.exponent == -2.0 && snapped.free != -2.0);
    near(Some(snapped.free), -2.0, 4.0 * snapped.deviation.unwrap());
    near(newton.report.gm, 4.0, 0.01);

    let other = orbit(-2.03);
    other.has(&[("n", -2.03)]);
    assert!(other.law().snapped.is_empty());
}

#[test]
fn polar_coordinates_and_arms_that_tumble() {
    let polar = |_, [r, _]: [f64; 2], [u, w]: [f64; 2]| [r * w * w - 4.0 / (r * r), -2.0 * u * w / r];
    let found = find(measured("t,r,phi", &simulate(polar, [[1.5, 0.0], [0.0, 0.8]], every(0.04, 700)), 0.003, 1));
    assert_eq!(found.text(), "r'^2/2 + r^2*phi'^2/2 + GM/r");

    // Two equal links. Neither angle says that it is in radians, and both go over the top both ways.
    let links = |_, [a, b]: [f64; 2], [u, w]: [f64; 2]| {
        let (sin, cos) = (a - b).sin_cos();
        let [first, second] = [-w * w * sin - 19.6 * a.sin(), u * u * sin - 9.8 * b.sin()];
        [first - cos * second, 2.0 * second - cos * first].map(|own| own / (2.0 - cos * cos))
    };
    let rows = simulate(links, [[2.0, 2.3], [0.0; 2]], every(0.02, 1400));
    let found = find(measured("t,theta1,theta2", &rows, 0.01, 1));
    found.has(&[("I1", 2.0), ("b", 1.0), ("w1", 19.6), ("w2", 9.8)]);
    assert!(found.assessment.verdict_reason.contains("chaotic"), "{}", found.assessment.verdict_reason);
    assert_eq!((found.assessment.verdict, found.report.period), (Verdict::Good, None));
}

#[test]
fn laws_that_a_small_swing_cannot_tell_apart_are_both_given() {
    let swing = |start: f64| {
        let rows = simulate(|_, [theta], _| [-9.0 * theta.sin()], [[start], [0.0]], every(0.05, 400));
        find(measured("t,theta", &rows, 0.01 * start, 1))
    };
    let (small, wide) = (swing(0.05), swing(2.5));
    let rival = &small.assessment.alternatives[0];
    let mut both = [small.text(), rival.formula.clone().unwrap().lagrangian];
    both.sort();
    assert_eq!(both, ["theta'^2/2 + w*cos(theta)", "theta'^2/2 - k*theta^2/2"]);
    assert!(rival.is_tied && small.warns("cannot tell") && !wide.warns("cannot tell"));
    // The two laws' constants differ by the swing's anharmonicity, which no deviation within either law shows.
    assert!(small.warns(&format!("deviation of {} hold only if", small.law().values.constants[0].name)));
}
