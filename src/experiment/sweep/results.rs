//! The results file, which the command and the page both write and the page reads.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::definition::check_version;
use super::{MAX_POINTS, Plan, Point, Sweep};
use crate::error::{Error, Result};
use crate::experiment::Report;

const VERSION: u32 = 1;

/// A finished point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// See [`Point::key`].
    pub key: String,
    /// The varied fields, in the order of [`Sweep::paths`].
    pub values: Vec<Value>,
    /// What the run found.
    pub report: Report,
}

/// A sweep and those of its points that are finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    version: u32,
    /// The definition.
    pub sweep: Sweep,
    /// The number of points, finished or not.
    pub total: usize,
    /// In the definition's order.
    pub points: Vec<Row>,
}

impl Results {
    /// The plan's points for which `report` finds one.
    pub fn collect(plan: &Plan, mut report: impl FnMut(&Point) -> Option<Report>) -> Self {
        let row = |x: &Point| report(x).map(|report| Row { key: x.key.clone(), values: x.values.clone(), report });
        let points = plan.points.iter().filter_map(row).collect();
        Self { version: VERSION, sweep: plan.sweep.clone(), total: plan.points.len(), points }
    }

    /// Reads and checks a results file.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            version: Value,
        }
        let text = text.trim_start_matches('\u{feff}');
        let damaged = |cause: String| Error::File(format!("the results file is damaged ({cause}); export it again"));
        let Head { version } = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        check_version(&serde_json::json!({ "version": version }), VERSION)?;
        let results: Self = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        let (fields, mut keys) = (results.sweep.paths().len(), BTreeSet::new());
        if results.points.len() > results.total || results.total as u64 > MAX_POINTS {
            return Err(damaged("its counts of points disagree".into()));
        }
        let sound = |row: &Row| row.values.len() == fields && row.key.bytes().all(|byte| byte.is_ascii_hexdigit());
        match results.points.iter().position(|row| !sound(row) || !keys.insert(&row.key)) {
            Some(index) => Err(damaged(format!("point {index} is repeated or does not fit the sweep"))),
            None => Ok(results),
        }
    }

    /// The file, with one point on each line.
    pub fn to_json(&self) -> String {
        fn text(value: &impl Serialize) -> String {
            serde_json::to_string(value).unwrap_or_default()
        }
        let (sweep, total, points) = (text(&self.sweep), self.total, self.points.iter().map(text).collect::<Vec<_>>());
        format!(
            "{{\"version\":{VERSION},\"sweep\":{sweep},\"total\":{total},\"points\":[\n{}\n]}}\n",
            points.join(",\n")
        )
    }
}
