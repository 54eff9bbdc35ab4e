//! Measurements as a table, which is read as the command and the page read a file.

use std::collections::BTreeMap;
use std::path::Path;

use super::arrays::{Arranged, Arrays};
use crate::disk::input::read_data;
use crate::error::{Error, Result};
use crate::experiment::{Experiment, SystemSpec};
use crate::recording::table::{Column, Role, Table, check_shape, check_size};
use crate::spreadsheet::{line, text};

/// A larger file fits into no link, however it is compressed.
const LINKED_BYTES: usize = 1 << 20;

/// One column of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    /// Labels, dates, or numbers as a file has them.
    Texts(Vec<String>),
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(all) => all.len(),
            Self::Texts(all) => all.len(),
        }
    }

    fn cell(&self, row: usize) -> String {
        match self {
            Self::Numbers(all) if all[row].is_nan() => String::new(),
            Self::Numbers(all) => format!("{:?}", all[row]),
            Self::Texts(all) if all[row].parse::<f64>().is_ok() => all[row].clone(),
            Self::Texts(all) => text(&all[row].replace(char::is_control, " ")),
        }
    }
}

fn csv(columns: &[(String, Cells)]) -> Result<Vec<u8>> {
    let mut file = line(columns.iter().map(|own| text(&own.0.replace(char::is_control, " "))));
    for row in 0..columns.first().map_or(0, |own| own.1.len()) {
        file += &line(columns.iter().map(|own| own.1.cell(row)));
        check_size(file.len() as u64)?;
    }
    Ok(file.into())
}

/// A file, a table's columns, or arrays.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use noether_lab::{Cells, Dataset, Experiment};
///
/// let t: Vec<f64> = (0..400).map(|i| 0.05 * f64::from(i)).collect();
/// let x = t.iter().map(|t| (3.0 * t).cos()).collect();
/// let data = Dataset::from_columns(&[("t (s)".into(), Cells::Numbers(t)), ("x (m)".into(), Cells::Numbers(x))])?;
/// let text = r#"{"system": {"name": "data", "file": "spring.csv"}, "model": {"form": "law"}}"#;
/// let experiment = data.attach(Experiment::from_json(text)?)?;
/// let fitted = noether_lab::run(&experiment, None, |_| ControlFlow::Continue(()))?.expect("nothing stops it");
/// assert!(fitted.explanation.expect("a fit has one").text.contains("s⁻²"));
/// # Ok::<(), noether_lab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    table: Table,
    /// Its file, if that is small.
    pub(super) file: Option<Vec<u8>>,
    /// Empty unless it was made of arrays.
    roles: BTreeMap<String, Role>,
    bodies: Option<Vec<Vec<String>>>,
}

impl Dataset {
    /// Of a file of any kind that the command reads.
    pub fn open(path: &Path) -> Result<Self> {
        Self::from_bytes(read_data(path)?)
    }

    /// The same from its bytes.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        let (table, file) = (Table::read(&bytes, &mut |_| {})?, Some(bytes).filter(|own| own.len() <= LINKED_BYTES));
        Ok(Self { table, file, roles: BTreeMap::new(), bodies: None })
    }

    /// Of columns with their headings, whose roles are found as a file's are.
    pub fn from_columns(columns: &[(String, Cells)]) -> Result<Self> {
        let rows = columns.first().map_or(0, |own| own.1.len());
        if let Some((name, cells)) = columns.iter().find(|own| own.1.len() != rows) {
            let count = cells.len();
            return Err(Error::File(format!(
                "the column \"{name:.40}\" has {count} rows; give {rows}, as the first has"
            )));
        }
        check_shape(rows, columns.len())?;
        Self::from_bytes(csv(columns)?)
    }

    /// Of arrays. A model's coordinates keep the order of their columns.
    pub fn from_arrays(arrays: Arrays) -> Result<Self> {
        let Arranged { table, roles, bodies } = arrays.arrange()?;
        let written = |Column { name, unit, values, .. }: &Column| {
            (unit.as_ref().map_or(name.clone(), |unit| format!("{name} ({unit})")), Cells::Numbers(values.clone()))
        };
        let is_small = table.cells() <= LINKED_BYTES / 20;
        let file = is_small.then(|| csv(&table.columns.iter().map(written).collect::<Vec<_>>())).transpose()?;
        let roles = table.columns.iter().map(|own| own.name.clone()).zip(roles).collect();
        Ok(Self { table, file, roles, bodies })
    }

    /// An experiment on `data` with these measurements in its file's place. `system.file` is then only a label.
    pub fn attach(&self, experiment: Experiment) -> Result<Experiment> {
        self.described(experiment)?.with_table(&self.table)
    }

    /// The experiment that scores a model of `fitted`, which has its measurements, on these. [`TestScore::of`](crate::TestScore::of)
    /// reads its report.
    pub fn test_of(&self, fitted: &Experiment, label: &str) -> Result<Experiment> {
        let mut fitted = fitted.clone();
        if let SystemSpec::DataFile(file) = &mut fitted.system {
            // Arrays name every column, and a test need not have their deviations or their runs.
            let has = |name: &String| self.table.columns.iter().any(|own| own.name == *name);
            let is_needed = |name: &String, role: Role| {
                role.is_coordinate() || role == Role::Input || name.parse::<usize>().is_ok()
            };
            file.columns.retain(|name, role| has(name) || is_needed(name, *role));
        }
        self.described(fitted)?.for_test(label, &self.table)
    }

    /// With what arrays say of themselves, where the experiment does not say otherwise.
    fn described(&self, mut experiment: Experiment) -> Result<Experiment> {
        if let SystemSpec::DataFile(file) = &mut experiment.system
            && !self.roles.is_empty()
        {
            file.columns = self.roles.clone().into_iter().chain(std::mem::take(&mut file.columns)).collect();
            file.bodies = file.bodies.take().or(self.bodies.clone());
            // Only where it matters, so that the model otherwise takes a table with its columns in any order.
            if !self.table.is_read_in_order(file)? {
                file.keep_order = Some(true);
            }
        }
        Ok(experiment)
    }
}
