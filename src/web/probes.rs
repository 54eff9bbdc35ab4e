//! Requests that measure a shared network.

use super::message::{Json, OfModel};
use crate::error::Result;
use crate::experiment::probes::{self, PairLaw};

pub(super) fn pair_law(OfModel { experiment, model }: OfModel) -> Result<Json<PairLaw>> {
    probes::pair_law(&experiment.experiment()?, &model.model()?.model).map(Json)
}

/// Learned and true.
pub(super) fn kink_speeds(OfModel { experiment, model }: OfModel) -> Result<Json<[f64; 2]>> {
    probes::kink_speeds(&experiment.experiment()?, &model.model()?.model).map(Json)
}
