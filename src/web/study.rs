//! Requests about one experiment over several seeds. The page schedules the runs.

use super::message::{Reply, Request};
use super::own::with_table;
use crate::error::Result;
use crate::experiment::Report;
use crate::experiment::study::Study;

/// Enough to show whether the seed matters, in the time that a visitor waits.
const SEEDS: u32 = 3;

fn study(request: &Request) -> Result<Study> {
    Ok(Study::new(&with_table(request.experiment()?, request)?, SEEDS))
}

/// `{ experiment }` → the `runs` to do.
pub fn runs(request: &Request) -> Result<Reply> {
    Ok(Reply::default().json("runs", &study(request)?.runs()))
}

/// `{ experiment, reports }` → their `summary`.
pub fn summary(request: &Request) -> Result<Reply> {
    Ok(Reply::default().json("summary", &study(request)?.summary(&request.json::<Vec<Report>>("reports")?)))
}
