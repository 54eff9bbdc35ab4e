//! The form `network`: its kinds, forces, masses and symmetries, and when `auto` takes it.

use noether_lab::{FittedNetwork, Model, SymmetryKind, Verdict};
use serde_json::json;

use super::symmetries::{first, kinds};
use super::{Fitted, every, find, fit, measured, simulate};
use crate::near;

fn network(table: impl AsRef<[u8]>) -> Fitted {
    fit(json!({"form": "network"}), table)
}

impl Fitted {
    #[track_caller]
    fn network(&self) -> &FittedNetwork {
        self.assessment.network.as_ref().expect("a network should win")
    }

    /// Fails unless the constants beside the network are these, within four deviations and `share`.
    #[track_caller]
    fn has_beside(&self, truths: &[f64], share: f64) {
        let all = &self.network().constants;
        assert_eq!(all.len(), truths.len(), "{all:?}");
        for (own, truth) in all.iter().zip(truths) {
            near(Some(own.value), *truth, f64::min(share * truth, 4.0 * own.deviation.unwrap()));
        }
    }
}

/// The force of a bowl with three bumps.
fn bumps(x: f64) -> f64 {
    let all = [[-0.7, 0.25, 0.3], [0.1, -0.2, 0.27], [0.8, 0.22, 0.35]];
    let push =
        |[at, height, width]: [f64; 3]| height * (x - at) / width.powi(2) * (-((x - at) / width).powi(2) / 2.0).exp();
    all.map(push).iter().sum::<f64>() - x
}

#[test]
fn where_no_family_holds_the_potential_a_network_wins_and_finds_the_friction() {
    // It loses too little energy to be caught behind a bump, where no prediction could tell which.
    let rows = simulate(|_, [x], [v]| [bumps(x) - 0.01 * v], [[1.8], [0.0]], every(0.04, 1500));
    let found = find(measured("t,x", &rows, 0.004, 1));
    near(found.report.holdout_error, 0.0, 0.03);
    assert_eq!((found.assessment.verdict, &found.network().terms), (Verdict::Good, &vec!["linear drag on x".into()]));
    assert!(found.assessment.law.is_none() && found.assessment.alternatives[0].formula.is_some());
    found.has_beside(&[0.01], 0.02);
}

#[test]
fn a_network_takes_a_recorded_input_and_a_typed_force() {
    // It fades, so that the held-out rows stay where the network has been.
    let drive = |t: f64| ((1.3 * t).sin() + 0.7 * (0.47 * t).cos()) * (1.5 - t / 48.0);
    let rows = simulate(|t, [x], [v]| [bumps(x) - 0.4 * v + 0.6 * drive(t)], [[0.0], [0.0]], every(0.04, 1200));
    let lines = measured("t,x", &rows, 0.003, 1);
    let inputs = ["force".into()].into_iter().chain(rows.iter().map(|row| drive(row.0).to_string()));
    let table: String = lines.lines().zip(inputs).map(|(line, input)| format!("{line},{input}\n")).collect();
    let typed = fit(json!({"form": "network", "forces": {"x": "-c*x' + g*force"}}), &table);
    typed.has_beside(&[0.4, 0.6], 0.02);
    near(network(table).report.holdout_error, 0.0, 0.02);
}

#[test]
fn a_found_rotation_is_built_into_the_layer_about_its_centre() {
    let pull = |_, [x, y]: [f64; 2], _| {
        let r = f64::hypot(x - 2.0, y + 1.0);
        [x - 2.0, y + 1.0].map(|own| -(r + 0.4 * (4.0 * r).sin()) * own / r)
    };
    let table = measured("t,x,y", &simulate(pull, [[3.3, -1.0], [0.0, 0.7]], every(0.05, 900)), 0.003, 1);
    let run = crate::finished(json!({"model": {"form": "network"}}), Some(table.as_bytes()));
    let (report, model) = (run.report(), Model::from_bytes(&run.saved().unwrap().to_bytes().unwrap()).unwrap());
    assert_eq!(kinds(&report), [SymmetryKind::Rotation]);
    near(report.holdout_error, 0.0, 0.02);
    let centre = first(&report).centre.clone().unwrap();
    near(Some(f64::hypot(centre[0] - 2.0, centre[1] + 1.0)), 0.0, 0.003);
    // Far from all training rows, too, the force points at that centre.
    let a = model.acceleration(&[centre[0] + 3.0, centre[1] + 4.0], &[0.0, 0.0]).unwrap();
    near(Some((4.0 * a[0] - 3.0 * a[1]) / a[0].hypot(a[1])), 0.0, 1e-6);
}

#[test]
fn a_slight_bar_breaks_the_rotation() {
    let pull = |_, [x, y]: [f64; 2], _| [x, 1.04 * y].map(|own| -own / (0.1 + x * x + 1.04 * y * y));
    let found = network(measured("t,x,y", &simulate(pull, [[1.0, 0.0], [0.0, 0.6]], every(0.05, 900)), 0.005, 1));
    assert!(kinds(&found.report).is_empty());
    assert!(found.report.rejected_symmetries.unwrap()[0].reason.contains("a network that keeps it makes"));
}

#[test]
fn the_masses_of_three_bodies_on_a_line_are_learned() {
    let pull = |_, [a, b, c]: [f64; 3], _| {
        let [left, right] = [b - a - 1.0, c - b - 1.0].map(|d| d + 2.0 * d.powi(3));
        [left, (right - left) / 1.5, -right / 0.7]
    };
    let rows = simulate(pull, [[0.0, 1.4, 2.2], [0.0, 0.03, 0.0]], every(0.05, 700));
    let found = network(measured("t,x1,x2,x3", &rows, 0.001, 1));
    found.has_beside(&[1.5, 0.7], 0.01);
    assert_eq!((kinds(&found.report).len(), found.network().form.as_str()), (1, "mechanical"));
}

#[test]
fn a_magnetic_field_gets_the_magnetic_form() {
    let pull = |_, [x, y]: [f64; 2], [u, v]: [f64; 2]| [1.5 * v - 2.0 * x, -1.5 * u - 2.0 * y];
    let found = network(measured("t,x,y", &simulate(pull, [[1.0, 0.0], [0.3, 0.9]], every(0.05, 600)), 0.003, 1));
    assert_eq!((found.network().form.as_str(), &found.network().terms), ("magnetic", &Vec::new()));
    near(found.report.holdout_error, 0.0, 0.02);
}

#[test]
fn a_networks_file_of_version_3_opens() {
    let model = Model::from_bytes(&std::fs::read("tests/fixtures/network-3.safetensors").unwrap()).unwrap();
    // It was fitted to `spring.csv`, which rests at 0.5 and has the period 2 and the drag 0.1.
    let [rest, moving] = [0.0, 2.0].map(|v| model.acceleration(&[0.6], &[v]).unwrap()[0]);
    near(Some(rest), -0.1 * 9.8721, 0.005);
    near(Some(moving - rest), -0.2, 0.001);
}
