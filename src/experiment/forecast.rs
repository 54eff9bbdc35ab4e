//! What a finished prediction of a file's held-out rows writes into the report.

use super::{Assessment, Curve, Outcome, Report, Trace};
use crate::fit::{Forecast, Judgement, VALID_SHARE, Verdict};
use crate::mechanics::Scale;
use crate::train::BackendName;

fn finite(x: f64) -> Option<f64> {
    x.is_finite().then_some(x)
}

impl Forecast {
    /// Writes the finished prediction's figures into `report`.
    pub fn fill(&self, report: &mut Report) {
        let Some(first) = self.predictions.first() else { return self.fill_for_samples(report) };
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

        let (assessment, is_chaotic) = self.assess(report.experiment.data_file().map_or(0.0, |file| file.holdout));
        if assessment.verdict != Verdict::Poor {
            report.period = if is_chaotic { None } else { self.period() };
            self.fill_law(report);
            let on_sky = |name: &str| assessment.law.as_ref()?.view.as_ref()?.figure(name);
            report.period = on_sky("period").map_or(report.period, |own| own.deviation.and(Some(own.value)));
            if on_sky("exponent").is_some_and(|own| own.deviation.is_none()) {
                (report.exponent, report.strength, report.gm) = (None, None, None);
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

    /// Samples in no order have no path to predict.
    fn fill_for_samples(&self, report: &mut Report) {
        let (error, verdict, verdict_reason, advice) = self.judge_samples();
        (report.holdout_error, report.test_mse) = (finite(error), finite(self.test_mse()));
        if verdict != Verdict::Poor {
            self.fill_law(report);
        }
        let advice = advice.map(str::to_owned);
        report.assessment = Some(Assessment { verdict, verdict_reason, advice, ..Assessment::of(self.predictor()) });
    }

    fn fill_law(&self, report: &mut Report) {
        let law = self.law();
        report.drag = law.drag;
        report.take_symmetries(self.symmetries());
        if let Some(power) = law.power_law {
            (report.exponent, report.strength, report.gm) =
                (Some(power.exponent), finite(power.strength), Some(power.gm));
        }
    }

    /// With whether the motion is chaotic.
    fn assess(&self, holdout: f64) -> (Assessment, bool) {
        let (evidence, mut run_errors) = (self.evidence(), vec![None; self.predictions.len()]);
        evidence.iter().for_each(|own| run_errors[own.run] = finite(own.error / own.size));
        let Judgement { verdict, reason, advice, is_chaotic, shares } = self.judge(&evidence, holdout);
        let assessment = Assessment {
            verdict,
            verdict_reason: reason,
            advice,
            noise: finite(shares.noise),
            naive_error: finite(shares.naive),
            run_errors,
            ..Assessment::of(self.predictor())
        };
        (assessment, is_chaotic)
    }
}
