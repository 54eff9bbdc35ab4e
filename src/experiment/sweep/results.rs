//! The results file, which the command and the page both write and the page reads.

use std::borrow::Borrow;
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
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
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
        Self::json_pieces(&self.sweep, self.total, self.points.iter()).collect()
    }

    /// The same text in pieces, from one point at a time.
    pub fn json_pieces(
        sweep: &Sweep,
        total: usize,
        points: impl Iterator<Item = impl Borrow<Row>>,
    ) -> impl Iterator<Item = String> {
        fn text(value: &impl Serialize) -> String {
            serde_json::to_string(value).unwrap_or_default()
        }
        let head = format!("{{\"version\":{VERSION},\"sweep\":{},\"total\":{total},\"points\":[\n", text(sweep));
        let lines =
            points.enumerate().map(|(i, row)| format!("{}{}", if i > 0 { ",\n" } else { "" }, text(row.borrow())));
        [head].into_iter().chain(lines).chain(["\n]}\n".into()])
    }
}
