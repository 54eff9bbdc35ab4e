//! Paths and their derivatives against exact solutions, which dual numbers differentiate.

use num_dual::{Dual64, DualNum};
use proptest::prelude::*;

use super::flow::{Course, Flow};
use super::{Equations, Sides, Wanted};
use crate::expression::{Expression, Graph, Id, Leaf};

/// The position at `end` and its derivatives by the start and by the constants, and the work that this took.
fn follow([lagrangian, force]: [&str; 2], [x, v, a, b]: [f64; 4], end: f64, tolerance: f64) -> (Vec<f64>, u64) {
    let (mut graph, mut law, mut names) = (Graph::default(), Sides::zero(1), Vec::new());
    let constants: Vec<Id> = (0..2).map(|i| graph.leaf(Leaf::Constant(i))).collect();
    for (on, text) in [(None, lagrangian), (Some(0), force)] {
        let expression = Expression::open(text, [&["x".into()], &[]], on.is_some(), &mut names).unwrap();
        law.add(&mut graph, on, &expression, &constants);
    }
    let mut equations = Equations::new(graph, &law, &[], [0, 2, 2], Wanted::Paths);
    equations.set(&[a, b]);
    let (mut flow, course) =
        (Flow::new(&mut equations, 0.01), Course { inputs: &[], tolerances: vec![tolerance; 2], most_steps: 100_000 });
    flow.start(&course, 0.0, &[x, v]);
    // It goes on past the time that is wanted, so that the interpolation is tested too.
    while flow.reached < end {
        assert!(flow.advance(&course, end + 1.0));
    }
    let mut row = vec![0.0; flow.width];
    flow.interpolate(0, end, &mut row);
    (row, flow.work)
}

fn differentiated(exact: impl Fn([Dual64; 4]) -> Dual64, at: [f64; 4]) -> Vec<f64> {
    let by = |k: usize| exact(std::array::from_fn(|i| Dual64::new(at[i], f64::from(i == k))));
    [by(0).re].into_iter().chain((0..4).map(|k| by(k).eps)).collect()
}

fn damped([x, v, k, c]: [Dual64; 4], t: f64) -> Dual64 {
    let w = (k - c * c / 4.0).sqrt();
    (-c * t / 2.0).exp() * (x * (w * t).cos() + (v + c * x / 2.0) / w * (w * t).sin())
}

/// Each half swing is about a centre that the friction moves, and the last one ends where it holds.
fn rubbing([mut x, v, k, f]: [Dual64; 4], t: f64) -> Dual64 {
    let (w, mut v, mut left, mut direction) = (k.sqrt(), v, Dual64::from(t), v.re.signum());
    loop {
        let centre = -f / k * direction;
        let at = |t: Dual64| centre + (x - centre) * (w * t).cos() + v / w * (w * t).sin();
        let turn = (v * direction / w).atan2((x - centre) * direction) / w;
        let turn = if v.re == 0.0 { w.recip() * std::f64::consts::PI } else { turn };
        if turn.re > left.re {
            return at(left);
        }
        (x, v, left, direction) = (at(turn), 0.0.into(), left - turn, -direction);
        if (k * x).re.abs() <= f.re {
            return x;
        }
    }
}

const DAMPED: [&str; 2] = ["x'^2/2 - k*x^2/2", "-c*x'"];

fn agree(found: &[f64], exact: &[f64]) -> bool {
    found.iter().zip(exact).all(|(found, exact)| (found - exact).abs() < 1e-6 * (1.0 + exact.abs()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

    #[test]
    fn a_damped_spring_has_its_exact_derivatives(at in [-2.0..2.0, -2.0..2.0, 1.0..9.0, 0.0..1.0], t in 0.1..20.0) {
        let (found, exact) = (follow(DAMPED, at, t, 1e-11).0, differentiated(|own| damped(own, t), at));
        prop_assert!(agree(&found, &exact), "{found:?} is not {exact:?}");
    }

    #[test]
    fn dry_friction_has_them_through_every_turn_and_at_rest(at in [-2.0..2.0, 0.1..2.0, 1.0..9.0, 0.1..1.0], t in 0.1..20.0) {
        let found = follow([DAMPED[0], "-f*sign(x')"], at, t, 1e-11).0;
        let exact = differentiated(|own| rubbing(own, t), at);
        prop_assert!(agree(&found, &exact), "{found:?} is not {exact:?}");
    }
}

#[test]
fn the_error_falls_with_the_fifth_power_of_the_work() {
    let at = [1.0, 0.5, 4.0, 0.01];
    let [(rough, little), (fine, much)] = [1e-6, 1e-11].map(|tolerance| {
        let misses = (0..20)
            .map(|i| 30.0 + 0.3 * f64::from(i))
            .map(|t| follow(DAMPED, at, t, tolerance).0[0] - damped(at.map(Into::into), t).re);
        (crate::statistics::rms(misses), follow(DAMPED, at, 30.0, tolerance).1 as f64)
    });
    let order = (rough / fine).ln() / (much / little).ln();
    assert!((4.6..5.4).contains(&order), "{order}");
}
