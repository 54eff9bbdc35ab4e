//! A rollout and a loss history as the page draws them.

use serde::Serialize;

use super::departure::Departure;
use super::message::{Floats, Json};
pub use crate::compat::web::of_loss;
use crate::experiment::{self, Balance, Experiment, Outcome, Report, Rollout, RolloutSettings};
use crate::numeric::largest;
use crate::plot::thin;
use crate::statistics::peaks;
use crate::train::LossHistory;
use crate::view::claims::final_loss;

/// About the most points of a curve: two for each pixel of a wide panel.
const CURVE_POINTS: usize = 1024;
/// How far a drawn path may lie from the computed one, as a share of the orbit's size.
const TOLERANCE: f64 = 2e-4;

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Path {
    t: Floats,
    /// One column for each coordinate.
    q: Vec<Floats>,
}

/// A drift or a distance against the time.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Curve {
    t: Floats,
    values: Floats,
    /// Of all its points, drawn or not.
    max: f64,
    /// Whether the symmetry is not built in, so that nothing conserves it.
    stands_in: bool,
}

/// A rollout so far, thinned for drawing.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Trace {
    learned: Path,
    truth: Option<Path>,
    twin: Option<Path>,
    /// `dL_nn`, `dL_true` and so on; `position_error`; `twin_distance`. Under forces also `energy_true`, `work_true`,
    /// `energy_nn` and `work_nn`: the change of the energy and the work done. A model's are relative, as its δE is.
    #[cfg_attr(feature = "types", ts(type = "Record<string, Curve>"))]
    curves: InOrder,
    /// None until the end.
    outcome: Option<Outcome>,
    /// By the learned path.
    t_reached: f64,
    /// By the true one.
    t_known: f64,
    t_end: f64,
    /// When the path left the training data.
    left_at: Option<f64>,
    /// When it left their distances from the centre.
    left_radii_at: Option<f64>,
    /// When the true path broke down.
    truth_end: Option<f64>,
    warnings: Vec<String>,
    /// The settings that made it.
    rollout: Json<RolloutSettings>,
}

impl Trace {
    pub fn of(rollout: &Rollout, experiment: &Experiment, departure: &mut Departure) -> Self {
        let mut report = Report::new(experiment.clone());
        rollout.fill(&mut report);
        let (trace, (done, steps)) = (rollout.trace(), rollout.progress());
        let t_known = trace.t.last().copied().unwrap_or(0.0);
        let tolerance = TOLERANCE * orbit_size(&trace, experiment.system.space().time);
        let path = |q: &[f64]| {
            let rows = thin::corners(q, trace.dof, tolerance);
            let kept: Vec<f64> = rows.iter().flat_map(|&row| &q[row * trace.dof..][..trace.dof]).copied().collect();
            Path { t: rows.iter().map(|&row| trace.t[row]).collect(), q: Floats::columns(&kept, trace.dof) }
        };
        let curve = |curve: &experiment::Curve| {
            let (t, values) = thin::peaks(&trace.t, &curve.values, trace.t.len().div_ceil(CURVE_POINTS));
            let max = trace.peak(&curve.name).unwrap_or(f64::INFINITY);
            (curve.name.clone(), Curve { t: t[..].into(), values: values[..].into(), max, stands_in: curve.stands_in })
        };
        let mut curves: Vec<_> = trace.curves.iter().filter(|curve| !curve.values.is_empty()).map(curve).collect();
        for (side, balance) in [("true", &trace.balance_true), ("nn", &trace.balance_nn)] {
            let Some(Balance { energy, work, scale }) = balance else { continue };
            let unit = if side == "true" { 1.0 } else { *scale };
            for (name, values) in [("energy", energy), ("work", work)] {
                let scaled: Vec<f64> = values.iter().map(|value| value / unit).collect();
                let rows: Vec<usize> = peaks(&scaled, 2 * CURVE_POINTS).collect();
                let [t, values] = [&trace.t, &scaled].map(|all| rows.iter().map(|&row| all[row]).collect());
                curves.push((format!("{name}_{side}"), Curve { t, values, max: largest(&scaled), stands_in: false }));
            }
        }
        Self {
            learned: path(&trace.q),
            truth: (!trace.true_q.is_empty()).then(|| path(&trace.true_q)),
            twin: (!trace.twin_q.is_empty()).then(|| path(&trace.twin_q)),
            curves: InOrder(curves),
            outcome: Some(report.outcome).filter(|&outcome| done == steps || outcome != Outcome::Completed),
            t_reached: report.t_reached.unwrap_or(0.0),
            t_known,
            t_end: if done == steps { t_known } else { experiment.rollout.t_end },
            left_at: departure.time(&trace),
            left_radii_at: departure.time_beyond_radii(&trace),
            truth_end: rollout.truth_end(),
            warnings: report.warnings,
            rollout: Json(experiment.rollout.clone()),
        }
    }
}

/// An object whose keys keep their order, which is that of the panels.
struct InOrder(Vec<(String, Curve)>);

impl Serialize for InOrder {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, curve)| (name, curve)))
    }
}

/// The coordinate `time`, if there is one, is no part of it.
fn orbit_size(trace: &experiment::Trace, time: Option<usize>) -> f64 {
    let size_of = |orbit: &[f64]| {
        let spatial = orbit.iter().enumerate().filter(|&(i, _)| Some(i % trace.dof) != time);
        spatial.map(|(i, x)| (x - orbit[i % trace.dof]).abs()).reduce(f64::max)
    };
    // Either path may fly off, and must not make the other coarse.
    [&trace.q, &trace.true_q].into_iter().filter_map(|q| size_of(q)).reduce(f64::min).unwrap_or(0.0)
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(crate) struct Loss {
    steps: Floats,
    values: Floats,
    /// The mean over the last steps. Runs that version 1 stored lack it.
    #[cfg_attr(feature = "types", ts(as = "Option<f64>", optional))]
    last_mean: f64,
}

impl Loss {
    /// None where there was no training.
    pub fn of(history: &LossHistory) -> Option<Self> {
        let steps: Vec<f64> = history.steps.iter().map(|&step| step.into()).collect();
        let values: Vec<f64> = history.losses.iter().map(|&loss| loss.into()).collect();
        let loss =
            || Self { steps: steps[..].into(), values: values[..].into(), last_mean: final_loss(&steps, &values) };
        (!steps.is_empty()).then(loss)
    }
}
