//! A rollout and a loss history as the page draws them.

use wasm_bindgen::JsValue;

use super::departure::Departure;
use super::message::Reply;
use crate::experiment::{Curve, Experiment, Outcome, Report, Rollout, Trace};
use crate::plot::thin;
use crate::train::LossHistory;

/// About the most points of a curve: two for each pixel of a wide panel.
const CURVE_POINTS: usize = 1024;
/// How far a drawn path may lie from the computed one, as a share of the orbit's size.
const TOLERANCE: f64 = 2e-4;

/// The rollout so far.
pub(super) fn of_rollout(rollout: &Rollout, experiment: &Experiment, departure: &mut Departure) -> Reply {
    let mut report = Report::new(experiment.clone());
    rollout.fill(&mut report);
    let (trace, (done, steps)) = (rollout.trace(), rollout.progress());
    let outcome = Some(report.outcome).filter(|&outcome| done == steps || outcome != Outcome::Completed);
    let t_known = trace.t.last().copied().unwrap_or(0.0);
    let t_end = if done == steps { t_known } else { experiment.rollout.t_end };
    let time = experiment.system.system().space().time;
    paths_and_curves(&trace, time)
        .json("outcome", &outcome)
        .json("t_reached", &report.t_reached)
        .json("left_at", &departure.time(&trace))
        .json("left_radii_at", &departure.time_beyond_radii(&trace))
        .json("truth_end", &rollout.truth_end())
        .json("warnings", &report.warnings)
        .json("rollout", &experiment.rollout)
        .with("t_known", t_known)
        .with("t_end", t_end)
}

/// The thinned paths and curves. The coordinate `time`, if there is one, is no part of the orbit's size.
fn paths_and_curves(trace: &Trace, time: Option<usize>) -> Reply {
    let size_of = |orbit: &[f64]| {
        let spatial = orbit.iter().enumerate().filter(|&(i, _)| Some(i % trace.dof) != time);
        spatial.map(|(i, x)| (x - orbit[i % trace.dof]).abs()).reduce(f64::max)
    };
    // Either path may fly off, and must not make the other coarse.
    let size = [&trace.q, &trace.true_q].into_iter().filter_map(|q| size_of(q)).reduce(f64::min).unwrap_or(0.0);
    let path = |q: &[f64]| {
        let rows = thin::corners(q, trace.dof, TOLERANCE * size);
        let times: Vec<f64> = rows.iter().map(|&row| trace.t[row]).collect();
        let kept: Vec<f64> = rows.iter().flat_map(|&row| &q[row * trace.dof..][..trace.dof]).copied().collect();
        let reply = Reply::default().numbers("t", &times).columns("q", &kept, trace.dof);
        if rows.is_empty() { JsValue::NULL } else { reply.into() }
    };
    let curve = |curve: &Curve| {
        let (t, values) = thin::peaks(&trace.t, &curve.values, trace.t.len().div_ceil(CURVE_POINTS));
        let max = trace.peak(&curve.name).unwrap_or(f64::INFINITY);
        Reply::default().numbers("t", &t).numbers("values", &values).with("max", max).with("standsIn", curve.stands_in)
    };
    let present = trace.curves.iter().filter(|curve| !curve.values.is_empty());
    Reply::default()
        .with("learned", path(&trace.q))
        .with("truth", path(&trace.true_q))
        .with("twin", path(&trace.twin_q))
        .with("curves", present.fold(Reply::default(), |curves, one| curves.with(&one.name, curve(one))))
}

/// The loss history, or `null` where there was no training.
pub fn of_loss(history: Option<&LossHistory>) -> JsValue {
    history.filter(|history| !history.steps.is_empty()).map_or(JsValue::NULL, |history| {
        let steps: Vec<f64> = history.steps.iter().map(|&step| step.into()).collect();
        let values: Vec<f64> = history.losses.iter().map(|&loss| loss.into()).collect();
        Reply::default().numbers("steps", &steps).numbers("values", &values).into()
    })
}
