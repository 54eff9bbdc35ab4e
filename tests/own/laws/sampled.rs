//! `law` and `network` on the noisy samples of a simulated system.

use noether_lab::{Model, Report, SymmetryKind, Verdict};
use serde_json::{Value, json};

use super::symmetries::{dipole, kinds};
use crate::{finished, near};

fn of(system: Value, form: &str) -> (Report, Model) {
    let run = finished(json!({"system": system, "model": {"form": form}}), None);
    (run.report(), Model::from_bytes(&run.saved().unwrap().to_bytes().unwrap()).unwrap())
}

#[test]
fn one_ellipse_gives_newtons_law_which_holds_away_from_it() {
    let (report, model) = of(json!({"name": "kepler"}), "law");
    assert_eq!(kinds(&report), [SymmetryKind::Rotation; 3]);
    assert_eq!(report.symmetries.iter().flatten().filter(|own| own.words.contains("does not test it")).count(), 2);
    let [gm] = &model.law().unwrap().values.constants[..] else { panic!("{:?}", model.law()) };
    near(gm.deviation, 0.0, 1e-5);
    near(Some(gm.value), 1.0, 4.0 * gm.deviation.unwrap());
    near(report.max_position_error, 0.0, 0.03);
    near(Some(model.acceleration(&[0.0, 0.0, 20.0], &[1.0; 3]).unwrap()[2]), -1.0 / 400.0, 1e-7);
    assert_eq!(report.assessment.unwrap().verdict, Verdict::Good);
}

#[test]
fn two_particles_give_their_double_well() {
    let (report, model) = of(json!({"name": "two_particle", "dimension": 2}), "law");
    assert_eq!(kinds(&report).len(), 3);
    // V = −r²/2 + r⁴/4 between the masses 1 and 0.8.
    for r in [0.2, 1.0, 4.0] {
        let (a, force) = (model.acceleration(&[r, 0.0, 0.0, 0.0], &[0.0; 4]).unwrap(), r - r * r * r);
        near(Some(a[0]), force, 1e-3 * r * r * r + 1e-4);
        near(Some(a[2]), -force / 0.8, 1e-3 * r * r * r + 1e-4);
    }
}

#[test]
fn a_typed_formulas_network_is_given_the_symmetry_that_was_found() {
    let (report, model) = of(dipole(), "network");
    assert_eq!(report.assessment.as_ref().unwrap().network.as_ref().unwrap().form, "quadratic");
    // A quarter turn about z.
    let own = model.acceleration(&[1.0, 0.2, 0.1], &[0.1, 0.05, 0.1]).unwrap();
    let turned = model.acceleration(&[-0.2, 1.0, 0.1], &[-0.05, 0.1, 0.1]).unwrap();
    near(Some(noether_lab::numeric::distance(&[-own[1], own[0], own[2]], &turned)), 0.0, 1e-9);
    near(report.max_position_error, 0.0, 0.02);
}
