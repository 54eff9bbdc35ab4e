//! The jobs that “Measure this device” and `noether measure` time on both backends.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Experiment;
use crate::error::Result;

/// What one unit of a job is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Timed {
    /// An Adam step of `count` networks.
    Adam,
    /// The sums for an iteration of the fast method.
    Objective,
    /// An RK4 step of `count` paths.
    Flow,
}

/// One row of the table.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct TimedJob {
    /// Its name.
    pub label: String,
    /// Whose model is timed.
    pub experiment: Experiment,
    /// What is timed.
    pub work: Timed,
    /// Networks or paths.
    pub count: u32,
}

/// Those on the system with this name, and one on many bodies.
pub fn timed_jobs(system: &str) -> Result<Vec<TimedJob>> {
    let by = |method| json!({"system": {"name": system}, "training": {"method": method}});
    let bodies = json!({"system": {"name": "n_body"}, "rollout": {"size": 256}});
    let jobs = [
        ("Adam step", by("paper"), Timed::Adam, 1),
        ("Adam step, 64 networks", by("paper"), Timed::Adam, 64),
        ("Gradient and curvature, fast method", by("fast"), Timed::Objective, 1),
        ("RK4 step", by("paper"), Timed::Flow, 1),
        ("RK4 step, 1,024 paths", by("paper"), Timed::Flow, 1024),
        ("RK4 step of a cluster of 256 bodies", bodies, Timed::Flow, 1),
    ];
    let job = |(label, draft, work, count): (&str, _, _, _)| {
        Ok(TimedJob { label: label.into(), experiment: Experiment::from_value(draft)?, work, count })
    };
    jobs.into_iter().map(job).collect()
}
