use num_dual::{Dual2_64, Dual64};
use proptest::prelude::*;

use super::*;

fn parse(text: &str, is_force: bool) -> Result<Expression, Mistake> {
    let constants = [("k".into(), 4.0), ("zero".into(), 0.0)].into();
    Expression::parse(
        text,
        Scope { coordinates: &["x".into(), "θ".into()], inputs: &[], constants: &constants, is_force },
    )
}

fn read(text: &str) -> Result<Program, Mistake> {
    parse(text, false).map(|expression| expression.bind())
}

#[test]
fn precedence_is_the_usual_one() {
    let (x, theta, v) = (-3.0f64, 0.5f64, 7.0);
    for (text, value) in [
        ("-x^2", -9.0),
        ("-x**2", -9.0),
        ("2^3^2", 512.0),
        ("2^-x", 8.0),
        ("x^k", 81.0),
        ("x^-1*6", -2.0),
        ("1 - 2 - x", 2.0),
        ("12/x/2", -2.0),
        ("1/2*k*x'^2", 98.0),
        ("½·x′² − x³", 51.5),
        ("--x", -3.0),
        ("1e-1*x + .5E1", 4.7),
        ("sin(θ)^2 + cos(θ)^2", 1.0),
        ("atan2(x, θ) + abs(x)^1.5", x.atan2(theta) + 3f64.powf(1.5)),
        ("ln(exp(x)) * cos(pi)", 3.0),
    ] {
        let found = read(text).unwrap().eval(&[], &[x, theta], &[v, 0.0]);
        assert!((found - value).abs() < 1e-12, "{text} = {found}, not {value}");
    }
}

#[test]
fn derivatives_follow() {
    let zero = Dual2_64::from(0.0);
    let at = |text, x: f64| read(text).unwrap().eval(&[], &[Dual2_64::from(x).derivative(), zero], &[zero; 2]);
    let found = at("k*x^3 + sin(2*x)", -0.7);
    assert!((found.v1 - (12.0 * 0.49 + 2.0 * 1.4f64.cos())).abs() < 1e-12);
    assert!((found.v2 - (-24.0 * 0.7 + 4.0 * 1.4f64.sin())).abs() < 1e-12);
    assert_eq!(at("abs(x)^2.5 + x^4", 0.0).v2, 0.0);
}

#[test]
fn mistakes_are_marked_where_they_are() {
    for (text, span, cause) in [
        ("θ + mass*x", 4..8, "neither a coordinate nor a parameter"),
        ("2x", 1..2, "operator is missing"),
        ("(x + 1", 0..1, "never closed"),
        ("x + 1)", 5..6, "closes nothing"),
        ("x +", 2..3, "ends too early"),
        ("x''", 0..3, "one prime"),
        ("k'", 0..2, "not a coordinate"),
        ("sin x", 0..3, "needs brackets"),
        ("alert(1)", 0..5, "no function"),
        ("x + 1/zero", 4..10, "undefined"),
        ("L = x", 2..3, "right-hand side"),
        ("0,5*x", 1..2, "point"),
        ("1e999", 0..5, "finite"),
        ("", 0..0, "empty"),
    ] {
        let mistake = read(text).unwrap_err();
        assert!(mistake.span == span && mistake.message.contains(cause), "{text}: {mistake:?}");
    }
}

#[test]
fn length_and_depth_are_limited() {
    for deep in ["(".repeat(3000), "-".repeat(3000), "x^".repeat(1500), "sin(".repeat(900)] {
        assert!(read(&deep).unwrap_err().message.contains("nested"));
    }
    assert!(read(&"x+".repeat(MAX_LENGTH)).unwrap_err().message.contains("at most 4000"));
    assert_eq!(read(&("x+".repeat(1999) + "x")).unwrap().eval(&[], &[1.0, 0.0], &[0.0; 2]), 2000.0);
}

#[test]
fn only_a_force_has_the_time_and_signs() {
    assert!(read("t*x").unwrap_err().message.contains("cannot depend on the time"));
    assert!(read("sign(x)").unwrap_err().message.ends_with("sqrt, abs, atan2"));
    let mut force = parse("t - k*sign(x' - sign(θ)) + 2*sign(x)", true).unwrap().bind();
    assert_eq!(force.eval(&[0.5], &[0.0, 3.0], &[0.7, 0.0]), 4.5);
    let mut arguments = Vec::new();
    force.take_signs(&mut arguments);
    let values: Vec<f64> = arguments.iter().map(|argument| argument.eval(&[0.0], &[7.0, 3.0], &[0.5, 0.0])).collect();
    assert_eq!(values, [7.0, -0.5]);
    assert_eq!(force.eval(&[0.5, 0.25, 0.5], &[7.0, 3.0], &[0.5, 0.0]), -1.0);
}

#[test]
fn derivatives_by_a_constant_follow_also_in_an_exponent() {
    let by = |text, x: Dual64, k: Dual64| {
        let zero = Dual64::from(0.0);
        parse(text, false).unwrap().eval(zero, &[x, zero], &[zero; 2], &[k, zero]).eps
    };
    let found = by("x^k + sin(k*x)*acos(-1)", 1.5.into(), Dual64::new(2.5, 1.0));
    assert!((found - (1.5f64.powf(2.5) * 1.5f64.ln() + 1.5 * 3.75f64.cos() * std::f64::consts::PI)).abs() < 1e-12);
    assert_eq!(by("x^k", Dual64::new(-2.0, 1.0), 3.0.into()), 12.0);
}

