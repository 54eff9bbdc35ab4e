//! From a file's bytes to its columns, whatever program saved it.

use std::borrow::Cow;

use super::columns::{Column, Sheet, Table, check_size, find};
use super::text::quoted;
use super::{DataFile, Role, clocks, container, fractions, long_form, side_by_side};
use crate::error::{Error, Result};

/// A sheet with fewer rows holds notes, if another has more.
const FEWEST_ROWS: usize = 8;
/// The most cells of a table that is kept unstacked as well.
const KEPT_CELLS: usize = 1_000_000;

impl Table {
    /// Reads a file, calling `progress` now and then with the share that is done. Of several tables in it this is the
    /// largest, and the others are its `sheets`.
    pub fn read(bytes: &[u8], progress: &mut dyn FnMut(f64)) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let found = container::tables(bytes, progress)?;
        let size = |table: &Result<Self>| table.as_ref().ok().map(|own| (own.holds_data(), own.rows()));
        let likely = (0..found.len()).rev().max_by_key(|&i| size(&found[i].1));
        let (mut sheets, mut notes, mut main) = (Vec::new(), Vec::new(), None);
        for (i, (name, table)) in found.into_iter().enumerate() {
            match table {
                Err(error) if Some(i) == likely && !name.is_empty() => {
                    return Err(Error::File(format!("it holds no table; as to \"{name}\", {error}")));
                }
                table if Some(i) == likely => {
                    main = Some(table?.arranged(&name)?);
                    sheets.push(Sheet { name, number: i + 1, other: None });
                }
                Ok(table) if table.holds_data() => {
                    sheets.push(Sheet { number: i + 1, other: Some(table.arranged(&name)?), name })
                }
                _ => notes.push(name),
            }
        }
        let mut table = main.ok_or_else(|| Error::File("the archive is empty; pack the table again".into()))?;
        if !notes.is_empty() {
            table.warnings.push(format!("Sheets or files without a table were left out: {}.", quoted(&notes)));
        }
        sheets.retain(|sheet| !sheet.name.is_empty());
        progress(1.0);
        Ok(Self { sheets, ..table })
    }

    /// As against a few notes, or a list of settings with their values.
    fn holds_data(&self) -> bool {
        let is_filled =
            |column: &&Column| column.values.iter().filter(|x| !x.is_nan()).take(FEWEST_ROWS).count() == FEWEST_ROWS;
        let (numbers, words): (Vec<_>, Vec<_>) =
            self.columns.iter().filter(is_filled).partition(|own| own.labels.is_empty());
        numbers.len() > words.len().min(1)
    }

    /// With one time, a row for each moment, and the runs below each other.
    fn arranged(mut self, sheet: &str) -> Result<Self> {
        if !sheet.is_empty() {
            self.format += &format!(", in \"{sheet}\"");
        }
        let (rows, unstacked) = (self.rows(), (self.cells() <= KEPT_CELLS).then(|| self.clone()));
        side_by_side::arrange(&mut self)?;
        self.unstacked = unstacked.filter(|_| self.rows() > rows).map(Box::new);
        self.unstacked.iter_mut().for_each(|table| name_columns(&mut table.columns));
        long_form::sort_runs(&mut self);
        fractions::join(&mut self);
        clocks::merge(&mut self)?;
        long_form::arrange(&mut self)?;
        name_columns(&mut self.columns);
        Ok(self)
    }

    /// The table as the user wants it: the sheet that is chosen, and runs for bodies or bodies for runs. Roles are
    /// those of its columns.
    pub fn chosen(&self, choices: &DataFile) -> Result<Cow<'_, Self>> {
        let sheet = choices.sheet.as_deref().map(|name| self.find_sheet(name)).transpose()?;
        let sheet = sheet.and_then(|sheet| sheet.other.as_ref()).unwrap_or(self);
        let names = || choices.columns.keys().chain(choices.bodies.iter().flatten().flatten());
        let has_all = |table: &Self| names().all(|name| find(table, "", name).is_ok());
        let mut table =
            Cow::Borrowed(sheet.unstacked.as_deref().filter(|own| !has_all(sheet) && has_all(own)).unwrap_or(sheet));
        if choices.columns.contains_key(side_by_side::BODY) && find(&table, "", side_by_side::BODY).is_err() {
            side_by_side::add_body_column(table.to_mut());
        }
        for (name, &role) in &choices.columns {
            let Ok(i) = find(&table, "", name) else { continue };
            let before = table.format.len();
            match (table.columns[i].spent_as, role) {
                (None, Role::Body) => long_form::widen_by_choice(table.to_mut(), i)?,
                (Some(Role::Body), Role::Run) => side_by_side::stack_by_choice(table.to_mut(), i)?,
                _ => continue,
            }
            // What was said of runs or bodies no longer holds.
            let format = &mut table.to_mut().format;
            let said = format[..before]
                .rfind("; ")
                .filter(|_| ["side", "each"].iter().any(|end| format[..before].ends_with(end)));
            format.drain(said.unwrap_or(before)..before);
            table.to_mut().warnings.retain(|warning| !warning.starts_with(side_by_side::GUESS));
            name_columns(&mut table.to_mut().columns);
            break;
        }
        Ok(table)
    }

    /// The one of its `sheets` with this name, or else with this number.
    pub fn find_sheet(&self, name: &str) -> Result<&Sheet> {
        let numbered = || self.sheets.iter().find(|sheet| name.parse() == Ok(sheet.number));
        self.sheets.iter().find(|sheet| sheet.name == name).or_else(numbered).ok_or_else(|| {
            let remedy = match &self.sheets[..] {
                [] => "it has no sheets, so leave this out".into(),
                all => format!("it has {}", quoted(all.iter().map(|sheet| &sheet.name))),
            };
            Error::field("system.sheet", format!("the file has no table \"{name:.80}\"; {remedy}"))
        })
    }
}

/// Gives every column a name of its own, by which a user can set its role.
fn name_columns(columns: &mut [Column]) {
    for i in 0..columns.len() {
        let column = &columns[i];
        let repeated = columns.iter().filter(|other| other.quantity == column.quantity).count() > 1;
        let stem = match &column.group {
            _ if column.quantity.is_empty() => format!("column {}", i + 1),
            Some(group) if repeated => format!("{} {group}", column.quantity),
            _ => column.quantity.clone(),
        };
        let (mut name, mut copy) = (stem.clone(), 1);
        while columns[..i].iter().any(|other| other.name == name) {
            copy += 1;
            name = format!("{stem} {copy}");
        }
        columns[i].name = name;
    }
}
