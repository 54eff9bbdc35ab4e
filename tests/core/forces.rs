//! Drives, drag and dry friction, against exact solutions.

use std::f64::consts::PI;

use noether_lab::experiment::{Experiment, Outcome, Report, SystemSpec};
use noether_lab::integrate::{Integrator, Path, Stepping};
use noether_lab::mechanics::{Dynamics, Force, Moment};
use noether_lab::numeric::Precision;
use noether_lab::symmetry::Symmetry;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{experiment, finished, report};

const OSCILLATOR: &str = "x'^2/2 - x^2/2";

fn on_a_line(lagrangian: &str, force: &str, [q, v]: [f64; 2]) -> Value {
    json!({"name": "formula", "coordinates": ["x"], "lagrangian": lagrangian, "forces": {"x": force}, "q": [q], "v": [v]})
}

fn exactly(system: Value, rollout: Value) -> Report {
    report(json!({"system": system, "model": {"form": "exact"}, "rollout": rollout}))
}

/// By RK4, by the variational integrator, and as a true path.
fn paths(system: Value, dt: f64) -> [Path; 3] {
    let spec = SystemSpec::from_value(system).unwrap();
    let system = spec.true_system().unwrap();
    let [rk4, variational] = [Integrator::Rk4, Integrator::Variational].map(|integrator| {
        Path::of(system.dynamics(), system.start(), Stepping { integrator, precision: Precision::F64, dt })
    });
    [rk4, variational, Path::accurate(system.dynamics(), system.start(), dt)]
}

#[track_caller]
fn close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

const DRIVEN: &str = "-0.4*x' + 0.7*cos(2*t)";

/// x and x' of the oscillator under that force, from rest at 1.
fn driven(t: f64) -> [f64; 2] {
    let (a, b, w) = (0.7 * -3.0 / 9.64, 0.7 * 0.8 / 9.64, 0.96_f64.sqrt());
    let (c, d) = (1.0 - a, (0.2 * (1.0 - a) - 2.0 * b) / w);
    let ((sin, cos), (s, k), decay) = ((2.0 * t).sin_cos(), (w * t).sin_cos(), (-0.2 * t).exp());
    let free = decay * (c * k + d * s);
    [a * cos + b * sin + free, 2.0 * (b * cos - a * sin) - 0.2 * free + decay * w * (d * k - c * s)]
}

#[test]
fn both_integrators_keep_order_four_under_a_drive() {
    let errors = |dt: f64| {
        paths(on_a_line(OSCILLATOR, DRIVEN, [1.0, 0.0]), dt)
            .map(|mut path| path.advance_to(5.0).unwrap().q[0] - driven(5.0)[0])
    };
    let (coarse, fine) = (errors(0.02), errors(0.01));
    (0..2).for_each(|i| close((coarse[i] / fine[i]).log2(), 4.0, 0.1));
    let [.., mut accurate] = paths(on_a_line(OSCILLATOR, DRIVEN, [1.0, 0.0]), 1.0);
    close(accurate.advance(5).unwrap().q[0], driven(5.0)[0], 1e-7);
}

#[test]
fn a_path_starts_and_is_sampled_at_any_times() {
    for path in paths(on_a_line(OSCILLATOR, DRIVEN, driven(1.3)), 0.01) {
        let mut path = path.starting_at(1.3);
        for t in [1.3, 1.3001, 2.0, 2.017, 9.5, 7.0] {
            close(path.advance_to(t).unwrap().q[0], driven(t)[0], 1e-8);
            assert_eq!(path.time(), t);
        }
        assert!(path.advance_to(f64::INFINITY).is_err());
    }
}

