//! One channel's samples in one run.

use std::sync::Arc;

use crate::error::{Error, Result, number};

/// Finite values at strictly rising times, perhaps each with its standard deviation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    /// Channels that were sampled together share their times.
    pub(super) t: Arc<[f64]>,
    pub(super) values: Vec<f64>,
    pub(super) deviations: Option<Vec<f64>>,
}

impl Series {
    /// One value for each time. NaN stands for a sample that is missing, and is left out.
    pub fn new(t: &[f64], values: &[f64]) -> Result<Self> {
        Self::checked(t, values, None)
    }

    /// The same with one standard deviation for each value, in the values' unit.
    pub fn with_deviations(t: &[f64], values: &[f64], deviations: &[f64]) -> Result<Self> {
        Self::checked(t, values, Some(deviations))
    }

    fn checked(t: &[f64], values: &[f64], deviations: Option<&[f64]>) -> Result<Self> {
        for (path, given) in [("values", values), ("deviations", deviations.unwrap_or(values))] {
            if given.len() != t.len() {
                let message = format!("there are {} for {} times; give one for each time", given.len(), t.len());
                return Err(Error::field(path, message));
            }
        }
        let refuse = |path: &str, i: usize, x: f64, why: &str| {
            Err(Error::field(format!("{path}[{i}]"), format!("{} {why}", number(x))))
        };
        for (i, (&time, &value)) in t.iter().zip(values).enumerate() {
            if !time.is_finite() {
                return refuse("t", i, time, "is no time; leave that sample out");
            } else if i > 0 && time <= t[i - 1] {
                return refuse("t", i, time, "is not after the time before it; sort the samples, or begin a new run");
            } else if value.is_infinite() {
                return refuse("values", i, value, "is no measurement; give NaN for a missing one");
            } else if let Some(deviation) = deviations.map(|all| all[i]).filter(|_| !value.is_nan())
                && !(deviation.is_finite() && deviation > 0.0)
            {
                return refuse("deviations", i, deviation, "is no standard deviation; give a positive number");
            }
        }
        let present = |all: &[f64]| -> Vec<f64> {
            all.iter().zip(values).filter(|(_, value)| !value.is_nan()).map(|(&x, _)| x).collect()
        };
        Ok(Self { t: present(t).into(), values: present(values), deviations: deviations.map(present) })
    }

    /// The times.
    pub fn t(&self) -> &[f64] {
        &self.t
    }

    /// The values. In a recording, angles are unwrapped.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The values' standard deviations, where they are stated.
    pub fn deviations(&self) -> Option<&[f64]> {
        self.deviations.as_deref()
    }

    /// Its samples at the times that pass a test.
    pub(super) fn keeping(&self, test: impl Fn(f64) -> bool) -> Self {
        self.at_rows((0..self.t.len()).filter(|&row| test(self.t[row])))
    }

    /// Its samples in these rising rows.
    pub(super) fn at_rows(&self, rows: impl Iterator<Item = usize>) -> Self {
        let rows: Vec<usize> = rows.collect();
        let take = |all: &[f64]| rows.iter().map(|&row| all[row]).collect::<Vec<f64>>();
        Self { t: take(&self.t).into(), values: take(&self.values), deviations: self.deviations.as_deref().map(take) }
    }

    /// The value at each of these rising times, and NaN where there is no sample.
    pub(crate) fn at<'a>(&'a self, times: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        let mut next = times.first().map_or(0, |&first| self.t.partition_point(|&t| t < first));
        times.iter().map(move |&time| {
            next += self.t[next..].iter().take_while(|&&t| t < time).count();
            if self.t.get(next) == Some(&time) { self.values[next] } else { f64::NAN }
        })
    }
}

/// Removes jumps by whole turns. Each value goes next to the median of the three before it, so that one wild point
/// cannot shift all that follow.
pub fn unwrap(values: &mut [f64], turn: f64) {
    for i in 1..values.len() {
        let [a, b, c] = [1, 2, 3].map(|back| values[i.saturating_sub(back)]);
        let reference = a.min(b).max(a.max(b).min(c));
        values[i] -= turn * ((values[i] - reference) / turn).round();
    }
}
