//! The recorded inputs of a formula, as an experiment holds them.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, check_range};
use crate::mechanics::Signal;

/// The most numbers that [`InputSamples::of`] writes for all inputs, so that an experiment stays within its 1 MB.
const MAX_NUMBERS: usize = 26_000;

/// Values at the times `t`, or at every `step` from zero on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields))]
#[serde(deny_unknown_fields, expecting = r#"an object such as {"step": 0.1, "values": [0, 1, 0]}"#)]
pub struct InputSamples {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    t: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    step: Option<f64>,
    values: Vec<f64>,
}

impl InputSamples {
    /// Of one of `count` signals, and whether it was so long that neighbouring samples had to be averaged.
    pub fn of(signal: &Signal, count: usize) -> (Self, bool) {
        let (t, values) = signal.samples();
        let step = t.last().map_or(0.0, |last| last / (t.len() - 1) as f64);
        let is_even = step > 0.0 && t.iter().enumerate().all(|(i, t)| (t - i as f64 * step).abs() < 1e-6 * step);
        if is_even && t.len() * count <= MAX_NUMBERS {
            return (Self { t: None, step: Some(step), values: values.to_vec() }, false);
        }
        let group = (2 * t.len() * count).div_ceil(MAX_NUMBERS).max(1);
        let means = |all: &[f64]| all.chunks(group).map(|some| some.iter().sum::<f64>() / some.len() as f64).collect();
        (Self { t: Some(means(t)), step: None, values: means(values) }, group > 1)
    }

    /// The signal, or what is wrong with the samples at `path`.
    pub(super) fn signal(&self, path: &str) -> Result<Signal> {
        let refuse = |message: &str| Err(Error::field(path, message));
        let t = match (&self.t, self.step) {
            (Some(t), None) => t.clone(),
            (None, Some(step)) => {
                check_range(&format!("{path}.step"), step, 1e-30, 1e30)?;
                (0..self.values.len()).map(|i| i as f64 * step).collect()
            }
            _ => return refuse("give either its times as t, or the time between its values as step"),
        };
        if t.len() != self.values.len() || t.is_empty() {
            return refuse("give one value for each time, and at least one");
        } else if !t.is_sorted_by(|a, b| a < b) {
            return refuse("its times must rise; sort the samples");
        }
        Ok(Signal::new(t, self.values.clone()))
    }
}
