//! Results as CSV: one row for each point, or one for each setting with its seeds summed up.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Results, Row, Sweep};
use crate::experiment::study::Figure;
use crate::experiment::{Assessment, Outcome, Report};
use crate::json::whole_numbers;
use crate::spreadsheet::{cell, line, marked, text};

/// Keys of the report that hold lists or objects where they apply.
const LISTS: [&str; 3] = ["final_q", "final_v", "law"];
const SEED: &str = "training.seed";
const SUMMARISED: [&str; 5] = ["t_valid", "max_position_error", "test_mse", "clean_mse", "max_dE_true"];

impl Results {
    /// The varied paths, then the report's scalar keys.
    pub fn table(&self) -> String {
        self.tables().into_table()
    }

    /// The varied paths but the seed, the numbers of runs and of failures, and the main figures' medians and extremes.
    pub fn summary(&self) -> String {
        self.tables().summary()
    }

    fn tables(&self) -> Tables<'_> {
        let mut tables = Tables::new(&self.sweep);
        self.points.iter().for_each(|row| tables.add(row));
        tables
    }
}

/// Both tables, made from one point at a time so that no report need be kept.
pub struct Tables<'a> {
    paths: Vec<&'a str>,
    has_forces: bool,
    /// The report's scalar keys, once there is one.
    keys: Vec<String>,
    /// The table below its header.
    lines: String,
    /// The cells of each setting, with its number in the order of appearance.
    settings: BTreeMap<Vec<String>, usize>,
    /// Each point's setting, its outcome and its figures.
    runs: Vec<(usize, Outcome, [Option<f64>; SUMMARISED.len()])>,
}

impl<'a> Tables<'a> {
    /// Without rows.
    pub fn new(sweep: &'a Sweep) -> Self {
        let written = json!(sweep);
        let has_forces = ["base", "vary"].iter().any(|part| written[part].to_string().contains("forces"));
        Self {
            paths: sweep.paths(),
            has_forces,
            keys: vec![],
            lines: String::new(),
            settings: BTreeMap::new(),
            runs: vec![],
        }
    }

    /// Takes the next point.
    pub fn add(&mut self, row: &Row) {
        let report = serde_json::to_value(&row.report).unwrap_or_default();
        if self.keys.is_empty() {
            // A report leaves these out where it has none, and a later one may have them.
            let under_forces = self.has_forces.then_some(0.0);
            let has_failed =
                row.report.outcome == Outcome::TrainingFailed && row.report.experiment.data_file().is_some();
            let assessment = (has_failed || row.report.assessment.is_some()).then(Assessment::default);
            let report = json!(Report {
                work: under_forces,
                max_energy_balance: under_forces,
                assessment,
                ..row.report.clone()
            });
            let scalar =
                |(key, x): &(&String, &Value)| !(x.is_array() || x.is_object() || LISTS.contains(&key.as_str()));
            self.keys = report.as_object().into_iter().flatten().filter(scalar).map(|x| x.0.clone()).collect();
        }
        self.lines += &line(row.values.iter().map(setting).chain(self.keys.iter().map(|key| cell(&report[key]))));
        let cells = self.paths.iter().zip(&row.values).filter(|(path, _)| **path != SEED).map(|(_, x)| setting(x));
        let next = self.settings.len();
        let number = *self.settings.entry(cells.collect()).or_insert(next);
        self.runs.push((number, row.report.outcome, SUMMARISED.map(|key| report[key].as_f64())));
    }

    /// See [`Results::table`].
    pub fn into_table(mut self) -> String {
        let names = self.paths.iter().copied().chain(self.keys.iter().map(String::as_str));
        self.lines.insert_str(0, &line(names.map(text)));
        marked(self.lines)
    }

    /// See [`Results::summary`].
    pub fn summary(&self) -> String {
        let figures = SUMMARISED.iter().flat_map(|key| ["median", "min", "max"].map(|which| format!("{key}_{which}")));
        let varied = self.paths.iter().copied().filter(|path| *path != SEED);
        let mut csv = line(varied.chain(["runs", "failed"]).map(text).chain(figures));
        let mut groups = vec![(&[][..], Vec::new()); self.settings.len()];
        self.settings.iter().for_each(|(cells, &number)| groups[number].0 = cells);
        self.runs.iter().for_each(|(number, outcome, values)| groups[*number].1.push((*outcome, values)));
        for (cells, runs) in groups {
            let failed = runs.iter().filter(|(outcome, _)| *outcome != Outcome::Completed).count();
            let figures = SUMMARISED.iter().enumerate().flat_map(|(i, key)| {
                let values: Vec<_> = runs.iter().map(|(outcome, values)| (*outcome, values[i])).collect();
                Figure::of(key, &values)
                    .map_or_else(Default::default, |x| [x.median, x.min, x.max].map(|x| format!("{x:?}")))
            });
            csv += &line(cells.iter().cloned().chain([runs.len(), failed].map(|n| n.to_string())).chain(figures));
        }
        marked(csv)
    }
}

/// A varied value, the same whether or not it has been through JavaScript, which writes 10.0 as 10.
fn setting(value: &Value) -> String {
    cell(&whole_numbers(value.clone()))
}
