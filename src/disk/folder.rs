//! A sweep's output folder. Each point is a file named by its key, so processes can share the folder without a lock,
//! a kill loses only the points under way, and one sweep cannot pick up another's figures.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::experiment::Report;
use crate::experiment::sweep::{Plan, Point, Results, Row, Tables};

use super::output::Output;

/// The files that hold the sweep as a whole.
pub const TABLES: [&str; 3] = ["results.json", "summary.csv", "results.csv"];

pub struct Folder(PathBuf);

impl Folder {
    /// Makes it where it does not exist.
    pub fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path.join("points")).map_err(|error| {
            Error::File(format!("cannot make the folder {}: {error}; choose another", path.display()))
        })?;
        Ok(Self(path.into()))
    }

    /// A finished point's report. A damaged file counts as missing, so its point runs again.
    pub fn report(&self, point: &Point) -> Option<Report> {
        serde_json::from_slice(&fs::read(self.0.join(report_name(point))).ok()?).ok()
    }

    pub fn save_report(&self, point: &Point, report: &Report) -> Result<()> {
        let text = serde_json::to_string(report).map_err(|error| Error::File(error.to_string()))?;
        self.write(&report_name(point), &text)
    }

    /// The checkpoint at the end of a point's training.
    pub fn training(&self, point: &Point) -> Option<String> {
        fs::read_to_string(self.0.join(training_name(point))).ok()
    }

    pub fn has_training(&self, point: &Point) -> bool {
        self.0.join(training_name(point)).is_file()
    }

    pub fn save_training(&self, point: &Point, checkpoint: &str) -> Result<()> {
        self.write(&training_name(point), checkpoint)
    }

    /// Writes the tables and the results file anew, from this plan's finished points alone. It holds one report at a
    /// time, and shows each to `seen`.
    pub fn publish(&self, plan: &Plan, mut seen: impl FnMut(&Point, &Report)) -> Result<()> {
        let ([results, summary, table], mut tables) = (TABLES, Tables::new(&plan.sweep));
        let rows = plan.points.iter().filter_map(|point| {
            let row = Row { key: point.key.clone(), values: point.values.clone(), report: self.report(point)? };
            seen(point, &row.report);
            tables.add(&row);
            Some(row)
        });
        let mut file = Output::create(&self.0.join(results))?;
        Results::json_pieces(&plan.sweep, plan.points.len(), rows)
            .try_for_each(|piece| file.write(piece.as_bytes()))?;
        file.finish()?;
        self.write(summary, &tables.summary())?;
        self.write(table, &tables.into_table())
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        let mut file = Output::create(&self.0.join(name))?;
        file.write(text.as_bytes())?;
        file.finish()
    }
}

fn report_name(point: &Point) -> String {
    format!("points/{}.json", point.key)
}

fn training_name(point: &Point) -> String {
    format!("points/{}.training", point.training)
}