#[test]
fn it_is_typeset_with_only_the_brackets_that_it_needs() {
    let expression = parse("((x'))^2/2 - (k*cos(θ)) + -(x - 1e-7)*3*sqrt(abs(zero))", false).unwrap();
    assert_eq!(expression.to_string(), "x'^2/2 - k*cos(θ) + -(x - 1e-7)*3*sqrt(abs(zero))");
    assert_eq!(
        expression.latex(),
        r"\frac{{\dot{x}}^{2}}{2} - k \, \cos\left(\theta\right) + \left(-\left(x - 1 \cdot {10}^{-7}\right) \cdot 3 \, \sqrt{\left|\text{zero}\right|}\right)"
    );
    assert_eq!(
        parse("zero/θ'^2", false).unwrap().mathml(),
        "<math><mfrac><mi>zero</mi><msup><mover accent=\"true\"><mi>θ</mi><mo>˙</mo></mover><mn>2</mn></msup></mfrac></math>"
    );
}

fn any_force() -> impl Strategy<Value = String> {
    "x|x'|θ|k|t|pi|2|0\\.3|1e-7|3e12".prop_recursive(5, 24, 2, |inner| {
        prop_oneof![
            (inner.clone(), "[-+*/^]", inner.clone()).prop_map(|(a, sign, b)| format!("({a}){sign}({b})")),
            ("-|sin|log|sqrt|abs|exp|sign", inner.clone()).prop_map(|(name, a)| format!("{name}({a})")),
            (inner.clone(), inner).prop_map(|(a, b)| format!("atan2({a}, {b})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
    #[test]
    fn printed_text_reads_back_and_binding_keeps_the_value(text in any_force()) {
        let Ok(expression) = parse(&text, true) else { return Ok(()) };
        prop_assert_eq!(&parse(&expression.to_string(), true).unwrap(), &expression);
        let (q, v) = ([0.7_f64, -0.4], [1.3, 0.0]);
        let (free, bound) = (expression.eval(0.9, &q, &v, &[4.0, 0.0]), expression.bind().eval(&[0.9], &q, &v));
        prop_assert!(free == bound || !bound.is_finite(), "{free} against {bound}");
        let (latex, mathml) = (expression.latex(), expression.mathml());
        prop_assert_eq!(latex.matches('{').count(), latex.matches('}').count());
        prop_assert_eq!(mathml.matches('<').count(), 2 * mathml.matches("</").count());
    }

    #[test]
    fn any_text_is_read_or_marked_inside_itself(text in "([-+*/^(),' xθk²0-9.e]|sin|atan2){0,12}") {
        match read(&text) {
            Ok(expression) => _ = expression.eval(&[], &[0.3, 0.4], &[0.5, 0.6]),
            Err(mistake) => prop_assert!(mistake.span.start <= mistake.span.end && mistake.span.end <= text.chars().count()),
        }
    }
}

#[test]
fn a_graphs_derivatives_are_those_of_dual_numbers() {
    for text in [
        "k*x^3*sin(θ)^2/(1 + x'^2) - sqrt(x^2 + k)*cos(k*θ)",
        "exp(-k*x)*ln(θ + x) + tanh(x*θ)*cosh(x) - sinh(θ)*tan(x)",
        "(x^2 + θ^2)^(k/3) + θ^x + abs(x - 2)^1.5 + atan2(x, k*θ)",
        "asin(x*θ) + acos(x/k) * atan(x' - x)",
    ] {
        let (expression, mut graph) = (parse(text, false).unwrap(), Graph::default());
        let given = [Leaf::Position(0), Leaf::Position(1), Leaf::Velocity(0), Leaf::Constant(0)];
        let constants = [graph.leaf(given[3]), Graph::ZERO];
        let whole = expression.build(&mut graph, 2, &constants);
        let at = [0.7, 0.4, -1.3, 2.5];
        for (i, &by) in given.iter().enumerate() {
            let first = graph.derivative(whole, by);
            let second = graph.derivative(first, by);
            let mut tape = Tape::new(&graph, &given, &[], &[whole, first, second]);
            tape.slots[..4].copy_from_slice(&at);
            tape.prepare();
            tape.run();
            let [x, theta, v, k] = std::array::from_fn(|j| Dual2_64::new(at[j], f64::from(i == j), 0.0));
            let exact = expression.eval(0.0.into(), &[x, theta], &[v, 0.0.into()], &[k, 0.0.into()]);
            for (order, exact) in [exact.re, exact.v1, exact.v2].into_iter().enumerate() {
                assert!((tape.output(order) - exact).abs() < 1e-12 * (1.0 + exact.abs()), "{text}, {order} by {by:?}");
            }
        }
    }
}

#[test]
fn a_name_from_a_model_file_is_never_markup() {
    assert_eq!(mathml_name("<img src=x>"), "<mi>imgsrcx</mi>");
}

#[test]
fn masses_are_constant_only_where_the_text_says_so() {
    let masses = |text| parse(text, false).unwrap().constant_masses(2);
    assert_eq!(masses("k*x'^2/2 + (θ'^2 - x*θ)*3"), Some(vec![4.0, 6.0]));
    for text in ["x'^2 + θ'^2*(1 + exp(-x^2))", "x'^2 + θ'^2 + x'*θ'", "x'^2 + θ'^2 + x*θ'", "x'^4 + θ'^2"] {
        assert_eq!(masses(text), None, "{text}");
    }
}
