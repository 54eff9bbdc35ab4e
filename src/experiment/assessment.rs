//! What a finished prediction of a file's held-out rows adds to the report.

use serde::{Deserialize, Serialize};

use super::{Curve, Outcome, Report, Trace};
use crate::fit::formula::{Alternative, FittedLaw};
use crate::fit::{Forecast, Judgement, VALID_SHARE, Verdict};
use crate::mechanics::Scale;
use crate::statistics::rms;
use crate::train::BackendName;

/// The keys that only the report on a file has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Assessment {
    /// How far the fit can be trusted.
    pub verdict: Verdict,
    /// Why, in one sentence.
    pub verdict_reason: String,
    /// What to try, unless it is good.
    pub advice: Option<String>,
    /// The noise of the measurement, as a share of the motion's size.
    pub noise: Option<f64>,
    /// The error of the best naive forecast, likewise.
    pub naive_error: Option<f64>,
    /// Each run's error as a share of its own size.
    pub run_errors: Vec<Option<f64>>,
    /// None for a network.
    pub law: Option<FittedLaw>,
    /// The other candidates, the best first.
    pub alternatives: Vec<Alternative>,
}

impl Default for Assessment {
    fn default() -> Self {
        Self {
            verdict: Verdict::Poor,
            verdict_reason: "There is no model to predict with.".into(),
            advice: None,
            noise: None,
            naive_error: None,
            run_errors: Vec::new(),
            law: None,
            alternatives: Vec::new(),
        }
    }
}

fn finite(x: f64) -> Option<f64> {
    x.is_finite().then_some(x)
}

impl Forecast {
    /// Writes the finished prediction's figures into `report`.
    pub fn fill(&self, report: &mut Report) {
        let Some(first) = self.predictions.first() else { return };
        let (track, signal, error) = (&first.track, self.signal(), self.rms_error());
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

        let assessment = self.assess(report.experiment.data_file().map_or(0.0, |file| file.holdout));
        if assessment.verdict != Verdict::Poor {
            let law = self.law();
            (report.period, report.drag) = (self.period(), law.drag);
            if let Some(power) = law.power_law {
                (report.exponent, report.strength, report.gm) =
                    (Some(power.exponent), finite(power.strength), Some(power.gm));
            }
        }
        report.assessment = Some(assessment);
        let stopped =
            self.predictions.iter().enumerate().find_map(|(run, one)| Some((run, one.track.t.len(), one.stop?)));
        if let Some((run, rows, stop)) = stopped {
            report.outcome = Outcome::from(stop);
            report.message =
                Some(format!("the prediction of run {} ends after {rows} rows: {}", run + 1, stop.explanation()));
        }
        report.warnings.extend(self.predictor().discovered().into_iter().flat_map(|fit| fit.warnings.clone()));
        if let unstarted @ 1.. = self.unstarted_runs() {
            report
                .warnings
                .push(format!("Runs whose training rows are too few to start a prediction from: {unstarted}."));
        }
    }

    fn assess(&self, holdout: f64) -> Assessment {
        let (evidence, fit, mut run_errors) =
            (self.evidence(), self.predictor().discovered(), vec![None; self.predictions.len()]);
        evidence.iter().for_each(|own| run_errors[own.run] = finite(own.error / own.size));
        let Judgement { verdict, reason, advice } = self.judge(&evidence, holdout);
        Assessment {
            verdict,
            verdict_reason: reason,
            advice,
            noise: finite(rms(evidence.iter().map(|own| own.noise / own.size))),
            naive_error: finite(rms(evidence.iter().map(|own| own.naive / own.size))),
            run_errors,
            law: fit.map(|fit| fit.law.clone()),
            alternatives: fit.map_or(Vec::new(), |fit| fit.alternatives.clone()),
        }
    }
}
