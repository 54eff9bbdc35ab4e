//! The loss over a training, in bounded memory.

use serde::{Deserialize, Serialize};

/// The history has at most this many points, each the mean of a stretch of steps.
const POINTS: u32 = 1250;
/// Training has failed after this many steps in a row without a finite loss.
const PATIENCE: u32 = 20;

/// The mean squared error of the acceleration on the training batches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LossHistory {
    /// Of the first batch.
    pub first: Option<f32>,
    /// Of the latest.
    pub last: Option<f32>,
    /// The number of steps at the end of each stretch.
    pub steps: Vec<u32>,
    /// The mean over each stretch.
    pub losses: Vec<f32>,
    open_sum: f64,
    open_count: u32,
    failures: u32,
}

impl LossHistory {
    /// Adds the loss of `step`, counted from 0, of `total`.
    pub fn push(&mut self, step: u32, total: u32, loss: f32) {
        if self.has_failed() {
            return;
        }
        self.last = Some(loss).filter(|loss| loss.is_finite());
        self.failures = if self.last.is_some() { 0 } else { self.failures + 1 };
        if step == 0 {
            self.first = self.last;
        }
        self.open_sum += f64::from(self.last.unwrap_or(0.0));
        self.open_count += u32::from(self.last.is_some());
        if ((step + 1).is_multiple_of(total.div_ceil(POINTS)) || step + 1 == total) && self.open_count > 0 {
            self.steps.push(step + 1);
            self.losses.push((self.open_sum / f64::from(self.open_count)) as f32);
            (self.open_sum, self.open_count) = (0.0, 0);
        }
    }

    /// Whether the loss has stopped being a number for good.
    pub fn has_failed(&self) -> bool {
        self.failures >= PATIENCE
    }
}
