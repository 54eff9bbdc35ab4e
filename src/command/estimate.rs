//! How long the rest of the work takes: its nominal effort, times the pace that has been measured so far.

use crate::experiment::sweep::Effort;
use crate::experiment::{Phase, Progress};

/// Seconds here for a nominal second, until some are measured. The native build has wider registers than a browser.
const NATIVE: f64 = 0.3;

/// Runs, of which some go side by side.
pub struct Estimate {
    runs: Vec<Account>,
    /// The first runs, which go one after another, and the threads for the others.
    alone: usize,
    threads: usize,
}

struct Account {
    effort: Effort,
    /// Nominal seconds that are done.
    done: f64,
    /// Nominal seconds that were timed, and what they took.
    timed: [f64; 2],
    ended: bool,
}

impl Estimate {
    pub fn new(efforts: impl IntoIterator<Item = Effort>, alone: usize, threads: usize) -> Self {
        let runs = efforts.into_iter().map(|effort| Account { effort, done: 0.0, timed: [0.0; 2], ended: false });
        Self { runs: runs.collect(), alone, threads }
    }

    /// A run has got this far by a slice that took `seconds`. Only slices that count steps tell the pace.
    pub fn advance(&mut self, run: usize, progress: &Progress, seconds: f64) {
        let account = &mut self.runs[run];
        let (Effort { training, rollout }, share) =
            (account.effort, progress.done as f64 / progress.total.max(1) as f64);
        let (before, length) = match progress.phase {
            Phase::Sampling | Phase::Done => return,
            Phase::Training => (0.0, training),
            Phase::Scoring | Phase::Rollout => (training, rollout),
        };
        let done = before + share * length;
        let gained = done - account.done.max(before);
        if gained > 0.0 {
            account.timed = [account.timed[0] + gained, account.timed[1] + seconds];
        }
        account.done = account.done.max(done);
    }

    /// A run has ended, after `seconds` in all.
    pub fn end(&mut self, run: usize, seconds: f64) {
        let account = &mut self.runs[run];
        (account.timed, account.ended) = ([account.effort.training + account.effort.rollout, seconds], true);
    }

    /// Runs that have ended, and runs in all.
    pub fn count(&self) -> (usize, usize) {
        (self.runs.iter().filter(|account| account.ended).count(), self.runs.len())
    }

    /// The seconds that are left.
    pub fn seconds(&self) -> f64 {
        let timed = |which: usize| self.runs.iter().map(|account| account.timed[which]).sum::<f64>();
        // One nominal second at the assumed pace keeps the first few steps from setting it.
        let pace = (timed(1) + NATIVE) / (timed(0) + 1.0);
        let left = |x: &Account| if x.ended { 0.0 } else { x.effort.training + x.effort.rollout - x.done };
        let (alone, together) = self.runs.split_at(self.alone);
        let shared = together.iter().map(left).sum::<f64>() / self.threads as f64;
        pace * (alone.iter().map(left).sum::<f64>() + together.iter().map(left).fold(shared, f64::max))
    }
}

/// Such as "about 3 weeks". It is never less than a second, since work remains when it is asked for.
pub fn in_words(seconds: f64) -> String {
    let units = [("year", 31_557_600.0), ("week", 604_800.0), ("day", 86_400.0), ("hour", 3600.0), ("minute", 60.0)];
    let (unit, length) = units.into_iter().find(|(_, length)| seconds >= 1.5 * length).unwrap_or(("second", 1.0));
    let count = (seconds / length).round().max(1.0);
    format!("about {count} {unit}{}", if count == 1.0 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(phase: Phase, done: u64, total: u64) -> Progress {
        Progress { phase, done, total, loss: None, train_seconds: 0.0 }
    }

    #[test]
    fn the_measured_pace_takes_over_and_never_gives_zero() {
        let mut estimate = Estimate::new([Effort { training: 9000.0, rollout: 1000.0 }], 1, 1);
        estimate.advance(0, &at(Phase::Sampling, 0, 0), 500.0);
        assert_eq!(estimate.seconds(), NATIVE * 10_000.0);
        estimate.advance(0, &at(Phase::Training, 1, 9), 2000.0);
        assert_eq!(in_words(estimate.seconds()), "about 5 hours");
        estimate.advance(0, &at(Phase::Scoring, 0, 0), 1.0);
        assert_eq!(in_words(estimate.seconds()), "about 33 minutes");
        estimate.advance(0, &at(Phase::Rollout, 5, 5), 2000.0);
        assert_eq!(in_words(estimate.seconds()), "about 1 second");
    }

    #[test]
    fn threads_share_the_runs_but_not_one_run() {
        let seconds = |trainings: &[f64], alone| {
            let efforts = trainings.iter().map(|&training| Effort { training, rollout: 0.0 });
            (Estimate::new(efforts, alone, 4).seconds() / NATIVE).round()
        };
        assert_eq!([seconds(&[10.0; 8], 0), seconds(&[10.0; 5], 1), seconds(&[1.0, 50.0], 0)], [20.0, 20.0, 50.0]);
    }
}
