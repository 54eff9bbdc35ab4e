//! The symmetries that are found: of recordings, and of typed formulas that declare none.

use noether_lab::{FoundSymmetry, Report, SymmetryKind};
use serde_json::{Value, json};

use super::{duffing, every, find, measured, simulate};
use crate::{finished, near};

pub fn kinds(report: &Report) -> Vec<SymmetryKind> {
    report.symmetries.as_ref().expect("symmetries should be sought").iter().map(|own| own.kind).collect()
}

pub fn first(report: &Report) -> &FoundSymmetry {
    &report.symmetries.as_ref().unwrap()[0]
}

fn rejected(report: &Report) -> String {
    let all = report.rejected_symmetries.iter().flatten();
    all.map(|own| format!("{}: {}. ", own.name, own.reason)).collect()
}

/// An orbit about (3, −1.5), with a drag.
fn orbit(drag: f64) -> String {
    let pull = |_, [x, y]: [f64; 2], [u, v]: [f64; 2]| {
        let cube = f64::hypot(x - 3.0, y + 1.5).powi(3);
        [-(x - 3.0) / cube - drag * u, -(y + 1.5) / cube - drag * v]
    };
    measured("t,x,y", &simulate(pull, [[4.0, -1.5], [0.0, 1.2]], every(0.08, 700)), 0.004, 1)
}

#[test]
fn an_orbit_turns_about_its_own_centre_and_friction_drains_the_charge() {
    for (drag, words) in [(0.0, "so the angular momentum about that point is conserved"), (0.004, "friction drains")] {
        let report = find(orbit(drag)).report;
        let own = first(&report);
        assert_eq!((kinds(&report), own.conserved), (vec![SymmetryKind::Rotation], drag == 0.0));
        assert!(own.words.contains("about (3.00, −1.50)") && own.words.contains(words), "{}", own.words);
        for (k, truth) in [3.0, -1.5].into_iter().enumerate() {
            let deviation = own.centre_deviations.as_ref().unwrap()[k];
            near(Some(deviation), 0.0, 0.003);
            near(Some(own.centre.as_ref().unwrap()[k]), truth, 4.0 * deviation);
            near(Some(own.matrix[k][0] * 3.0 - own.matrix[k][1] * 1.5 + own.offset[k]), 0.0, 0.01);
        }
        assert!(rejected(&report).starts_with("Translation along any direction: no such momentum"));
    }
}

#[test]
fn a_trough_slides_along_itself() {
    let pull = |_, [x, y]: [f64; 2], _| {
        let across = 0.6 * x + 0.8 * y;
        [0.6, 0.8].map(|share| -share * (across + across.powi(3)))
    };
    let rows = simulate(pull, [[0.6, 0.8], [0.08, -0.06]], every(0.05, 700));
    let report = find(measured("t,x,y", &rows, 0.004, 1)).report;
    assert_eq!(kinds(&report), [SymmetryKind::Translation]);
    let direction = first(&report).direction.as_ref().unwrap();
    near(Some(0.6 * direction[0] + 0.8 * direction[1]), 0.0, 0.005);
}

#[test]
fn a_system_without_a_symmetry_has_none_even_if_it_nearly_does() {
    let pull = |_, [x, y]: [f64; 2], _| [x, 1.02 * y].map(|own| -own * (1.0 + 0.3 * (x * x + y * y)));
    let nearly = measured("t,x,y", &simulate(pull, [[1.0, 0.0], [0.0, 0.6]], every(0.06, 900)), 0.003, 1);
    for (table, tried) in [(nearly, "Rotation about any centre"), (measured("t,x", &duffing(), 0.003, 1), "")] {
        let report = find(table).report;
        assert!(kinds(&report).is_empty() && rejected(&report).contains(tried), "{}", rejected(&report));
    }
}

pub fn dipole() -> Value {
    let lagrangian = "(x'^2 + y'^2 + z'^2)/2 + 2*(x*y' - y*x')/(x^2 + y^2 + z^2)^1.5";
    json!({"name": "formula", "coordinates": ["x", "y", "z"], "lagrangian": lagrangian, "q": [1, 0, 0.1], "v": [0.1, 0.1, 0.1]})
}

