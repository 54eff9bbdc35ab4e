//! A finished point, reduced to what is shown of it.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::experiment::Outcome;
use crate::experiment::study::{Figure, score};
use crate::view::words::{count, counted, number};

/// The figures of a report that can be plotted, with their names.
pub const FIGURES: [(&str, &str); 20] = [
    ("t_valid", "Time on the orbit"),
    ("max_position_error", "Largest position error"),
    ("test_mse", "Test MSE"),
    ("clean_mse", "MSE without noise"),
    ("last_loss", "Last loss"),
    ("max_dL_true", "Largest δL_{true}"),
    ("max_dL_nn", "Largest δL_{NN}"),
    ("max_dM_true", "Largest δM_{true}"),
    ("max_dM_nn", "Largest δM_{NN}"),
    ("max_dE_true", "Largest δE_{true}"),
    ("max_dE_nn", "Largest δE_{NN}"),
    ("max_dK_true", "Largest δK_{true}"),
    ("max_dK_nn", "Largest δK_{NN}"),
    ("max_twin_distance", "Largest distance from the twin"),
    ("holdout_error", "Error on held-out data"),
    ("work", "Work of the forces"),
    ("max_energy_balance", "Largest |ΔE − W|"),
    ("t_reached", "Time reached"),
    ("train_seconds", "Seconds of training"),
    ("rollout_seconds", "Seconds of integration"),
];
/// Places in [`FIGURES`].
pub const T_VALID: usize = 0;
pub const HOLDOUT_ERROR: usize = 14;

pub struct Run {
    /// Its place among the sweep's points.
    pub point: usize,
    pub outcome: Outcome,
    pub message: Option<String>,
    pub warnings: Vec<String>,
    /// Each figure as it was reported, and as it ranks.
    pub reported: [Option<f64>; FIGURES.len()],
    pub scores: [Option<f64>; FIGURES.len()],
}

impl Run {
    pub fn new(point: usize, report: &Value) -> Self {
        Self {
            point,
            outcome: Outcome::deserialize(&report["outcome"]).unwrap_or(Outcome::Diverged),
            message: report["message"].as_str().map(str::to_owned),
            warnings: Vec::deserialize(&report["warnings"]).unwrap_or_default(),
            reported: FIGURES.map(|(key, _)| report[key].as_f64()),
            scores: FIGURES.map(|(key, _)| score(report, key)),
        }
    }

    pub fn has_failed(&self) -> bool {
        self.outcome != Outcome::Completed
    }

    pub fn outcome_name(&self) -> &'static str {
        match self.outcome {
            Outcome::Completed => "Completed",
            Outcome::Diverged => "Diverged",
            Outcome::Singular => "Singular",
            Outcome::NotConverged => "Did not converge",
            Outcome::TrainingFailed => "Training failed",
        }
    }
}

/// A figure over some runs, with the run at its median.
pub fn spread<'a>(runs: &[&'a Run], figure: usize) -> Option<(Figure, &'a Run)> {
    let reported: Vec<_> = runs.iter().map(|run| (run.outcome, run.reported[figure])).collect();
    let spread = Figure::of(FIGURES[figure].0, &reported)?;
    let rank = |run: &Run| run.scores[figure].or(run.has_failed().then_some(f64::INFINITY));
    let mut ranked: Vec<(f64, &Run)> = runs.iter().filter_map(|&run| Some((rank(run)?, run))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some((spread, ranked.get(ranked.len() / 2)?.1))
}

/// The items by their key, in its order.
pub fn grouped<T, K: Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> BTreeMap<K, Vec<T>> {
    let mut groups = BTreeMap::<K, Vec<T>>::new();
    items.into_iter().for_each(|item| groups.entry(key(&item)).or_default().push(item));
    groups
}

/// A score in words.
pub fn score_name(score: f64, digits: i32) -> String {
    if score == f64::INFINITY { "failed".into() } else { number(score, digits) }
}

/// How many of `total` runs have finished, and how.
pub fn outcomes(runs: &[&Run], total: usize) -> String {
    let kinds = grouped(runs.iter().filter(|run| run.has_failed()), |run| run.outcome_name().to_lowercase());
    let failures: Vec<String> =
        kinds.iter().map(|(name, alike)| format!("{} {name}", count(alike.len() as f64))).collect();
    let failed = match (runs, &failures[..]) {
        ([], _) => String::new(),
        (_, []) => "None broke down; a run can still have left the orbit, as its time on the orbit shows.".into(),
        _ => format!("Failed runs: {}. They count in every median.", failures.join(", ")),
    };
    format!("{} of {} finished. {failed}", count(runs.len() as f64), counted(total, "run"))
}

/// Each kind of warning once, with the number of runs that have it.
pub fn warnings(runs: &[&Run]) -> Vec<String> {
    let kinds = grouped(runs.iter().flat_map(|run| &run.warnings), |text| text.replace(char::is_numeric, ""));
    let in_words = |alike: Vec<&String>| {
        let example = if alike.iter().all(|other| *other == alike[0]) { "" } else { ", such as" };
        format!("{}{example}: {}", counted(alike.len(), "run"), alike[0])
    };
    kinds.into_values().map(in_words).collect()
}
