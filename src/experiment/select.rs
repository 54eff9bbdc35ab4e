//! A true system → samples → a formula → networks of each form, while there is something to gain → the best → its
//! rollout beside the truth → report.

use std::rc::Rc;

use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::sampled_law::{SampledLaw, Search, judge};
use super::score::drowned;
use super::simulate::{Simulate, sampling_slice};
use super::{Assessment, Experiment, Host, Report, Rollout, Sampler, SavedLaw, SystemSpec};
use crate::error::Result;
use crate::fit::formula::Alternative;
use crate::fit::network::{Kind, with_found};
use crate::fit::symmetries::Symmetries;
use crate::integrate::Pending;
use crate::model::Model;
use crate::numeric::random::Purpose;
use crate::train::{Samples, TrainingState};

/// A model leaves nothing to gain if its own error is under this share of the test loss, or of the mean square
/// acceleration.
const EXACT: [f64; 2] = [0.1, 1e-6];
/// A later model must bring the test loss down to this share.
const GAIN: f64 = 0.7;

enum Candidate {
    Law(Box<SampledLaw>),
    /// It is scored, and its rollout is yet to come.
    Network(Box<Simulate>),
}

impl Candidate {
    /// On noisy samples, and on exact ones.
    fn errors(&self) -> [f64; 2] {
        match self {
            Self::Law(law) => law.errors,
            Self::Network(own) => {
                [own.report().test_mse, own.report().clean_mse].map(|own| own.unwrap_or(f64::INFINITY))
            }
        }
    }

    fn alternative(&self, winner: &Self) -> Alternative {
        let misfit = (self.errors()[0] / winner.errors()[0]).sqrt().min(f64::MAX);
        match self {
            Self::Law(law) => Alternative::of_formula(law.fit.law.statement(0), misfit, None),
            Self::Network(own) => Alternative::of_network(
                own.experiment().model.form.name(),
                own.model().map_or(0, |own| own.weights.len()),
                misfit,
            ),
        }
    }
}

enum Stage {
    Samples(Box<Sampler>),
    Search(Search),
    Network(Box<Simulate>),
    /// The winner is the last candidate. It is shown as scored for one slice, since a training alone ends there.
    Chosen,
    Rollout,
}

pub struct Select {
    host: Host,
    stage: Stage,
    given: Option<Box<SavedLaw>>,
    exact: Option<Rc<Samples>>,
    /// Those that are yet to be tried.
    trainings: std::vec::IntoIter<Experiment>,
    /// The best last.
    candidates: Vec<Candidate>,
    idle: Learner,
    report: Report,
}

impl Select {
    /// A `given` law is only scored and integrated.
    pub fn new(experiment: Experiment, given: Option<Box<SavedLaw>>, host: Host) -> Result<Self> {
        let trainings = experiment.trainings().into_iter();
        let (stage, idle) = (Stage::Samples(experiment.sampler(Purpose::Starts).into()), Learner::Waiting(None));
        Ok(Self {
            host,
            stage,
            given,
            exact: None,
            trainings,
            candidates: Vec::new(),
            idle,
            report: Report::new(experiment),
        })
    }

    fn symmetries(&self) -> Option<Symmetries> {
        if let SystemSpec::Formula(formula) = &self.experiment().system {
            Symmetries::of_formula(formula)
        } else {
            None
        }
    }

    /// Unless it is given symmetries, the network of a typed formula has all that a layer can have of the formula's.
    fn network(&self, own: Experiment, exact: &Samples) -> Result<Simulate> {
        let (settings, mut kinds) =
            (self.experiment().network_settings(), [Kind::Mechanical, Kind::Quadratic].into_iter());
        let kind = kinds.find(|kind| kind.name() == own.model.form.name() && settings.symmetry.is_empty());
        let state = kind.zip(self.symmetries()).and_then(|(kind, all)| {
            with_found(&own.system.space(), &all.found, (kind, &settings), &exact.calibration_states())
        });
        let state = state.map(|model| TrainingState::new(model, own.training.method).into());
        Simulate::new(own, Learner::Waiting(state), self.host.clone())
    }

    /// The mean square of the exact accelerations.
    fn signal(&self) -> f64 {
        let rows = self.exact.iter().flat_map(|own| own.rows.chunks(3 * own.dof).flat_map(|row| &row[2 * own.dof..]));
        crate::statistics::rms(rows.map(|&x| f64::from(x))).powi(2)
    }

