//! `noether run --trajectory`.

use std::path::Path;

use crate::error::Result;
use crate::experiment::{Experiment, Rollout, Run};
use crate::fit::smoothing::Track;
use crate::spreadsheet::line;

use crate::disk::output::Output;

/// A CSV file of `t,q0,…,v0,…`.
pub struct Trajectory(Output);

impl Trajectory {
    /// Writes the header and, unless the times are a file's, the start.
    pub fn create(path: &Path, experiment: &Experiment) -> Result<Self> {
        let mut this = Self(Output::create(path)?);
        if let Some(data) = &experiment.measurements {
            this.header(data.motion.observations.len())?;
        } else {
            let start = experiment.rollout_start()?;
            this.header(start.q.len())?;
            this.row(0.0, &[start.q, start.v].concat())?;
        }
        Ok(this)
    }

    fn header(&mut self, columns: usize) -> Result<()> {
        let names = ["q", "v"].into_iter().flat_map(|letter| (0..columns).map(move |i| format!("{letter}{i}")));
        self.0.write(line(["t".to_owned()].into_iter().chain(names)).as_bytes())
    }

    /// Writes the steps of the run's last slice.
    pub fn extend(&mut self, run: &Run) -> Result<()> {
        run.rollout().into_iter().flat_map(Rollout::latest).try_for_each(|(t, state)| self.row(t, state))
    }

    /// Writes a file's first prediction, if the finished run has one, and closes.
    pub fn finish(mut self, run: &Run) -> Result<()> {
        if let Some(prediction) = run.forecast().and_then(|forecast| forecast.predictions.first()) {
            let Track { t, q, v } = &prediction.track;
            let state = |row: usize| q.iter().chain(v).map(|column| column[row]).collect::<Vec<_>>();
            (0..t.len()).try_for_each(|row| self.row(t[row], &state(row)))?;
        }
        self.0.finish()
    }

    fn row(&mut self, t: f64, state: &[f64]) -> Result<()> {
        // `{:?}` is the shortest text that reads back to the same number.
        self.0.write(line([&t].into_iter().chain(state).map(|x| format!("{x:?}"))).as_bytes())
    }
}
