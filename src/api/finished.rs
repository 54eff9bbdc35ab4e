//! What a finished experiment leaves.

use super::model::Model;
use crate::error::Result;
use crate::experiment::{Experiment, Report, Run, Trace};
use crate::fit::smoothing::Track;
use crate::fit::{Forecast, Measurements};
use crate::integrate::Stepping;
use crate::publication::FigureKind;
use crate::view::answer::{Answer, Charts, sheet_svg};

/// The result of a simulation or a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finished {
    /// Its figures. A path that broke down is an outcome here, not an error.
    pub report: Report,
    /// None for the `exact` form, and where training failed.
    pub model: Option<Model>,
    /// Of a simulation, the model's path, thinned to about 16,000 times. Of a fit, the prediction of each run that
    /// was trained on, at its held-out times and in the recording's coordinates and units.
    pub trajectories: Vec<Trajectory>,
    /// Of a fit, the same predictions in the model's own coordinates, units and time.
    pub states: Vec<Trajectory>,
    /// Of a fit, the recording's time at which the model's time is zero, in each run.
    pub origins: Vec<f64>,
    /// Of a fit, its model as a system for [`simulate`](crate::simulate). `rollout.q` and `rollout.v` start it anywhere.
    pub system: Option<Experiment>,
    /// Of a fit.
    pub explanation: Option<Explanation>,
    /// Whether its model was given, and not trained.
    pub(super) is_given: bool,
}

/// A fit's law, constants, verdict and figures, for people.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// What `noether fit` prints.
    pub text: String,
    /// Much the same with MathML, as a part of a page.
    pub html: String,
    /// What `noether fit --plot` draws.
    pub svg: String,
    /// As in a published page.
    pub(super) derived: Vec<(String, String)>,
    pub(super) charts: Vec<FigureKind>,
}

impl Explanation {
    fn of(run: &Run) -> Option<Self> {
        let (answer, first) = (Answer::of(run)?, Charts::of_runs(run).next());
        let charts = first.into_iter().flat_map(|own| {
            use FigureKind::{Accelerations, Found, Friction, Potential, Prediction, Residuals, Sky};
            let all =
                [own.sky, own.prediction, own.residuals, own.accelerations, own.found, own.potential, own.friction];
            [Sky, Prediction, Residuals, Accelerations, Found, Potential, Friction].into_iter().zip(all)
        });
        Some(Self {
            text: answer.summary(None),
            html: answer.html(),
            svg: sheet_svg(run),
            derived: answer.figures.into_iter().map(|own| (own.name, own.values.concat())).collect(),
            charts: charts.filter(|own| !own.1.figure.panels.is_empty()).map(|own| own.0).collect(),
        })
    }
}

/// States along a path, as far as it got.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The number of coordinates.
    pub dof: usize,
    /// The times.
    pub t: Vec<f64>,
    /// The positions, in rows of `dof`.
    pub q: Vec<f64>,
    /// The velocities, likewise.
    pub v: Vec<f64>,
}

impl Finished {
    pub(super) fn of(run: &Run, is_given: bool) -> Result<Self> {
        let rolled = run.rollout().map(|rollout| Trajectory::of_trace(rollout.trace()));
        let predictions = run.forecast().into_iter().flat_map(|forecast| &forecast.predictions);
        let trajectories = rolled.into_iter().chain(predictions.map(|one| Trajectory::of_track(&one.track))).collect();
        let (model, system) = (run.saved().map(Model::new).transpose()?, run.as_system().ok());
        let data = run.experiment().measurements.as_deref();
        let origins = data.iter().flat_map(|own| &own.motion.splits).map(|split| split.epoch).collect();
        let states = data.zip(run.forecast()).map_or(Vec::new(), |(data, forecast)| {
            let stepping = run.experiment().forecast_stepping(data);
            (0..forecast.predictions.len()).map(|own| Trajectory::of_states(data, forecast, own, stepping)).collect()
        });
        Ok(Self {
            report: run.report(),
            model,
            trajectories,
            states,
            origins,
            system,
            explanation: Explanation::of(run),
            is_given,
        })
    }
}

impl Trajectory {
    fn of_trace(Trace { dof, mut t, q, v, .. }: Trace) -> Self {
        t.truncate(q.len() / dof);
        Self { dof, t, q, v }
    }

    /// A forecast keeps only what was measured of its states, so its path is taken again.
    fn of_states(data: &Measurements, forecast: &Forecast, run: usize, stepping: Stepping) -> Self {
        let (predictor, epoch) = (forecast.predictor(), data.motion.splits[run].epoch);
        let mut this = Self { dof: data.space.dof(), t: Vec::new(), q: Vec::new(), v: Vec::new() };
        let Some(mut path) = predictor.start(data, run).map(|start| predictor.path(data, run, start, stepping)) else {
            return this;
        };
        for t in forecast.predictions[run].track.t.iter().map(|stamp| (stamp - epoch) * data.recording.clock) {
            let Ok(state) = path.advance_to(t) else { break };
            this.t.push(t);
            this.q.extend(&state.q);
            this.v.extend(&state.v);
        }
        this
    }

    fn of_track(Track { t, q, v }: &Track) -> Self {
        let rows = |columns: &[Vec<f64>]| (0..t.len()).flat_map(|row| columns.iter().map(move |x| x[row])).collect();
        Self { dof: q.len(), t: t.clone(), q: rows(q), v: rows(v) }
    }
}
