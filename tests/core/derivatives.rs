//! The closed forms against dual numbers, on every instruction set of this processor.

use std::rc::Rc;

use noether_lab::mechanics::Differentiated;
use noether_lab::model::Model;
use noether_lab::numeric::random::{Purpose, Stream};
use noether_lab::numeric::simd::Instructions;
use noether_lab::numeric::{Precision, dot};
use noether_lab::train::{CpuObjective, Draw, Order, Samples, Sums};
use num_dual::{Dual64, DualNum};
use serde_json::{Value, json};

use crate::reference::{self, Plain};
use crate::support::{acceleration, experiment, random_model, relative, scattered, slopes};

/// Every kind of layer, form and site, at widths that do and do not fill a register.
fn cases() -> Vec<Value> {
    let case = |system: Value, method: &str, model: Value| json!({"system": system, "model": model, "training": {"method": method}});
    let named = |name: &str| json!({"name": name});
    let pair = |dimension: u32| json!({"name": "two_particle", "dimension": dimension});
    vec![
        case(named("kepler"), "paper", json!({"width": 32})),
        case(named("kepler"), "paper", json!({"symmetry": [], "width": 9})),
        case(named("kepler"), "fast", json!({"form": "mechanical", "drag": true})),
        case(named("kepler"), "fast", json!({"form": "quadratic", "width": 3})),
        case(named("schwarzschild"), "paper", json!({"width": 7})),
        case(named("schwarzschild"), "fast", json!({"symmetry": [], "width": 5})),
        case(pair(4), "paper", json!({"symmetry": ["rotation"], "width": 13})),
        case(pair(3), "fast", json!({"width": 5, "drag": true})),
        case(pair(2), "fast", json!({"symmetry": ["galilean"], "width": 4})),
        case(pair(2), "fast", json!({"form": "quadratic", "width": 2})),
        case(named("lorentz_oscillator"), "fast", json!({"width": 4})),
        case(json!({"name": "n_body", "bodies": 3, "dimension": 2}), "fast", json!({"width": 6})),
        case(json!({"name": "chain", "sites": 4, "field": "sine_gordon"}), "fast", json!({"width": 5})),
    ]
}

#[test]
fn lagrangian_momentum_and_acceleration_agree_with_dual_numbers() {
    for (seed, case) in (1..).zip(cases()) {
        let experiment = experiment(case.clone());
        let (mut model, state) = (random_model(&experiment, seed), &scattered(&experiment, seed, 1)[0]);
        let weights: Vec<Dual64> = model.weights.iter().map(|&weight| f64::from(weight).into()).collect();
        let dual = reference::acceleration(&model.architecture, &weights, &state.q, &state.v);
        let expected: Vec<f64> = dual.iter().map(|a| a.re).collect();
        for instructions in Instructions::available() {
            instructions.choose();
            for (precision, tolerance) in [(Precision::F64, 1e-9), (Precision::F32, 2e-3)] {
                let error = relative(&acceleration(model.lagrangian(precision).as_mut(), state), &expected);
                assert!(error < tolerance, "{case} {instructions:?} {precision:?}: {error}");
            }
        }
        model.weights[model.architecture.drag_range()].fill(0.0);
        let found = slopes(model.lagrangian(Precision::F64).as_mut(), state);
        let expected = slopes(&mut Differentiated::new(Plain(model), state.q.len()), state);
        assert!(relative(&[found.value], &[expected.value]) < 1e-12, "{case}");
        assert!(relative(&found.momentum, &expected.momentum) < 1e-12, "{case}");
        assert!(relative(&found.force, &expected.force) < 1e-12, "{case}");
    }
}

/// The loss with its slope along `direction`, and the Gauss–Newton curvature along it.
fn dual_loss(model: &Model, direction: &[f64], rows: &[f32], robust: f64) -> (Dual64, f64) {
    let weights: Vec<Dual64> = model.weights.iter().zip(direction).map(|(&w, &d)| Dual64::new(w.into(), d)).collect();
    let (dof, mut loss, mut curvature) = (model.architecture.space.dof(), Dual64::from(0.0), 0.0);
    for row in rows.iter().map(|&x| f64::from(x)).collect::<Vec<_>>().chunks(3 * dof) {
        let predicted = reference::acceleration(&model.architecture, &weights, &row[..dof], &row[dof..2 * dof]);
        let square: Dual64 = predicted.iter().zip(&row[2 * dof..]).map(|(&a, &measured)| (a - measured).powi(2)).sum();
        loss += if robust.is_finite() { (square / robust).ln_1p() * robust } else { square };
        curvature += 2.0 * predicted.iter().map(|a| a.eps * a.eps).sum::<f64>() / (1.0 + square.re / robust);
    }
    let count = (rows.len() / 3) as f64;
    (loss / count, curvature / count)
}

#[test]
fn loss_gradient_and_gauss_newton_matrix_agree_with_dual_numbers() {
    for (seed, case) in (1..).zip(cases()) {
        let experiment = experiment(case.clone());
        let (model, states) = (random_model(&experiment, seed), scattered(&experiment, seed, 19));
        let (dof, size) = (states[0].q.len(), model.weights.len());
        let rows =
            states.iter().flat_map(|state| [&state.q, &state.v, &state.q]).flatten().map(|&x| x as f32).collect();
        let samples = Rc::new(Samples { dof, seed, rows, fresh_noise: 0.01, input_noise: vec![0.01; 2 * dof] });
        let draw = Draw { jitter: 1.0, ..samples.draw(Purpose::Training, 3, 19) };
        let mut stream = Stream::new(seed, Purpose::Test, 1);
        let direction: Vec<f64> = (0..size).map(|_| stream.normal()).collect();
        let robust = if seed % 2 == 0 { 4.0 } else { f32::INFINITY };
        let (loss, curvature) = dual_loss(&model, &direction, &samples.rows_of(&draw), robust.into());
        for instructions in Instructions::available() {
            instructions.choose();
            let mut sums = Sums::default();
            let mut objective = CpuObjective::<f64>::new(&model.architecture, samples.clone());
            objective.sum(&model.weights, draw, robust, Order::Curvature, &mut sums);
            let row = |i: usize| {
                2.0 * dot(&sums.curvature[i * size..][..i], &direction) + sums.curvature[i * size + i] * direction[i]
            };
            let along = dot(&(0..size).map(row).collect::<Vec<_>>(), &direction);
            for (found, expected) in
                [(sums.loss, loss.re), (dot(&sums.gradient, &direction), loss.eps), (along, curvature)]
            {
                assert!(relative(&[found], &[expected]) < 1e-9, "{case} {instructions:?}: {found} against {expected}");
            }
        }
    }
}
