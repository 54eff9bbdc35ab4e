//! `noether run --seeds`: how far a report's figures depend on the seed, and on the symmetry.

use noether_lab::error::Result;
use noether_lab::experiment::Report;
use noether_lab::experiment::study::Study;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::point::finish;
use crate::progress::Meter;

/// Does the study's other runs. Gives the `first` one's report with the summary, and its twin `without_symmetry`.
pub fn with_spread(first: Report, study: &Study, meter: &Meter) -> Result<Value> {
    meter.show_runs("Seeds");
    let others = study.runs().par_iter().enumerate().skip(1).with_max_len(1);
    let others = others.map(|(number, experiment)| Ok(finish(experiment.clone(), None, meter, number)?.report()));
    let mut reports: Vec<Report> = others.collect::<Result<_>>()?;
    reports.insert(0, first);

    let (summary, mut whole) = (study.summary(&reports), json!(reports[0]));
    whole["spread"] = json!(summary.spread);
    whole["without_symmetry"] = json!(summary.spread_without_symmetry.as_ref().and(reports.get(1)));
    whole["spread_without_symmetry"] = json!(summary.spread_without_symmetry);
    Ok(whole)
}
