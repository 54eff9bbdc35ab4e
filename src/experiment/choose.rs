//! A recording → a formula → networks, if the formula leaves them something to gain → the best → forecast → report.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::fit::Fit;
use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::{Assessment, Experiment, Goal, Host, Report};
use crate::error::{Error, Result};
use crate::fit::formula::{Alternative, Discovered, FittedLaw, discover, reopen};
use crate::fit::{Forecast, Measurements, Predictor, Sliced, Slices, Statement, hindcast};
use crate::integrate::Pending;
use crate::model::Model;
use crate::systems::Form;
use crate::systems::formula::MAX_COORDINATES;

/// A formula that follows the training rows to this share of the motion leaves a network nothing worth its time.
const CLOSE: f64 = 0.01;
/// A larger model must bring the error down to this share.
const GAIN: f64 = 0.7;
/// The most coordinates for which the quadratic form is tried.
const MOST_QUADRATIC: usize = 4;
/// The work of a usual search, for the progress alone.
const USUAL_WORK: u64 = 500_000_000;

enum Stage {
    Formula(Sliced<Result<Discovered>>),
    Network(Box<Fit>),
    Choice,
    Forecast(Box<Forecast>),
    /// A network has won, and has its forecast.
    Chosen(Box<Fit>),
}

pub struct Choose {
    host: Host,
    data: Arc<Measurements>,
    stage: Stage,
    slices: Slices,
    leading: Rc<RefCell<Option<Statement>>>,
    formula: Option<Predictor>,
    /// The networks still to train, the next one last.
    waiting: Vec<Experiment>,
    trained: Vec<Fit>,
    alternatives: Vec<Alternative>,
    no_learner: Learner,
    report: Report,
}

impl Choose {
    /// With a `given` law only the starts are fitted.
    pub fn new(experiment: Experiment, given: Option<FittedLaw>, host: Host) -> Result<Self> {
        let (data, slices, leading) = (Fit::measurements(&experiment)?, Slices::default(), Rc::new(RefCell::new(None)));
        let (goal, typed) = (experiment.model.goal, experiment.model.formula.clone());
        let wants_formula = goal == Some(Goal::Law) || typed.is_some();
        let waiting = if wants_formula { Vec::new() } else { networks(&experiment) };
        if wants_formula && data.is_unordered() {
            let message = "a formula is fitted to paths, and these rows are samples in no order; give \"network\"";
            return Err(Error::field("model.form", message));
        }
        let may_search = data.space.dof() <= MAX_COORDINATES && !data.is_unordered();
        let shared = (data.clone(), slices.clone(), leading.clone());
        let stage = match wants_formula || goal == Some(Goal::Auto) && may_search {
            true => Stage::Formula(Sliced::new(async move {
                let (data, slices, leading) = shared;
                match given {
                    Some(law) => reopen(&data, law, &slices).await,
                    None => {
                        discover(&data, typed.as_ref(), &slices, &|statement| *leading.borrow_mut() = Some(statement))
                            .await
                    }
                }
            })),
            false => experiment.check_network().map(|()| Stage::Choice)?,
        };
        let report = Report {
            warnings: data.motion.warnings.clone(),
            assessment: Some(Assessment::default()),
            ..Report::new(experiment)
        };
        let (trained, alternatives, no_learner) = (Vec::new(), Vec::new(), Learner::Waiting(None));
        Ok(Self {
            host,
            data,
            stage,
            slices,
            leading,
            formula: None,
            waiting,
            trained,
            alternatives,
            no_learner,
            report,
        })
    }

    async fn slice(&mut self) -> Result<()> {
        match &mut self.stage {
            Stage::Formula(work) => {
                let Some(found) = work.advance() else { return Ok(()) };
                self.stage = Stage::Choice;
                match found.and_then(Predictor::of_law) {
                    Ok(formula) => self.take(formula),
                    Err(error) if self.waiting.is_empty() => return Err(error),
                    Err(error) => self.report.warnings.push(format!("A network stands in, since {error}.")),
                }
            }
            Stage::Network(fit) if fit.position().0 != Phase::Done => fit.advance().await?,
            Stage::Network(_) => {
                if let Stage::Network(fit) = std::mem::replace(&mut self.stage, Stage::Choice) {
                    self.trained.push(*fit);
                }
            }
            Stage::Choice => {
                self.stage = match self.waiting.pop() {
                    Some(experiment) => {
                        Stage::Network(Fit::new(experiment, Learner::Waiting(None), self.host.clone())?.into())
                    }
                    None if self.formula.is_none() && self.trained.is_empty() => {
                        return Err(Error::File("this fit has failed; start another".into()));
                    }
                    None => self.choose(),
                }
            }
            Stage::Forecast(forecast) => {
                if !forecast.is_over() && forecast.advance() {
                    forecast.fill(&mut self.report);
                }
            }
            Stage::Chosen(_) => {}
        }
        Ok(())
    }

