//! With any weights, a layer makes the Lagrangian invariant and the acceleration equivariant.

use noether_lab::mechanics::State;
use noether_lab::numeric::Precision;
use noether_lab::numeric::random::{Purpose, Stream};
use noether_lab::symmetry::{Space, Symmetry};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::support::{acceleration, experiment, random_model, relative, scattered, slopes};

/// A random element of the group, as it acts on a position (`order` 0), a velocity (1) or an acceleration (2).
fn transform(group: Symmetry, space: &Space, seed: u32, order: u32, x: &[f64]) -> Vec<f64> {
    let (mut x, mut stream, dimension) = (x.to_vec(), Stream::new(seed, Purpose::Test, 9), space.dimension());
    match group {
        Symmetry::Rotation | Symmetry::Lorentz => {
            for (j, k) in (0..dimension).flat_map(|j| (j + 1..dimension).map(move |k| (j, k))) {
                let (angle, boost) = (stream.normal(), space.metric(j) < 0.0);
                let (c, s) =
                    if boost { ((0.3 * angle).cosh(), (0.3 * angle).sinh()) } else { (angle.cos(), angle.sin()) };
                for body in &space.bodies {
                    let (a, b) = (x[body[j]], x[body[k]]);
                    (x[body[j]], x[body[k]]) = (c * a - space.metric(j) * s * b, s * a + c * b);
                }
            }
        }
        Symmetry::Reflection => space.bodies.iter().for_each(|body| x[body[0]] = -x[body[0]]),
        Symmetry::Translation | Symmetry::Galilean if order <= u32::from(group == Symmetry::Galilean) => {
            let offset: Vec<f64> = (0..dimension).map(|_| stream.normal()).collect();
            space.bodies.iter().for_each(|body| body.iter().zip(&offset).for_each(|(&i, offset)| x[i] += offset));
        }
        Symmetry::Shift if order == 0 => x.iter_mut().for_each(|x| *x += 0.5 + f64::from(seed % 3)),
        Symmetry::Permutation => x.rotate_left(dimension),
        _ => {}
    }
    x
}

/// How far the Lagrangian is from invariant, and the acceleration from equivariant.
fn violations(system: &Value, method: &str, model: Value, group: Symmetry, seed: u32) -> [f64; 2] {
    let experiment = experiment(json!({"system": system, "model": model, "training": {"method": method}}));
    let (space, state) = (experiment.system.space(), &scattered(&experiment, seed, 1)[0]);
    let mut lagrangian = random_model(&experiment, seed).lagrangian(Precision::F64);
    let moved =
        State { q: transform(group, &space, seed, 0, &state.q), v: transform(group, &space, seed, 1, &state.v) };
    let values = [&moved, state].map(|state| slopes(lagrangian.as_mut(), state).value);
    let expected = transform(group, &space, seed, 2, &acceleration(lagrangian.as_mut(), state));
    [relative(&values[..1], &values[1..]), relative(&acceleration(lagrangian.as_mut(), &moved), &expected)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_layer_gives_its_symmetry_and_a_network_without_it_has_none(seed in 0..1_000_000_u32, dimension in 2..=6_u32) {
        use Symmetry::*;
        let pair = |dimension: u32| json!({"name": "two_particle", "dimension": dimension});
        let cases = [
            (json!({"name": "kepler"}), "paper", "general", Rotation, vec![]),
            (json!({"name": "kepler"}), "fast", "quadratic", Rotation, vec![]),
            (json!({"name": "schwarzschild"}), "paper", "general", Rotation, vec![]),
            (pair(dimension), "paper", "general", Rotation, vec![]),
            (pair(dimension), "fast", "mechanical", Rotation, vec![Translation]),
            (pair(dimension), "paper", "general", Translation, vec![Rotation]),
            (pair(dimension.min(4)), "paper", "general", Reflection, vec![Rotation]),
            (pair(dimension), "fast", "general", Galilean, vec![Rotation, Translation]),
            (json!({"name": "lorentz_oscillator"}), "fast", "general", Lorentz, vec![]),
            (json!({"name": "n_body", "masses": [2]}), "fast", "mechanical", Permutation, vec![Rotation, Translation]),
            (json!({"name": "chain", "field": "xy"}), "fast", "mechanical", Shift, vec![]),
        ];
        for (system, method, form, group, others) in cases {
            let model = |symmetry: &[Symmetry]| json!({"symmetry": symmetry, "form": form, "width": 6});
            let [value, force] = violations(&system, method, model(&[others.as_slice(), &[group]].concat()), group, seed);
            // A boost adds a total derivative to the Lagrangian.
            prop_assert!(force < 1e-8 && (value < 1e-10 || group == Galilean), "{system} {group:?}: {value} {force}");
            let [value, force] = violations(&system, method, model(&others), group, seed);
            prop_assert!(force > 1e-6 && value > 1e-9, "{system} without {group:?}: {value} {force}");
        }
    }
}

#[test]
fn layers_have_the_papers_numbers_of_inputs() {
    let inputs = |symmetry: &[&str]| {
        let experiment = experiment(json!({"system": {"name": "two_particle"}, "model": {"symmetry": symmetry}}));
        experiment.design().outline(&experiment.system.space()).unwrap().terms[0].shape().inputs
    };
    let layers: [&[&str]; 5] =
        [&[], &["rotation"], &["rotation", "reflection"], &["translation"], &["rotation", "translation"]];
    assert_eq!(layers.map(inputs), [16, 11, 10, 12, 6]);
}

#[test]
fn every_charge_of_every_true_system_is_conserved() {
    let systems = [
        (json!({"name": "kepler"}), 2),
        (json!({"name": "schwarzschild"}), 3),
        (json!({"name": "two_particle", "dimension": 5, "v": [1, 0, 0, 0.5, 0, 0, 1, 0, 0, 0]}), 4),
        (json!({"name": "lorentz_oscillator"}), 2),
        (json!({"name": "n_body", "bodies": 7}), 4),
        (json!({"name": "n_body", "interaction": "springs", "dimension": 2}), 4),
        (json!({"name": "n_body", "interaction": "lennard_jones"}), 4),
        (json!({"name": "chain"}), 2),
        (json!({"name": "chain", "field": "xy"}), 2),
        (json!({"name": "chain", "field": "sine_gordon"}), 1),
    ];
    for (system, charges) in systems {
        let run = json!({"system": system, "model": {"form": "exact"}, "rollout": {"t_end": 2, "dt": 0.001}});
        let report = serde_json::to_value(crate::support::report(run)).unwrap();
        let drifts = report.as_object().unwrap().iter().filter(|(key, _)| key.ends_with("_true"));
        let drifts: Vec<f64> = drifts.filter_map(|(_, drift)| drift.as_f64()).collect();
        assert!(drifts.len() == charges && drifts.iter().all(|&drift| drift < 1e-7), "{system}: {drifts:?}");
    }
}
