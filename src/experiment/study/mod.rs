//! How far an experiment's figures depend on the seed, and on the symmetry.

mod figure;
mod pair;
mod worth;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Experiment, Outcome, Report};
pub use figure::{Figure, Spread, score};
pub use pair::without_and_with;
pub use worth::{Bound, Contest, Factor, median_score};

/// One experiment from several seeds, with its symmetry and without.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    runs: Vec<Experiment>,
}

/// What a study found. `noether run --seeds` adds these keys to the report.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Summary {
    /// Of the model as it was given.
    #[cfg_attr(feature = "types", ts(as = "std::collections::BTreeMap<String, Figure>"))]
    pub spread: Side,
    /// None where the model has no symmetry, or is too large without it.
    #[cfg_attr(feature = "types", ts(as = "Option<std::collections::BTreeMap<String, Figure>>"))]
    pub spread_without_symmetry: Option<Side>,
}

/// The runs of one model.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Side {
    /// How many there are.
    pub seeds: usize,
    /// How many completed.
    pub completed: usize,
    /// How many did not.
    pub failed: usize,
    /// Each figure that applies, by its key in the report. In JSON they stand beside the counts.
    #[serde(flatten, serialize_with = "as_map")]
    pub figures: Vec<(String, Figure)>,
}

fn as_map<S: Serializer>(figures: &[(String, Figure)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(figures.iter().map(|(key, figure)| (key, figure)))
}

impl Study {
    /// Takes `seeds` seeds, at least one, from the experiment's own on. An experiment on a file is given with its
    /// table, which decides the model's size and its defaults.
    pub fn new(experiment: &Experiment, seeds: u32) -> Self {
        let mut free = experiment.clone();
        free.model.symmetry.clear();
        let free = Some(&free).filter(|free| !experiment.model.symmetry.is_empty() && free.check_model().is_ok());
        let mut runs = Vec::new();
        for offset in 0..seeds.max(1) {
            for mut run in [experiment].into_iter().chain(free).cloned() {
                run.training.seed = experiment.training.seed.wrapping_add(offset);
                runs.push(run);
            }
        }
        Self { runs }
    }

    /// Seed by seed, each with the symmetry and then without. The first is the experiment itself.
    pub fn runs(&self) -> &[Experiment] {
        &self.runs
    }

    /// Sums up the reports of those runs that have ended, given in any order.
    pub fn summary(&self, reports: &[Report]) -> Summary {
        let is_free = |run: &Experiment| run.model.symmetry.is_empty() && !self.runs[0].model.symmetry.is_empty();
        let values: Vec<Value> = reports.iter().map(|report| json!(report)).collect();
        let side = |free: bool| {
            let own = reports.iter().zip(&values).filter(|(report, _)| is_free(&report.experiment) == free);
            Side::of(&own.map(|(report, value)| (report.outcome, value)).collect::<Vec<_>>(), &values)
        };
        Summary { spread: side(false), spread_without_symmetry: self.runs.iter().any(is_free).then(|| side(true)) }
    }
}

impl Side {
    /// Where none of its `runs` completed, the reports of `both` sides tell which figures apply.
    fn of(runs: &[(Outcome, &Value)], both: &[Value]) -> Self {
        let completed = runs.iter().filter(|(outcome, _)| *outcome == Outcome::Completed).count();
        let applies = |key: &&String| match completed {
            0 => both.iter().any(|report| report[key].is_number()),
            _ => runs.iter().any(|(_, report)| report[key].is_number()),
        };
        let figure = |key: &String| {
            let values: Vec<_> = runs.iter().map(|(outcome, report)| (*outcome, report[key].as_f64())).collect();
            Some((key.clone(), Figure::of(key, &values)?))
        };
        let keys = both.first().and_then(Value::as_object).into_iter().flat_map(|report| report.keys());
        let figures = keys.filter(applies).filter_map(figure).collect();
        Self { seeds: runs.len(), completed, failed: runs.len() - completed, figures }
    }
}
