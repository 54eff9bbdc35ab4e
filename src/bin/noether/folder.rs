//! A sweep's output folder. Each point is a file named by its key, so processes can share the folder without a lock,
//! a kill loses only the points under way, and one sweep cannot pick up another's figures.

use std::fs;
use std::path::{Path, PathBuf};

use noether_lab::error::{Error, Result};
use noether_lab::experiment::Report;
use noether_lab::experiment::sweep::{Plan, Point, Results};

use crate::files::Output;

pub struct Folder(PathBuf);

impl Folder {
    /// Makes it where it does not exist.
    pub fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path.join("points")).map_err(|error| {
            Error::File(format!("cannot make the folder {}: {error}; give another --out", path.display()))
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

    pub fn save_training(&self, point: &Point, checkpoint: &str) -> Result<()> {
        self.write(&training_name(point), checkpoint)
    }

    /// Writes the tables and the results file anew, from this plan's finished points alone.
    pub fn publish(&self, plan: &Plan) -> Result<Results> {
        let results = Results::collect(plan, |point| self.report(point));
        self.write("results.json", &results.to_json())?;
        self.write("summary.csv", &results.summary())?;
        self.write("results.csv", &results.table())?;
        Ok(results)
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