fn exact(system: &Value) -> Report {
    finished(json!({"system": system, "model": {"form": "exact"}, "rollout": {"t_end": 3, "dt": 0.002}}), None).report()
}

/// A charge's text at the start and at the end, by Python, which shares no code with the crate.
fn at_both_ends(system: &Value, report: &Report, charge: &str) -> [f64; 2] {
    let program = format!(
        "from math import *\nnames = {}\nprint([eval({:?}, globals(), dict(zip(names + [n + '_' for n in names], q + v))) for q, v in {}])",
        system["coordinates"],
        charge.replace('\'', "_").replace('^', "**"),
        json!([[system["q"], system["v"]], [report.final_q, report.final_v]]),
    );
    let python = std::env::var("NOETHER_PYTHON").unwrap_or("python3".into());
    let output = std::process::Command::new(python).args(["-c", &program]).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{charge} is no formula"))
}

#[test]
fn a_typed_formula_needs_no_declaration_and_its_charges_are_constant_as_written() {
    use SymmetryKind::{Rotation, Shift, Translation};
    let typed = |names: &str, lagrangian: &str, q: &[f64], v: &[f64]| {
        let coordinates: Vec<&str> = names.split(' ').collect();
        json!({"name": "formula", "coordinates": coordinates, "lagrangian": lagrangian, "q": q, "v": v})
    };
    let top = "(theta'^2 + sin(theta)^2*phi'^2)/2 + 0.3*(psi' + phi'*cos(theta))^2 - cos(theta)";
    let field = "(x'^2 + y'^2)/2 + 1.5*x*y'";
    let pair = "a'^2/2 + b'^2 - (a - b)^4";
    for (system, expected) in [
        (dipole(), &[Rotation][..]),
        (typed("theta phi psi", top, &[0.8, 0.0, 0.0], &[0.1, 0.3, 5.0]), &[Shift, Shift]),
        (typed("x y", field, &[1.0, 0.4], &[0.3, 0.5]), &[Rotation, Translation, Translation]),
        (typed("x y", "(x'^2 + y'^2)/2 + 1/sqrt((x - 2)^2 + (y - 1)^2)", &[3.0, 1.0], &[0.1, 0.9]), &[Rotation]),
        (typed("x y", "(x'^2 + y'^2)/2 - exp(-20*((x - 1)^2 + y^2))", &[-3.0, 0.1], &[1.0, 0.0]), &[Rotation]),
        (typed("x", "x'^2/2", &[0.0], &[1.0]), &[Shift]),
        (typed("a b", pair, &[1.0, 0.0], &[0.3, 0.1]), &[Shift]),
        (typed("x y", "(x'^2 + y'^2 - x^2 - y^2)/2 - x^2*y + y^3/3", &[0.1, 0.1], &[0.3, 0.1]), &[]),
    ] {
        let report = exact(&system);
        assert_eq!(kinds(&report), expected, "{system}");
        for own in report.symmetries.iter().flatten() {
            let [before, after] = at_both_ends(&system, &report, &own.charge);
            assert!(before.abs() > 0.01 && (after - before).abs() < 1e-7, "{}: {before}, {after}", own.charge);
            near(own.drift, 0.0, 1e-7);
        }
    }
    assert_eq!(first(&exact(&dipole())).direction, Some(vec![0.0, 0.0, 1.0]));
}

#[test]
fn a_force_can_drain_a_charge_or_break_its_symmetry() {
    let under = |forces: Value| {
        let lagrangian = "(x'^2 + y'^2)/2 - (x^2 + y^2)^2";
        exact(&json!({"name": "formula", "coordinates": ["x", "y"], "lagrangian": lagrangian, "forces": forces}))
    };
    let (even, uneven) = (under(json!({"x": "-0.1*x'", "y": "-0.1*y'"})), under(json!({"x": "-0.1*x'"})));
    assert!(!first(&even).conserved && first(&even).words.contains("friction drains"));
    assert!(kinds(&uneven).is_empty() && rejected(&uneven).contains("the forces break it"));
    assert!(first(&under(json!({"x": "y'", "y": "-x'"}))).words.contains("the forces change"));
}
