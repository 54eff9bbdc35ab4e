//! What a fit found, thinned for drawing.

use serde::{Deserialize, Serialize};

use super::preview::{COORDINATES, POINTS, RUNS};
use super::{Drift, Forecast, Law, Points, drifts};

/// The law, and how it predicts the first few runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Findings {
    /// The model's force.
    pub law: Law,
    /// In the order of the preview's runs.
    pub runs: Vec<RunFindings>,
}

/// One run's prediction.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct RunFindings {
    /// The first few coordinates. Every model's are thinned to the same times.
    pub coordinates: Vec<Points>,
    /// The distance from the measurements.
    pub error: Points,
    /// The model's charges along the measured path.
    pub drifts: Vec<Drift>,
}

impl Findings {
    /// Of a forecast, as far as it has got.
    pub fn of(forecast: &Forecast) -> Self {
        let of_run = |run: usize| {
            let track = &forecast.predictions[run].track;
            let stride = forecast.data.held_out[run].t.len().div_ceil(2 * POINTS).max(1);
            let thinned = |y: &Vec<f64>| Points::of(&track.t, y, (0..y.len()).step_by(stride));
            let (t, errors): (Vec<f64>, Vec<f64>) = forecast.errors(run).unzip();
            RunFindings {
                coordinates: track.q.iter().take(COORDINATES).map(thinned).collect(),
                error: Points::outline(&t, &errors),
                drifts: forecast
                    .predictor()
                    .network()
                    .map_or(Vec::new(), |model| drifts(model, &forecast.data.motion, run)),
            }
        };
        Self { law: forecast.law(), runs: (0..forecast.predictions.len().min(RUNS)).map(of_run).collect() }
    }
}