    /// Ranks a scored candidate, and goes on to the next that is worth trying.
    fn after(&mut self, candidate: Option<Candidate>) -> Result<Stage> {
        if let Some(own) = candidate {
            let wins = self.candidates.last().is_none_or(|best| own.errors()[0] < GAIN * best.errors()[0]);
            self.candidates.insert(if wins { self.candidates.len() } else { 0 }, own);
        }
        let is_exact = |[noisy, exact]: [f64; 2]| exact < (EXACT[0] * noisy).max(EXACT[1] * self.signal());
        let is_done = self.given.is_some() || self.candidates.last().is_some_and(|best| is_exact(best.errors()));
        match (self.trainings.next().filter(|_| !is_done), &self.exact) {
            (Some(own), Some(exact)) => Ok(Stage::Network(self.network(own, exact)?.into())),
            _ => Ok(Stage::Chosen),
        }
    }

    async fn slice(&mut self) -> Result<()> {
        let experiment = &self.report.experiment;
        self.stage = match &mut self.stage {
            Stage::Samples(sampler) => {
                let Some(exact) = sampler.advance(sampling_slice(experiment))?.map(Rc::new) else { return Ok(()) };
                self.exact = Some(exact.clone());
                if self.given.is_some() || experiment.seeks_formula() {
                    Stage::Search(Search::new(experiment, exact, self.given.clone(), &self.host))
                } else {
                    self.after(None)?
                }
            }
            Stage::Search(search) => match search.advance().await {
                None => return Ok(()),
                Some(Err(error)) if self.trainings.len() == 0 => return Err(error),
                Some(law) => self.after(law.ok().map(|own| Candidate::Law(own.into())))?,
            },
            Stage::Network(own) => {
                own.advance().await?;
                if !matches!(own.position().0, Phase::Rollout | Phase::Done) {
                    return Ok(());
                }
                let Stage::Network(own) = std::mem::replace(&mut self.stage, Stage::Chosen) else { return Ok(()) };
                self.after(Some(Candidate::Network(own)))?
            }
            Stage::Chosen | Stage::Rollout => {
                match self.candidates.last_mut() {
                    Some(Candidate::Law(law)) => law.advance(experiment, &self.host).await?,
                    Some(Candidate::Network(own)) => own.advance().await?,
                    None => {}
                }
                Stage::Rollout
            }
        };
        Ok(())
    }

    fn winner(&self) -> Option<&Candidate> {
        self.candidates.last().filter(|_| matches!(self.stage, Stage::Chosen | Stage::Rollout))
    }

    /// The network that is in training, or that has won.
    fn shown(&self) -> Option<&Simulate> {
        match (&self.stage, self.winner()) {
            (Stage::Network(own), _) | (_, Some(Candidate::Network(own))) => Some(own),
            _ => None,
        }
    }

    /// The formula, if that has won.
    pub fn law(&self) -> Option<&SampledLaw> {
        if let Some(Candidate::Law(law)) = self.winner() { Some(law) } else { None }
    }

    /// The rollout, once it has begun.
    pub fn rollout(&self) -> Option<&Rollout> {
        self.law().map_or(self.shown().and_then(Simulate::rollout), |law| law.rollout.as_ref())
    }
}

impl Pipeline for Select {
    fn advance(&mut self) -> Pending<'_, ()> {
        Box::pin(self.slice())
    }

    fn position(&self) -> (Phase, (u64, u64)) {
        match (&self.stage, self.rollout().map(Rollout::progress)) {
            (Stage::Samples(_), _) => (Phase::Sampling, (0, 0)),
            (Stage::Search(search), _) => (Phase::Training, search.progress()),
            (Stage::Network(own), _) => (Phase::Training, own.learner().steps(own.experiment())),
            (Stage::Chosen, _) => (Phase::Scoring, (0, 0)),
            (Stage::Rollout, Some((done, total))) if done < total => (Phase::Rollout, (done, total)),
            (Stage::Rollout, _) => (Phase::Done, (0, 0)),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    fn learner(&self) -> &Learner {
        self.shown().map_or(&self.idle, Pipeline::learner)
    }

    fn model(&self) -> Option<Model> {
        self.shown()?.model()
    }

    fn report(&self) -> Report {
        let (mut report, mut assessment) = (self.report.clone(), Assessment::default());
        if let Some(own) = self.shown() {
            report = Report { experiment: report.experiment, ..own.report() };
        } else if let Some(law) = self.law() {
            report.warnings.extend(self.exact.as_deref().and_then(drowned));
            law.fill(&mut report, &mut assessment);
        }
        if let Some(winner) = self.winner() {
            let others = self.candidates[..self.candidates.len() - 1].iter().rev().map(|own| own.alternative(winner));
            assessment.alternatives.extend(others);
            assessment.network = self.model().map(|model| crate::fit::formula::FittedNetwork::alone(&model));
            judge(&mut report, &mut assessment, (winner.errors()[1] / self.signal()).sqrt());
        }
        Report { assessment: Some(assessment), ..report }
    }
}
