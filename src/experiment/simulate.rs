//! A true system → samples → train → score → rollout beside the truth → report.

use std::rc::Rc;

use super::learner::Learner;
use super::pipeline::{Phase, Pipeline};
use super::score::{Scoring, drowned};
use super::{Experiment, Host, Report, Rollout, Sampler, SystemSpec, Trace};
use crate::error::Result;
use crate::fit::symmetries::Symmetries;
use crate::integrate::Pending;
use crate::model::Model;
use crate::numeric::random::Purpose;
use crate::systems::{Form, Formula, System};
use crate::train::Samples;

/// Numbers of the table of samples that one slice makes.
const SAMPLING_SLICE: usize = 8192;

/// The rows of it.
pub(super) fn sampling_slice(experiment: &Experiment) -> usize {
    (SAMPLING_SLICE / experiment.system.space().dof().pow(2)).max(1)
}

/// In their order. A given model enters at `TestSamples`, and the true Lagrangian at `Launch`.
enum Stage {
    Samples(Sampler),
    /// With the exact samples, if they also serve for scoring.
    Training(Option<Rc<Samples>>),
    TestSamples(Sampler),
    Scoring(Box<Scoring>),
    Launch,
    Rollout(Box<Rollout>),
    /// Training has left no model to integrate.
    Failed,
}

pub struct Simulate {
    host: Host,
    learner: Learner,
    stage: Stage,
    /// A typed formula, with all that it has.
    typed: Option<(Formula, Symmetries)>,
    report: Report,
}

impl Simulate {
    pub fn new(experiment: Experiment, learner: Learner, host: Host) -> Result<Self> {
        let (system, model) = (experiment.system.true_system()?, &experiment.model);
        let lacking = model.symmetry.iter().filter(|_| model.form != Form::Exact).filter_map(|&one| system.lacks(one));
        let mut warnings: Vec<String> = lacking.chain(system.exceeds(model.form)).collect();
        let stage = match learner.given() {
            Some(saved) => {
                saved.model.on(&experiment.rollout_system()?.space())?;
                warnings.extend(saved.differences(&experiment));
                Stage::TestSamples(experiment.sampler(Purpose::UnseenStarts))
            }
            None if model.form == Form::Exact => Stage::Launch,
            None => Stage::Samples(experiment.sampler(Purpose::Starts)),
        };
        let typed = match &experiment.system {
            SystemSpec::Formula(formula) => Symmetries::of_formula(formula).map(|all| (formula.clone(), all)),
            _ => None,
        };
        Ok(Self { host, learner, stage, typed, report: Report { warnings, ..Report::new(experiment) } })
    }

    async fn slice(&mut self) -> Result<()> {
        let experiment = &self.report.experiment;
        let rows = || sampling_slice(experiment);
        let score = |model: Model, samples| Stage::Scoring(Scoring::new(&model, samples).into());
        self.stage = match &mut self.stage {
            Stage::Samples(sampler) => {
                let Some(exact) = sampler.advance(rows())?.map(Rc::new) else { return Ok(()) };
                self.report.warnings.extend(drowned(&exact));
                let fixed = experiment.training.samples.map(|count| exact.fixed_set(count).into());
                self.learner.begin(experiment, fixed.unwrap_or_else(|| exact.clone()), &self.host)?;
                Stage::Training((experiment.training.starts == 1).then_some(exact))
            }
            Stage::Training(exact) => {
                if !self.learner.advance().await? {
                    return Ok(());
                }
                match (self.learner.usable_model(), exact) {
                    (None, _) => Stage::Failed,
                    (Some(model), Some(exact)) => score(model, exact),
                    (Some(_), None) => Stage::TestSamples(experiment.sampler(Purpose::UnseenStarts)),
                }
            }
            Stage::TestSamples(sampler) => {
                let Some(unseen) = sampler.advance(rows())?.map(Rc::new) else { return Ok(()) };
                self.learner.model().map_or(Stage::Launch, |model| score(model, &unseen))
            }
            Stage::Scoring(scoring) => {
                if !scoring.advance() {
                    return Ok(());
                }
                [self.report.test_mse, self.report.clean_mse] =
                    scoring.errors.map(|mse| mse.is_finite().then_some(mse));
                Stage::Launch
            }
            Stage::Launch => {
                Stage::Rollout(Rollout::new(experiment, self.learner.model().as_ref(), true, &self.host)?.into())
            }
            Stage::Rollout(rollout) if !is_over(rollout) => return rollout.advance().await.map(drop),
            Stage::Rollout(_) | Stage::Failed => return Ok(()),
        };
        Ok(())
    }

    /// The rollout, once it has begun.
    pub fn rollout(&self) -> Option<&Rollout> {
        if let Stage::Rollout(rollout) = &self.stage { Some(rollout) } else { None }
    }
}

fn is_over(rollout: &Rollout) -> bool {
    let (done, total) = rollout.progress();
    done == total
}

impl Pipeline for Simulate {
    fn advance(&mut self) -> Pending<'_, ()> {
        Box::pin(self.slice())
    }

    fn position(&self) -> (Phase, (u64, u64)) {
        match &self.stage {
            Stage::Samples(_) => (Phase::Sampling, (0, 0)),
            Stage::Training(_) => (Phase::Training, self.learner.steps(self.experiment())),
            Stage::TestSamples(_) | Stage::Scoring(_) => (Phase::Scoring, (0, 0)),
            Stage::Launch => (Phase::Rollout, (0, 0)),
            Stage::Rollout(rollout) if !is_over(rollout) => (Phase::Rollout, rollout.progress()),
            Stage::Rollout(_) | Stage::Failed => (Phase::Done, (0, 0)),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.report.experiment
    }

    fn learner(&self) -> &Learner {
        &self.learner
    }

    fn model(&self) -> Option<Model> {
        self.learner.model()
    }

    fn report(&self) -> Report {
        let mut report = self.report.clone();
        self.learner.fill(&mut report);
        if let Some(rollout) = self.rollout() {
            rollout.fill(&mut report);
            if let Some((formula, all)) = self.typed.as_ref().filter(|_| is_over(rollout)) {
                let Trace { q, v, .. } = rollout.trace();
                report.take_symmetries(Some(all.clone().along(formula.lagrangian(), [&q, &v])));
            }
        }
        report
    }
}
