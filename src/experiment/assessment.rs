//! The verdict and the law in a report.

use serde::{Deserialize, Serialize};

use crate::fit::formula::{Alternative, FittedLaw, FittedNetwork};
use crate::fit::{Predictor, Verdict};

/// The keys of the report on a file, or on a model that was chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Assessment {
    /// How far the fit can be trusted.
    pub verdict: Verdict,
    /// Why, in one sentence.
    pub verdict_reason: String,
    /// What to try, unless it is good.
    pub advice: Option<String>,
    /// The noise of the measurement, as a share of the motion's size.
    pub noise: Option<f64>,
    /// The error of the best naive forecast, likewise.
    pub naive_error: Option<f64>,
    /// Each run's error as a share of its own size.
    pub run_errors: Vec<Option<f64>>,
    /// None for a network.
    pub law: Option<FittedLaw>,
    /// None for a formula, and for a network of a given form.
    #[serde(default)]
    pub network: Option<FittedNetwork>,
    /// The other candidates, the best first.
    pub alternatives: Vec<Alternative>,
}

impl Assessment {
    /// What a model is, without a verdict.
    pub(super) fn of(predictor: &Predictor) -> Self {
        let fit = predictor.discovered();
        Self {
            law: predictor.law().cloned(),
            network: fit.and_then(FittedNetwork::of),
            alternatives: fit.map_or(Vec::new(), |fit| fit.alternatives.clone()),
            ..Self::default()
        }
    }
}

impl Default for Assessment {
    fn default() -> Self {
        Self {
            verdict: Verdict::Poor,
            verdict_reason: "There is no model to predict with.".into(),
            advice: None,
            noise: None,
            naive_error: None,
            run_errors: Vec::new(),
            law: None,
            network: None,
            alternatives: Vec::new(),
        }
    }
}
