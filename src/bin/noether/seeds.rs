//! `noether run --seeds`: how far a report's figures depend on the seed, and on the symmetry.

use noether_lab::data::robust::{median, range};
use noether_lab::error::Result;
use noether_lab::experiment::{Experiment, Host, Outcome, Report, Run};
use noether_lab::train::block_on;
use rayon::prelude::*;
use serde_json::{Map, Value, json};

/// The report, with the `spread` of each number over `count` seeds from its own on, and a run `without_symmetry`.
pub fn with_spread(report: Report, count: u32) -> Result<Value> {
    let run = |experiment: Experiment| block_on(Run::new(experiment, None, Host::native())?.finish());
    let reseeded = |offset: u32| {
        let mut experiment = report.experiment.clone();
        experiment.training.seed = experiment.training.seed.wrapping_add(offset);
        run(experiment)
    };
    let bar = crate::progress::bar(u64::from(count - 1)).with_prefix("Seeds");
    let mut reports: Vec<Report> =
        (1..count).into_par_iter().map(reseeded).inspect(|_| bar.inc(1)).collect::<Result<_>>()?;
    reports.insert(0, report.clone());
    let completed = reports.iter().filter(|report| report.outcome == Outcome::Completed).count();
    let reports: Vec<Value> = reports.iter().map(|report| json!(report)).collect();

    let mut spread = Map::from_iter([("seeds".to_owned(), json!(count)), ("completed".to_owned(), json!(completed))]);
    for key in reports[0].as_object().into_iter().flat_map(Map::keys) {
        let values: Vec<f64> = reports.iter().filter_map(|report| report[key].as_f64()).collect();
        if !values.is_empty() {
            let (min, max) = range(&values);
            spread.insert(
                key.clone(),
                json!({"median": median(values.iter().copied()), "min": min, "max": max, "seeds": values.len()}),
            );
        }
    }
    let mut free = report.experiment.clone();
    // A model that is too large without its symmetry has no such twin.
    let free = (!std::mem::take(&mut free.model.symmetry).is_empty() && free.check_model().is_ok()).then(|| run(free));
    let mut whole = json!(report);
    (whole["spread"], whole["without_symmetry"]) = (spread.into(), json!(free.transpose()?));
    Ok(whole)
}
