//! A recording → smoothed states → train → trim on paths → forecast of the held-out rows → report.

use std::sync::Arc;

use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::{Assessment, Experiment, Host, ModelSettings, Report, TrainingSettings};
use crate::error::{Error, Result};
use crate::fit::{Forecast, Measurements, Predictor, Shooting, hindcast};
use crate::integrate::Pending;
use crate::model::Model;
use crate::symmetry::Symmetry;

/// A drag is kept if it lowers the error on the training rows to this share, or to this where the motion dies down.
const DRAG_GAINS: [f64; 2] = [0.8, 0.98];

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
        let report = Report {
            warnings: warnings(&data, &experiment.model),
            assessment: Some(Assessment::default()),
            ..Report::new(experiment)
        };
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
                let model = self.with_drag_if_shown(model);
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

    /// The model, with its drag set to zero unless the training rows show one.
    fn with_drag_if_shown(&mut self, model: Model) -> Model {
        if !model.architecture.drag {
            return model;
        }
        let mut without = model.clone();
        without.weights[model.architecture.drag_range()].fill(0.0);
        let [own, other] = [&model, &without].map(|one| hindcast(&Predictor::Network(one.clone().into()), &self.data));
        let is_shown = own < DRAG_GAINS[usize::from(self.data.motion.decays)] * other || other >= 1.0;
        self.report.warnings.push(match is_shown {
            true => "A linear drag is learned as well, so the energy and the other charges decay instead of staying constant.".into(),
            false => "The rows show no drag, so the one that was learned is set to zero.".into(),
        });
        if is_shown { model } else { without }
    }

    fn forecasting(&self, model: Model) -> Stage {
        let stepping = self.experiment().forecast_stepping(&self.data);
        Stage::Forecast(
            Forecast::start(self.data.clone(), Predictor::Network(model.into()), stepping, self.host.clock).into(),
        )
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
            Stage::Forecast(forecast) => return forecast.predictor().network().cloned(),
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
    if data.original.runs().iter().flatten().any(|series| series.deviations().is_some()) {
        warnings.push("The stated deviations are not used: a network weighs all samples alike.".into());
    }
    if !data.original.inputs().is_empty() {
        warnings.push("The inputs are not used: a network takes none. The form law does.".into());
    }
    warnings
}