#[test]
fn the_work_is_the_change_of_energy() {
    let system = on_a_line(OSCILLATOR, DRIVEN, [1.0, 0.0]);
    let run =
        finished(experiment(json!({"system": system, "model": {"form": "exact"}, "rollout": {"t_end": 10}})), None);
    let (report, trace) = (run.report(), run.rollout().unwrap().trace());
    let gained = |t: f64| driven(t).iter().map(|x| 0.5 * x * x).sum::<f64>() - 0.5;
    close(report.work.unwrap(), gained(10.0), 1e-8);
    assert!(report.max_energy_balance.unwrap() < 1e-7 && report.max_de_true.unwrap() > 0.1);
    let balance = trace.balance_true.unwrap();
    for (i, &t) in trace.t.iter().enumerate() {
        close(balance.work[i], gained(t), 1e-8);
        close(balance.energy[i], gained(t), 1e-8);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
    /// Each swing lasts π and loses 2f, until the spring is weaker than f.
    #[test]
    fn a_coulomb_oscillator_stops_where_it_must_and_stays(friction in 0.05..1.2_f64) {
        let (mut end, mut swings) = (1.0_f64, 0.0);
        while end.abs() > friction {
            (end, swings) = (2.0 * friction * end.signum() - end, swings + 1.0);
        }
        for mut path in paths(on_a_line(OSCILLATOR, &format!("-{friction}*sign(x')"), [1.0, 0.0]), 0.01) {
            let rest = path.advance_to(swings * PI + 0.02).unwrap().clone();
            close(rest.q[0], end, 1e-8);
            prop_assert_eq!(rest.v[0], 0.0);
            prop_assert_eq!(path.advance(300), Ok(&rest));
        }
    }
}

#[test]
fn friction_takes_the_energy_in_both_precisions() {
    for (integrator, precision) in [("rk4", "f64"), ("rk4", "f32"), ("variational", "f32")] {
        let system = on_a_line(OSCILLATOR, "-0.15*sign(x')", [1.0, 0.0]);
        let report = exactly(system, json!({"integrator": integrator, "precision": precision}));
        assert_eq!((report.outcome, report.final_v), (Outcome::Completed, Some(vec![0.0])));
        close(report.work.unwrap(), 0.5 * 0.01 - 0.5, 5e-5);
        assert!(report.max_energy_balance.unwrap() < 1e-3);
    }
}

#[test]
fn a_block_rests_until_the_push_passes_the_threshold() {
    for mut path in paths(on_a_line("x'^2", "0.3*t - 0.7*sign(x')", [0.0, 0.0]), 0.01) {
        let rest = path.advance_to(2.33).unwrap();
        assert_eq!((rest.q[0], rest.v[0]), (0.0, 0.0));
        close(path.advance_to(5.0).unwrap().q[0], 0.3 / 12.0 * (5.0_f64 - 7.0 / 3.0).powi(3), 1e-9);
    }
}

#[test]
fn a_belt_carries_a_block_until_the_spring_pulls_it_off() {
    for mut path in paths(on_a_line(OSCILLATOR, "-sign(x' - 0.3)", [0.0, 0.3]), 0.01) {
        close(path.advance_to(3.0).unwrap().q[0], 0.9, 1e-12);
        close(path.advance_to(6.0).unwrap().q[0], 1.0 + 0.3 * (6.0_f64 - 1.0 / 0.3).sin(), 1e-8);
    }
    let sticking_and_slipping = on_a_line(OSCILLATOR, "-sign(x' - 0.3)*(1 - 0.3*tanh(abs(x' - 0.3)))", [0.0, 0.0]);
    assert!(exactly(sticking_and_slipping, json!({})).max_energy_balance.unwrap() < 2e-3);
}

#[test]
fn two_blocks_that_rub_end_with_their_common_velocity() {
    let system = json!({"name": "formula", "coordinates": ["x", "y"], "lagrangian": "x'^2/2 + 3*y'^2/2",
        "forces": {"x": "-0.6*sign(x' - y')", "y": "-0.6*sign(y' - x')"}, "q": [0, 0], "v": [1, 0]});
    for mut path in paths(system, 0.03) {
        let end = path.advance_to(10.0).unwrap();
        end.v.iter().for_each(|&v| close(v, 0.25, 1e-12));
        close(end.q[0] - end.q[1], 0.625, 1e-10);
    }
}

#[test]
fn two_blocks_that_stick_carry_a_load_as_one() {
    let swing = 2f64.sqrt().cos();
    for (load, q, end) in
        [("-a^2/2", [1, 0], swing), ("-b^2/2", [1, 1], swing), ("+0.5*b", [0, 0], 0.5), ("+1.5*a", [0, 0], 1.5)]
    {
        for reaction in ["-sign(b' - a')", "sign(a' - b')", "sign(2*a' - 2*b')"] {
            let system = json!({"name": "formula", "coordinates": ["a", "b"], "q": q, "v": [0, 0],
                "lagrangian": format!("a'^2/2 + b'^2/2 {load}"), "forces": {"a": "sign(b' - a')", "b": reaction}});
            for mut path in paths(system, 0.01) {
                let state = path.advance_to(2.0).unwrap();
                close(state.q[0], end, 1e-6);
                close(state.v[0], state.v[1], 1e-12);
            }
        }
    }
}

#[test]
fn signs_that_only_look_alike_stay_apart_and_a_lopsided_one_comes_to_rest() {
    for mut path in paths(on_a_line("x'^2/2", "sign(x' + 1 - 2*exp(-(t - 50)^2)) - sign(x' + 1)", [0.0, 0.0]), 0.01) {
        assert!(path.advance_to(60.0).unwrap().q[0] < -1.0);
    }
    for mut path in paths(on_a_line("x'^2/2", "1.2 - sign(x') - 0.5*abs(sign(x'))", [0.0, 1.0]), 0.01) {
        let rest = path.advance_to(6.0).unwrap();
        close(rest.q[0], 1.0 / 0.6, 1e-9);
        assert_eq!(rest.v, [0.0]);
    }
}

#[test]
fn a_pulse_is_awaited_and_one_that_is_missed_or_too_short_is_warned_of() {
    let pulse = on_a_line(OSCILLATOR, "exp(-((t - 10)/0.1)^2)", [0.0, 0.0]);
    let awaited = exactly(pulse.clone(), json!({"t_end": 15}));
    // The energy is half the square of the pulse's spectrum at ω = 1.
    close(awaited.work.unwrap(), 0.005 * PI * (-0.005_f64).exp(), 1e-8);
    assert_eq!(
        awaited.warnings.iter().filter(|warning| warning.contains("breaks") || warning.contains("rollout.")).count(),
        0
    );
    assert!(exactly(pulse, json!({})).warnings.concat().contains("did no work"));
    let kick = on_a_line("x'^2/2", "250*(sign(t - 1.002) - sign(t - 1.004))", [0.0, 0.0]);
    assert!(exactly(kick, json!({"t_end": 2})).warnings.concat().contains("shorten rollout.dt"));
}

#[test]
fn a_double_pendulum_with_dry_joints_comes_to_rest_by_every_integrator() {
    let system = json!({"name": "formula", "coordinates": ["a", "b"], "q": [1, 0.5], "v": [0, 0],
        "lagrangian": "a'^2 + b'^2/2 + a'*b'*cos(a - b) + 2*cos(a) + cos(b)",
        "forces": {"a": "-0.2*sign(a') + 0.1*sign(b' - a')", "b": "-0.1*sign(b' - a')"}});
    let ends = paths(system, 0.01).map(|mut path| {
        let rest = path.advance_to(40.0).unwrap().clone();
        assert_eq!(rest.v, [0.0; 2]);
        assert_eq!(path.advance(100), Ok(&rest));
        rest.q
    });
    ends.iter().for_each(|q| (0..2).for_each(|i| close(q[i], ends[2][i], 1e-6)));
}

#[test]
fn drives_that_jump_or_set_in_gently_are_followed_from_rest() {
    for (force, t, position) in
        [("sign(sin(t))", 2.0 * PI, PI * PI), ("t^5", 2.0, 128.0 / 42.0), ("1 + sign(t - 1)", 3.0, 4.0)]
    {
        for mut path in paths(on_a_line("x'^2/2", force, [0.0, 0.0]), 0.01) {
            close(path.advance_to(t).unwrap().q[0], position, 1e-7);
        }
    }
}

#[test]
fn a_relay_that_rings_down_does_not_hang() {
    let report = exactly(on_a_line("x'^2/2", "-sign(x) - 2*x'", [1.0, 0.0]), json!({"t_end": 20}));
    assert_eq!(report.outcome, Outcome::Completed);
    close(report.final_q.unwrap()[0], 0.0, 1e-3);
}

struct Motor;

impl Force for Motor {
    fn add(&mut self, at: Moment, _: &[f64], force: &mut [f64]) {
        force[0] += 2.0 * at.u[0];
    }
}

#[test]
fn a_force_reads_its_input() {
    let spec = SystemSpec::from_value(on_a_line("x'^2/2", "0", [0.0, 0.0])).unwrap();
    let dynamics = Dynamics::new(spec.true_system().unwrap().lagrangian())
        .with_force(Motor)
        .with_input(1, Box::new(|t, u| u[0] = t));
    close(
        Path::of(dynamics, spec.true_system().unwrap().start(), Stepping::reference(0.1)).advance(30).unwrap().q[0],
        9.0,
        1e-12,
    );
}

#[test]
fn a_mistake_names_its_force_and_its_place() {
    for (forces, expected) in [
        (json!({"x": "-c*x'"}), "system.forces.x: at character 2: \"c\" is neither"),
        (json!({"x": ""}), "system.forces.x: at character 1: the force is empty"),
        (json!({"x": "-x'/abs(x')"}), "system.forces.x: the force is infinite or undefined at the start"),
        (json!({"y": "1"}), "system.forces.y: a force acts on a coordinate; name one of x"),
        (
            json!({"x": (0..49).map(|i| format!("sign(x' - {i})+")).collect::<String>() + "1"}),
            "system.forces: they may use sign at most 48 times",
        ),
    ] {
        let system = json!({"name": "formula", "coordinates": ["x"], "lagrangian": OSCILLATOR, "forces": forces});
        let message = Experiment::from_value(json!({"system": system})).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn without_forces_nothing_speaks_of_them() {
    let report = exactly(json!({"name": "formula", "preset": "pendulum", "forces": {}}), json!({"t_end": 1}));
    let text = serde_json::to_string(&report).unwrap();
    assert!(["forces", "work", "balance"].iter().all(|word| !text.contains(word)), "{text}");
}

#[test]
fn the_default_step_follows_drives_and_friction_but_not_a_jump() {
    for (force, dt) in [
        ("sin(1000*t)", 1e-5),
        ("sign(sin(100*t))", 1e-4),
        ("-1000*x'", 1e-5),
        ("-1e4*sign(x')", 1e-4),
        ("-0.1*sign(x')", 0.01),
    ] {
        assert_eq!(experiment(json!({"system": on_a_line(OSCILLATOR, force, [1.0, 0.0])})).rollout.dt, dt, "{force}");
    }
}

#[test]
fn forces_count_in_the_symmetries_and_in_what_can_be_learned() {
    for (x, y, rotation, translation, is_drag) in [
        ("-0.1*x'", "-0.1*y'", true, true, true),
        ("-0.1*x'", "-0.2*y'", false, true, false),
        ("-0.1*sign(x')", "-0.1*sign(y')", false, true, false),
        ("-x'*sqrt(x'^2 + y'^2)", "-y'*sqrt(x'^2 + y'^2)", true, true, false),
        ("sin(t)", "0", false, false, false),
        ("-x", "-y", true, false, false),
    ] {
        let spec =
            SystemSpec::from_value(json!({"name": "formula", "coordinates": ["x", "y"], "vectors": [["x", "y"]],
            "lagrangian": "(x'^2 + y'^2)/2", "forces": {"x": x, "y": y}}));
        let spec = spec.unwrap();
        let has =
            [Symmetry::Rotation, Symmetry::Translation].map(|one| spec.true_system().unwrap().lacks(one).is_none());
        assert_eq!(
            (has, spec.true_system().unwrap().unlearned_forces(true).is_none()),
            ([rotation, translation], is_drag),
            "{x}"
        );
        assert_eq!(spec.true_system().unwrap().unlearned_forces(false).unwrap().contains("model.drag"), is_drag, "{x}");
    }
}

#[test]
fn a_linear_drag_is_learned_and_other_forces_are_warned_of() {
    let learn = |force: &str, steps: u32| {
        let run = json!({"system": on_a_line("x'^2 - x^2", force, [1.0, 0.0]), "training": {"steps": steps},
            "model": {"form": "mechanical", "drag": true, "width": 8}});
        finished(experiment(run), None)
    };
    let warns = |report: &Report| report.warnings.iter().any(|warning| warning.contains("Do not trust"));
    let run = learn("-0.2*x'", 40);
    let (report, model, trace) = (run.report(), run.model().unwrap(), run.rollout().unwrap().trace());
    close(model.weights[model.architecture.drag_range()][0].into(), 0.1, 1e-3);
    assert!(report.max_position_error.unwrap() < 0.01 && !warns(&report), "{report:?}");
    let own = trace.balance_nn.unwrap();
    own.energy.iter().zip(&own.work).for_each(|(energy, work)| close(*energy, *work, 1e-7 * own.scale));
    close(own.work.last().unwrap() / own.scale, report.work.unwrap() / trace.balance_true.unwrap().scale, 0.1);
    assert!(warns(&learn(DRIVEN, 1).report()));
}
