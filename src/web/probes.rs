//! Requests that measure a shared network.

use super::message::{Reply, Request};
use crate::error::Result;
use crate::experiment::probes;

/// `{ experiment, model }` → the `law` of a pair, learned and true.
pub fn pair_law(request: &Request) -> Result<Reply> {
    Ok(Reply::default().json("law", &probes::pair_law(&request.experiment()?, &request.required_model()?.model)?))
}

/// `{ experiment, model }` → a kink's `speeds`, learned and true.
pub fn kink_speeds(request: &Request) -> Result<Reply> {
    Ok(Reply::default().json("speeds", &probes::kink_speeds(&request.experiment()?, &request.required_model()?.model)?))
}
