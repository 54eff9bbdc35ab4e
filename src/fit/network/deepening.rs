//! A network's second layer, fitted to paths. Training on smoothed accelerations leaves it too coarse for them.

use super::trial::Trial;
use crate::fit::paths::{Rows, Stretches, Wanted};
use crate::fit::slices::Slices;

/// About so many weights are freed.
const WEIGHTS: usize = 200;
/// The most steps on stretches of one length, and about the most work in all.
const PASSES: usize = 15;
const WORK: u64 = 4_000_000_000;
/// A network whose residuals on the shortest stretches stay correlated over more rows than this lacks more than detail.
const NEAR: f64 = 2.2;
/// That is, unless their error has fallen to this share: in a fit that ended by itself, and in one that ran out of work.
const STALL: [f64; 2] = [0.8, 0.95];
/// It goes round again if the error has fallen to this share.
const GAIN: f64 = 0.99;

/// Fits the trials of a `ladder` anew, from its shortest stretches that show structure to its longest, while that helps.
pub async fn deepen(ladder: &mut Vec<Trial<'_>>, rows: &Rows, slices: &Slices) {
    let (end, top) = (slices.spent() + WORK, ladder.len() - 1);
    while !ladder[top].is_exact() && slices.spent() < end {
        let (mut trial, mut deeper) = (ladder[top].clone(), ladder.clone());
        for (k, rung) in deeper.iter_mut().enumerate().skip_while(|pair| pair.1.is_exact()) {
            let (before, work) = (slices.spent(), end.saturating_sub(slices.spent()) / (top + 1 - k) as u64);
            trial.loosen(WEIGHTS, work);
            trial.level.length = rung.level.length;
            trial.fit(&Stretches::of_length(rows, rung.level.length), Wanted::Paths, PASSES).await;
            let has_stalled = trial.error() > STALL[usize::from(slices.spent() > before + work)] * rung.error();
            if k == 0 && has_stalled && trial.level.quality.correlation > NEAR {
                return;
            }
            *rung = trial.clone();
        }
        let share = trial.error() / ladder[top].error();
        if share < 1.0 {
            *ladder = deeper;
        }
        if share.is_nan() || share >= GAIN {
            return;
        }
    }
}
