//! Gives an experiment on a file its measurements, and with them the defaults that were left open.

use std::sync::Arc;

use super::resolve::check_symmetry;
use super::{Experiment, Goal, SystemSpec};
use crate::error::{Error, Result};
use crate::fit::Measurements;
use crate::integrate::Stepping;
use crate::recording::Recording;
use crate::recording::table::Table;
use crate::systems::formula::MAX_COORDINATES;

impl Experiment {
    /// The experiment with its file's table. One of a true system is left as it is.
    pub fn with_table(self, table: &Table) -> Result<Self> {
        let Some(file) = self.data_file() else { return Ok(self) };
        let measurements = Measurements::new(table, file)?;
        self.with_measurements(Arc::new(measurements))
    }

    /// Makes it read its file's columns in their own order, if `made` did that for a model.
    pub fn ordered_as(mut self, made: &Self) -> Self {
        if let SystemSpec::DataFile(file) = &mut self.system {
            file.keep_order = file.keep_order.or(made.data_file().and_then(|own| own.keep_order));
        }
        self
    }

    /// The experiment with a recording in its file's place. `system.file` is then only a label.
    pub fn with_recording(self, recording: Recording) -> Result<Self> {
        let Some(file) = self.data_file() else {
            let message = format!("{} is a true system, and takes no recording; give \"data\"", self.system.name());
            return Err(Error::field("system.name", message));
        };
        let measurements = Measurements::of(recording, file)?;
        self.with_measurements(Arc::new(measurements))
    }

    /// The same, for measurements that were made with this experiment's `system`, and that others may share.
    pub fn with_measurements(mut self, measurements: Arc<Measurements>) -> Result<Self> {
        let SystemSpec::DataFile(file) = &mut self.system else { return Ok(self) };
        (file.space, file.pivot) = (measurements.space.clone(), Some(measurements.motion.pivot.is_some()));
        self.model.decide(&measurements);
        check_symmetry(&self.model.symmetry, &measurements.space.admitted(), "data")?;
        self.check_model()?;
        self.model.formula.iter().try_for_each(|formula| formula.check(&measurements.formula_names()))?;
        self.measurements = Some(measurements);
        Ok(self)
    }

    /// Whether its model is chosen by fits of paths. Beyond their size a mechanical network is trained.
    pub(super) fn fits_paths(&self) -> bool {
        self.model.fits_paths(self.system.space().dof())
    }

    /// Whether the page shows one fit of it, and not several seeds' paths: it chooses its model, or it has no path.
    #[cfg(feature = "web")]
    pub(crate) fn is_fitted_once(&self) -> bool {
        self.model.goal.is_some() || self.measurements.as_ref().is_some_and(|data| data.is_unordered())
    }

    /// How the prediction of these measurements advances.
    ///
    /// An experiment is written before its file's units are known, so its `rollout.dt` is a share of the motion's time
    /// scale. It becomes a time here and nowhere else; a `Stepping` always holds a time.
    pub(crate) fn forecast_stepping(&self, measurements: &Measurements) -> Stepping {
        Stepping { dt: self.rollout.dt * measurements.time_scale(), ..self.rollout.stepping() }
    }
}

impl super::ModelSettings {
    fn fits_paths(&self, dof: usize) -> bool {
        self.goal == Some(Goal::Law) || self.formula.is_some() || self.goal.is_some() && dof <= MAX_COORDINATES
    }

    /// Takes what the measurements suggest for the choices that were left open.
    pub(crate) fn decide(&mut self, measurements: &Measurements) {
        let open = std::mem::take(&mut self.open);
        if self.fits_paths(measurements.space.dof()) {
            return;
        }
        if open.symmetry {
            self.symmetry = measurements.suggested_symmetry();
        }
        self.drag |= open.drag && measurements.motion.decays;
    }
}