    /// Keeps the formula, and the networks only if they may beat it. They know nothing of inputs.
    fn take(&mut self, formula: Predictor) {
        let is_enough = |fit: &Discovered| {
            fit.quality.correlation < 2.0
                || fit.quality.error() < CLOSE
                || !fit.law.formula().inputs.is_empty()
                || !fit.law.runs.is_empty()
        };
        if formula.discovered().is_some_and(is_enough) {
            self.waiting.clear();
        }
        *self.leading.borrow_mut() = formula.discovered().map(|fit| fit.law.statement(0));
        self.formula = Some(formula);
    }

    /// By predictions within the training rows. Each model must clearly beat the smaller ones before it.
    fn choose(&mut self) -> Stage {
        let networks =
            self.trained.iter().enumerate().filter_map(|(place, fit)| Some((Some(place), fit.forecast()?.predictor())));
        let all: Vec<(Option<usize>, &Predictor)> =
            self.formula.iter().map(|formula| (None, formula)).chain(networks).collect();
        let errors: Vec<f64> =
            all.iter().map(|(_, own)| if all.len() > 1 { hindcast(own, &self.data) } else { 1.0 }).collect();
        let best = (0..all.len()).fold(0, |best, next| if errors[next] < GAIN * errors[best] { next } else { best });
        let alternative = |index: usize| {
            let (formula, network) = (all[index].1.discovered(), all[index].1.network());
            let network = network.map(|model| (model.architecture.form, model.weights.len()));
            Alternative::of_model(errors[index] / errors[best], formula.map(|fit| fit.law.statement(0)), network)
        };
        self.alternatives = (0..all.len()).filter(|&index| index != best).map(alternative).collect();
        match all.get(best) {
            Some(&(None, formula)) => {
                let stepping = self.report.experiment.forecast_stepping(&self.data);
                Stage::Forecast(Forecast::start(self.data.clone(), formula.clone(), stepping, self.host.clock).into())
            }
            // If every training has failed, the first says why.
            other => Stage::Chosen(self.trained.swap_remove(other.and_then(|own| own.0).unwrap_or(0)).into()),
        }
    }

    /// The formula that leads so far, with its constants as guesses.
    pub fn leading(&self) -> Option<Statement> {
        self.leading.borrow().clone()
    }

    /// The network's own pipeline, if one has won.
    pub fn network(&self) -> Option<&Fit> {
        if let Stage::Chosen(fit) = &self.stage { Some(fit) } else { None }
    }

    /// The chosen model's prediction, once it has begun.
    pub fn forecast(&self) -> Option<&Forecast> {
        if let Stage::Forecast(forecast) = &self.stage { Some(forecast) } else { self.network()?.forecast() }
    }
}

/// The networks that are tried, the first one last. One that is too large is left out.
fn networks(experiment: &Experiment) -> Vec<Experiment> {
    let of = |(form, width): (Form, usize)| {
        let mut own = experiment.clone();
        (own.model.goal, own.model.form, own.model.width) = (None, form, width);
        own
    };
    let (width, is_small) = (experiment.model.width, experiment.system.space().dof() <= MOST_QUADRATIC);
    let forms = is_small.then_some((Form::Quadratic, width.div_ceil(4))).into_iter().chain([(Form::Mechanical, width)]);
    forms.map(of).filter(|own| own.check_model().is_ok()).collect()
}

impl Pipeline for Choose {
    fn advance(&mut self) -> Pending<'_, ()> {
        Box::pin(self.slice())
    }

    fn position(&self) -> (Phase, (u64, u64)) {
        let steps = u64::from(self.experiment().training.steps);
        let networks = |done: u64, now: usize| {
            (self.trained.len() as u64 * steps + done, (self.trained.len() + now + self.waiting.len()) as u64 * steps)
        };
        match &self.stage {
            Stage::Formula(_) => {
                (Phase::Training, (100 * self.slices.spent() / (self.slices.spent() + USUAL_WORK), 100))
            }
            Stage::Network(fit) => (Phase::Training, networks(fit.learner().steps(fit.experiment()).0, 1)),
            Stage::Choice => (Phase::Training, if self.trained.is_empty() { (0, 100) } else { networks(0, 0) }),
            Stage::Forecast(forecast) if !forecast.is_over() => (Phase::Rollout, forecast.progress()),
            Stage::Forecast(_) | Stage::Chosen(_) => (Phase::Done, (0, 0)),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    fn learner(&self) -> &Learner {
        if let Stage::Network(fit) | Stage::Chosen(fit) = &self.stage { fit.learner() } else { &self.no_learner }
    }

    fn model(&self) -> Option<Model> {
        self.network()?.model()
    }

    fn report(&self) -> Report {
        let mut report = match self.network() {
            Some(fit) => {
                let mut own = fit.report();
                own.warnings.extend(self.report.warnings[self.data.motion.warnings.len()..].iter().cloned());
                Report { experiment: self.report.experiment.clone(), ..own }
            }
            None => self.report.clone(),
        };
        report.assessment.iter_mut().for_each(|assessment| assessment.alternatives.extend(self.alternatives.clone()));
        report
    }
}
