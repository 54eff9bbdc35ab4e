//! The requests that the CPU worker takes, by name.

use super::message::{Reply, Request};
use super::worker::{Job, answer, unknown};
use crate::error::{Error, Result};

/// Starts a request on the CPU.
pub async fn open(name: &str, _request: &Request) -> Result<Box<dyn Job>> {
    match name {
        "new_seed" => answer(new_seed()?),
        _ => Err(unknown(name)),
    }
}

/// A seed that is short enough to read out.
fn new_seed() -> Result<Reply> {
    let random = getrandom::u32().map_err(|error| Error::Backend(format!("No random seed: {error}. Type one.")))?;
    Ok(Reply::default().with("seed", random % 1_000_000))
}
