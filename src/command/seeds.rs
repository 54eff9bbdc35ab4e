//! `noether run --seeds`: how far a report's figures depend on the seed, and on the symmetry.

use crate::error::Result;
use crate::experiment::Report;
use crate::experiment::study::Study;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::progress::Meter;
use crate::disk::point::finish;

/// Does the study's other runs. Gives the `first` one's report with the summary, and its twin `without_symmetry`.
pub fn with_spread(first: Report, study: &Study, meter: &Meter) -> Result<Value> {
    meter.show_runs("Seeds");
    let others = study.runs().par_iter().enumerate().skip(1).with_max_len(1);
    let others = others.filter_map(|(number, experiment)| {
        finish(experiment.clone(), None, meter.watcher(number)).map(|run| Some(run?.report())).transpose()
    });
    let mut reports: Vec<Report> = others.collect::<Result<_>>()?;
    reports.insert(0, first);

    let (summary, mut whole) = (study.summary(&reports), json!(reports[0]));
    whole["spread"] = json!(summary.spread);
    whole["without_symmetry"] = json!(summary.spread_without_symmetry.as_ref().and(reports.get(1)));
    whole["spread_without_symmetry"] = json!(summary.spread_without_symmetry);
    Ok(whole)
}
