//! `experiment`, when a run read its own file.

use std::sync::Arc;

use crate::error::Result;
use crate::experiment::sweep::PointRun;
use crate::experiment::{Checkpoint, Experiment, Host, Run, SavedModel};
use crate::fit::{Forecast, Measurements, Predictor};
use crate::model::Model;
use crate::recording::table::Table;

/// Now `fit`.
pub mod measured {
    pub use crate::fit::{Drift, ForceCurve, Forecast, Law, Measurements, PowerLaw, Prediction, drifts};
}

fn with_own_file(experiment: Experiment) -> Result<Experiment> {
    match experiment.data_file() {
        Some(choices) if experiment.measurements.is_none() && !cfg!(target_arch = "wasm32") => {
            let table = Table::open(choices.file.as_ref(), &mut |_| {})?;
            experiment.with_table(&table)
        }
        _ => Ok(experiment),
    }
}

impl Run {
    /// Reads the experiment's file from the disk, if it has not been given it, and starts.
    #[doc(hidden)]
    #[deprecated = "use `Experiment::with_table` and `Run::start`"]
    pub fn new(experiment: Experiment, model: Option<SavedModel>, host: Host) -> Result<Self> {
        Self::start(with_own_file(experiment)?, model, host)
    }

    /// The same from a checkpoint.
    #[doc(hidden)]
    #[deprecated = "use `Experiment::with_table` and `Run::restore`"]
    pub fn resume(mut checkpoint: Checkpoint, host: Host) -> Result<Self> {
        checkpoint.experiment = with_own_file(checkpoint.experiment)?;
        Self::restore(checkpoint, host)
    }
}

impl PointRun {
    /// Reads the experiment's file from the disk, if it has not been given it, and starts.
    #[doc(hidden)]
    #[deprecated = "use `Experiment::with_table` and `PointRun::start`"]
    pub fn new(experiment: Experiment, trained: Option<&str>, host: Host) -> Result<Self> {
        Self::start(with_own_file(experiment)?, trained, host)
    }
}

impl Forecast {
    /// With the experiment's stepping.
    #[doc(hidden)]
    #[deprecated = "use `Forecast::start`"]
    pub fn new(experiment: &Experiment, data: Arc<Measurements>, model: Model, clock: fn() -> f64) -> Self {
        let stepping = experiment.forecast_stepping(&data);
        Self::start(data, Predictor::Network(model.into()), stepping, clock)
    }
}
