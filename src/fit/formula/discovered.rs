//! What a fit of a formula or a network ends with.

use super::estimate::RunFit;
use super::law::{Alternative, FittedLaw};
use crate::fit::network::Learned;
use crate::fit::paths::Quality;
use crate::fit::symmetries::Proposal;
use crate::recording::Observation;

/// A law, and how it follows the training rows.
#[derive(Clone, Debug)]
pub struct Discovered {
    pub law: FittedLaw,
    /// One for each of the motion's runs.
    pub runs: Vec<RunFit>,
    /// Of the run that it follows worst, if each has its own constants.
    pub quality: Quality,
    pub alternatives: Vec<Alternative>,
    pub warnings: Vec<String>,
    /// Whether the search found a quite different law that does as well.
    pub is_open: bool,
    /// Whether one path follows each run.
    pub is_whole: bool,
    /// If there are networks, the `law` holds only the masses and the forces.
    pub network: Option<Learned>,
    /// For each length of stretch that it was fitted on, how well. Empty if each run has its own constants.
    pub levels: Vec<(f64, Quality)>,
    /// The larger symmetries that lost, each with its network's error over this model's.
    pub rejected: Vec<(Proposal, f64)>,
    /// What each channel measures, with any projection as it was fitted.
    pub observations: Vec<Observation>,
}

impl Discovered {
    /// A law from elsewhere, before it has met any rows.
    pub fn given(law: FittedLaw) -> Self {
        let (runs, quality, alternatives, warnings, levels, rejected, observations) = Default::default();
        Self {
            law,
            runs,
            quality,
            alternatives,
            warnings,
            is_open: false,
            is_whole: false,
            network: None,
            levels,
            rejected,
            observations,
        }
    }
}
