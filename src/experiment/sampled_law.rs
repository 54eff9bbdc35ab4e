//! A formula of a true system's samples: its search, its score, its rollout and its verdict.

use std::rc::Rc;

use super::{Assessment, Experiment, Host, Report, Rollout, SavedLaw};
use crate::error::{Result, rounded};
use crate::fit::formula::{Discovered, LawSystem};
use crate::fit::symmetries::Symmetries;
use crate::fit::{Predictor, Sliced, Slices, Verdict, percent, sampled};
use crate::numeric::distance;
use crate::numeric::random::Purpose;
use crate::systems::{Formula, System};
use crate::train::{Draw, Samples};

/// The work of a usual search, for the progress alone.
const USUAL_WORK: u64 = 400_000_000;
/// The samples of a score.
const SCORED: u32 = 16_384;
/// The most error of a good model's accelerations, and of a rough one's.
const ERRORS: [f64; 2] = [0.01, 0.05];

pub struct SampledLaw {
    pub fit: Discovered,
    /// On noisy samples, and on exact ones.
    pub errors: [f64; 2],
    formula: Formula,
    symmetries: Option<Symmetries>,
    pub rollout: Option<Rollout>,
}

/// A search under way.
pub struct Search(Sliced<Result<SampledLaw>>, Slices);

/// The mean squared error of its accelerations.
fn score(formula: &Formula, samples: &Samples) -> f64 {
    let rows = samples.rows_of(&Draw { purpose: Purpose::Test, step: 0, count: SCORED, in_order: false, jitter: 0.0 });
    let (dof, mut dynamics, mut own) = (samples.dof, formula.dynamics(), vec![0.0; samples.dof]);
    let square = |row: &[f32]| {
        let row: Vec<f64> = row.iter().map(|&x| x.into()).collect();
        dynamics.accelerate(0.0, &row[..dof], &row[dof..2 * dof], &mut own);
        distance(&own, &row[2 * dof..]).powi(2)
    };
    Some(rows.chunks(3 * dof).map(square).sum::<f64>() / (rows.len() / 3) as f64)
        .filter(|own| !own.is_nan())
        .unwrap_or(f64::INFINITY)
}

async fn search(
    experiment: Experiment,
    exact: Rc<Samples>,
    given: Option<Box<SavedLaw>>,
    slices: Slices,
) -> Result<SampledLaw> {
    let (system, fixed) =
        (experiment.system.true_system()?, experiment.training.samples.map(|count| exact.fixed_set(count)));
    let samples = fixed.as_ref().unwrap_or(&exact);
    let data = sampled::measurements(&system.space(), samples)?;
    let mut fit = match given {
        Some(saved) => Discovered::given(saved.law),
        None => sampled::law(&data, experiment.model.formula.as_ref(), [samples, &exact], &slices, &|_| {}).await?,
    };
    let (LawSystem::Formula(written), start) = (&mut fit.law.system, system.start());
    (written.q, written.v) = (Some(start.q), Some(start.v));
    let (formula, mut errors) = (fit.law.of_run(0)?, [0.0; 2]);
    for (error, samples) in errors.iter_mut().zip([&*exact, &exact.without_noise()]) {
        slices.spend(10_000_000).await;
        *error = score(&formula, samples);
    }
    let symmetries = Predictor::of_law(fit.clone())?.symmetries(&data);
    Ok(SampledLaw { fit, errors, formula, symmetries, rollout: None })
}

impl Search {
    /// On draws from the `exact` table. A `given` law is only scored.
    pub fn new(experiment: &Experiment, exact: Rc<Samples>, given: Option<Box<SavedLaw>>, host: &Host) -> Self {
        let slices = Slices::among(host.backend.crew());
        Self(Sliced::new(search(experiment.clone(), exact, given, slices.clone())), slices)
    }

    /// One slice. The last one gives the result.
    pub async fn advance(&mut self) -> Option<Result<SampledLaw>> {
        self.0.advance().await
    }

    pub fn progress(&self) -> (u64, u64) {
        (100 * self.1.spent() / (self.1.spent() + USUAL_WORK), 100)
    }
}

impl SampledLaw {
    /// One slice of its rollout.
    pub async fn advance(&mut self, experiment: &Experiment, host: &Host) -> Result<()> {
        match &mut self.rollout {
            Some(rollout) if rollout.progress().0 < rollout.progress().1 => drop(rollout.advance().await?),
            Some(_) => {}
            None => self.rollout = Some(Rollout::of_law(experiment, &self.formula, true, host)?),
        }
        Ok(())
    }

    pub fn fill(&self, report: &mut Report, assessment: &mut Assessment) {
        [report.test_mse, report.clean_mse] = self.errors.map(|own| own.is_finite().then_some(own));
        report.warnings.extend(self.fit.warnings.clone());
        self.rollout.iter().for_each(|rollout| rollout.fill(report));
        let trace = self.rollout.as_ref().map(Rollout::trace).unwrap_or_default();
        report.take_symmetries(
            self.symmetries.clone().map(|all| all.along(self.formula.lagrangian(), [&trace.q, &trace.v])),
        );
        (assessment.law, assessment.alternatives) = (Some(self.fit.law.clone()), self.fit.alternatives.clone());
    }
}

/// The verdict on a chosen model whose accelerations miss the true ones by this `share`, and whose rollout `report` has.
pub fn judge(report: &mut Report, assessment: &mut Assessment, share: f64) {
    let (valid, end) = (report.t_valid.unwrap_or(0.0), report.experiment.rollout.t_end);
    let follows = if valid >= 0.999 * end { "to the end".into() } else { format!("up to t = {}", rounded(valid, 3)) };
    assessment.verdict = match share {
        _ if share <= ERRORS[0] && valid >= 0.999 * end => Verdict::Good,
        _ if share <= ERRORS[1] => Verdict::Rough,
        _ => Verdict::Poor,
    };
    assessment.verdict_reason = match share.is_finite() {
        true => format!(
            "It gives the true accelerations within {}, and follows the true path {follows}.",
            percent(share.max(1e-5))
        ),
        false => "Its accelerations cannot be compared: some are undefined, or the system is at rest.".into(),
    };
    let advice = "Train on more starts or with less noise. No model follows a chaotic path for long, and samples have no time, so none learns a drive.";
    assessment.advice = (assessment.verdict != Verdict::Good).then(|| advice.into());
    if assessment.verdict == Verdict::Poor && assessment.law.is_some() {
        report.take_symmetries(None);
    }
}
