//! A recording → smoothed states → train → trim on paths → forecast of the held-out rows → report.

use std::sync::Arc;

use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::{Curve, Experiment, Host, ModelSettings, Outcome, Report, Trace, TrainingSettings};
use crate::error::{Error, Result};
use crate::fit::{Forecast, Measurements, Shooting};
use crate::integrate::Pending;
use crate::mechanics::Scale;
use crate::model::Model;
use crate::symmetry::Symmetry;
use crate::train::BackendName;

/// A prediction counts as right until its error passes this share of the signal.
const VALID_SHARE: f64 = 0.2;

/// In their order. A given model enters at `Forecast`.
enum Stage {
    Samples,
    Training,
    Shooting(Box<Shooting>),
    Forecast(Box<Forecast>),
    /// Training has left no model to predict with.
    Failed,
}

pub struct Fit {
    host: Host,
    data: Arc<Measurements>,
    learner: Learner,
    stage: Stage,
    report: Report,
}

impl Fit {
    /// Refuses an experiment that has not been given its measurements.
    pub fn measurements(experiment: &Experiment) -> Result<Arc<Measurements>> {
        experiment.measurements.clone().ok_or_else(|| {
            let file = experiment.data_file().map_or("", |choices| &choices.file);
            let message =
                format!("the experiment needs the file \"{file:.80}\", which it does not hold; open that file");
            Error::field("system.file", message)
        })
    }

    pub fn new(experiment: Experiment, learner: Learner, host: Host) -> Result<Self> {
        let data = Self::measurements(&experiment)?;
        let report = Report { warnings: warnings(&data, &experiment.model), ..Report::new(experiment) };
        let mut fit = Self { host, data, learner, stage: Stage::Samples, report };
        if let Some(saved) = fit.learner.given() {
            fit.stage = fit.forecasting(saved.model.clone());
        }
        Ok(fit)
    }

    async fn slice(&mut self) -> Result<()> {
        let experiment = &self.report.experiment;
        self.stage = match &mut self.stage {
            Stage::Samples => {
                let TrainingSettings { samples, noise, seed, .. } = experiment.training;
                let samples = self.data.samples(&experiment.model.symmetry, samples, noise, seed);
                self.learner.begin(experiment, samples.into(), &self.host)?;
                Stage::Training
            }
            Stage::Training => {
                if !self.learner.advance().await? {
                    return Ok(());
                }
                let trimming = |model| Stage::Shooting(Shooting::new(model, &self.data).into());
                self.learner.usable_model().map_or(Stage::Failed, trimming)
            }
            Stage::Shooting(shooting) => {
                if !shooting.advance() {
                    return Ok(());
                }
                let model = self.data.in_file_units(shooting.model.clone());
                self.forecasting(model)
            }
            Stage::Forecast(forecast) => {
                if !forecast.is_over() && forecast.advance() {
                    forecast.fill(&mut self.report);
                }
                return Ok(());
            }
            Stage::Failed => return Ok(()),
        };
        Ok(())
    }

    fn forecasting(&self, model: Model) -> Stage {
        let stepping = self.experiment().forecast_stepping(&self.data);
        Stage::Forecast(Forecast::start(self.data.clone(), model, stepping, self.host.clock).into())
    }

    /// The prediction, once it has begun.
    pub fn forecast(&self) -> Option<&Forecast> {
        if let Stage::Forecast(forecast) = &self.stage { Some(forecast) } else { None }
    }
}

impl Pipeline for Fit {
    fn advance(&mut self) -> Pending<'_, ()> {
        Box::pin(self.slice())
    }

    fn position(&self) -> (Phase, (u64, u64)) {
        match &self.stage {
            Stage::Samples => (Phase::Sampling, (0, 0)),
            Stage::Training | Stage::Shooting(_) => (Phase::Training, self.learner.steps(self.experiment())),
            Stage::Forecast(forecast) if !forecast.is_over() => (Phase::Rollout, forecast.progress()),
            Stage::Forecast(_) | Stage::Failed => (Phase::Done, (0, 0)),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    fn learner(&self) -> &Learner {
        &self.learner
    }

    /// Until the forecast it is a model of the scaled samples.
    fn model(&self) -> Option<Model> {
        let scaled = match &self.stage {
            Stage::Samples | Stage::Training | Stage::Failed => self.learner.model()?,
            Stage::Shooting(shooting) => shooting.model.clone(),
            Stage::Forecast(forecast) => return Some(forecast.model().clone()),
        };
        Some(self.data.in_file_units(scaled))
    }

    fn report(&self) -> Report {
        let mut report = self.report.clone();
        self.learner.fill(&mut report);
        report
    }
}

/// What a reader of the results should know about the recording and the model.
fn warnings(data: &Measurements, model: &ModelSettings) -> Vec<String> {
    let mut warnings = data.motion.warnings.clone();
    if model.symmetry.contains(&Symmetry::Rotation) {
        warnings.extend(data.recording.barycentre_warning());
    }
    if model.drag {
        let drag =
            "A linear drag is learned as well, so the energy and the other charges decay instead of staying constant.";
        warnings.push(drag.into());
    }
    warnings
}

impl Forecast {
    /// Writes the finished prediction's figures into `report`.
    pub fn fill(&self, report: &mut Report) {
        let Some(first) = self.predictions.first() else { return };
        let (track, signal, error) = (&first.track, self.signal(), self.rms_error());
        let finite = |x: f64| x.is_finite().then_some(x);
        (report.rollout_backend, report.rollout_seconds) = (Some(BackendName::Cpu), Some(self.seconds));
        let relative = |(symbol, peak, scale): (&str, f64, Scale)| Curve {
            name: format!("d{symbol}_nn"),
            values: vec![peak / scale.divisor],
            stands_in: scale.stands_in,
        };
        let curves = self.drifts().filter(|_| !track.t.is_empty()).map(relative).collect();
        report.take_peaks(&Trace { curves, ..Trace::default() });

        let errors = (0..self.predictions.len()).flat_map(|run| self.errors(run));
        report.max_position_error = errors.map(|(_, error)| error).reduce(f64::max);
        (report.holdout_rms, report.holdout_error) = (finite(error), finite(error / signal));
        report.test_mse = finite(self.test_mse());
        report.t_reached = track.t.last().copied();
        report.t_valid = self.errors(0).take_while(|&(_, error)| error <= VALID_SHARE * signal).last().map(|(t, _)| t);
        report.t_outside = self.t_outside;
        let last = |columns: &[Vec<f64>]| columns.iter().map(|column| column.last().copied()).collect();
        (report.final_q, report.final_v) = (last(&track.q), last(&track.v));

        let law = self.law();
        (report.period, report.drag) =
            (if law.drag.is_some() { first.damped_period() } else { first.period() }, law.drag);
        if let Some(power) = law.power_law {
            (report.exponent, report.strength, report.gm) =
                (Some(power.exponent), finite(power.strength), Some(power.gm));
        }
        let stopped =
            self.predictions.iter().enumerate().find_map(|(run, one)| Some((run, one.track.t.len(), one.stop?)));
        if let Some((run, rows, stop)) = stopped {
            report.outcome = Outcome::from(stop);
            report.message =
                Some(format!("the prediction of run {} ends after {rows} rows: {}", run + 1, stop.explanation()));
        }
        if let unstarted @ 1.. = self.unstarted_runs() {
            report
                .warnings
                .push(format!("Runs whose training rows are too few to start a prediction from: {unstarted}."));
        }
    }
}
