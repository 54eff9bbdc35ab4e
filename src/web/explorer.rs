//! The sweep that a worker keeps for the page to look at, so that a report is sent only once.

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::Value;

use super::message::{Document, Json};
use crate::error::{Error, Result};
use crate::experiment::sweep::Sweep;
use crate::view::sweep::{Explorer, Look, Shown};

thread_local! {
    static OPEN: RefCell<Option<Explorer>> = const { RefCell::new(None) };
}

fn with_open<T>(work: impl FnOnce(&mut Explorer) -> T) -> Result<T> {
    let missing = || Error::Backend("No sweep is open; reload the page.".into());
    OPEN.with_borrow_mut(|open| open.as_mut().map(work)).ok_or_else(missing)
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Exploration {
    sweep: Document,
    /// The values of each known point, finished or not.
    points: Document,
    total: usize,
}

pub(super) fn open(Exploration { sweep, points, total }: Exploration) -> Result<()> {
    OPEN.set(Some(Explorer::new(&Sweep::from_json(&sweep.text())?, points.parse("points")?, total)));
    Ok(())
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct Finished {
    /// Each after its point's index.
    reports: Vec<(usize, Document)>,
}

pub(super) fn add(Finished { reports }: Finished) -> Result<()> {
    for (point, report) in reports {
        let report: Value = report.parse("report")?;
        with_open(|explorer| explorer.add(point, &report))?;
    }
    Ok(())
}

pub(super) fn show(look: Look) -> Result<Json<Shown>> {
    with_open(|explorer| Json(explorer.show(&look)))
}
