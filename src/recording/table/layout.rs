//! The roles of a table's columns, and which of them a motion needs.

use super::columns::{Table, list};
use super::quantity::Kind;
use super::{Role, rates};
use crate::error::{Error, Result};
use crate::recording::MAX_COORDINATES;

/// The roles of a table's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// One for each column.
    pub roles: Vec<Role>,
    /// Each guess that a name did not settle.
    pub warnings: Vec<String>,
}

impl Layout {
    /// The columns that have `role`.
    pub fn with(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&i| self.roles[i] == role)
    }

    /// The column of times, or else of frames.
    pub fn time(&self) -> Option<usize> {
        self.with(Role::Time).chain(self.with(Role::Frame)).next()
    }

    /// The columns that are coordinates.
    pub fn coordinates(&self) -> Vec<usize> {
        (0..self.roles.len()).filter(|&i| self.roles[i].is_coordinate()).collect()
    }

    /// The velocity column of a coordinate, and the ratio Δq / (v Δt).
    pub(super) fn velocity_of(&self, table: &Table, coordinate: usize) -> Option<(usize, f64)> {
        if let Some(head) = &table.ephemeris {
            let name = format!("V{}", table.columns[coordinate].name);
            return self.with(Role::Velocity).find(|&i| table.columns[i].name == name).map(|i| (i, head.clock));
        }
        let time = self.time().map(|i| &table.columns[i].values[..]);
        let fit = |i: usize| Some((i, rates::fit(time, &table.columns[coordinate].values, &table.columns[i].values)?));
        let best = self.with(Role::Velocity).filter_map(fit).min_by(|a, b| a.1.misfit.total_cmp(&b.1.misfit));
        best.map(|(i, fit)| (i, fit.ratio))
    }

    /// Refuses roles from which no motion can be had.
    pub(super) fn check(&self, table: &Table) -> Result<()> {
        let refuse = |message: String| Err(Error::field("system.columns", message));
        let coordinates = self.coordinates();
        let times: Vec<usize> = self.with(Role::Time).collect();
        let is_rate =
            |i: &usize| matches!(table.columns[*i].kind(), Kind::Velocity | Kind::AngularVelocity | Kind::Acceleration);
        let rates: Vec<usize> = (0..self.roles.len()).filter(is_rate).collect();
        let worded = (0..self.roles.len())
            .filter(|&i| !matches!(self.roles[i], Role::Ignore | Role::Run | Role::Body | Role::Frame | Role::Velocity))
            .find(|&i| !table.columns[i].labels.is_empty());
        if times.len() > 1 {
            refuse(format!("only one column can be the time, not {}", list(table, &times)))
        } else if let Some(i) = worded {
            refuse(format!("{} holds words, not numbers; give it another role", list(table, &[i])))
        } else if coordinates.len() > MAX_COORDINATES {
            let count = coordinates.len();
            refuse(format!("the file has {count} coordinates and the limit is {MAX_COORDINATES}; ignore some columns"))
        } else if coordinates.is_empty() && !rates.is_empty() {
            Err(Error::File(format!(
                "the file has rates ({}) but no positions, and a force law needs to know where the body was; record \
                 the position or the angle as well",
                list(table, &rates)
            )))
        } else if coordinates.is_empty() {
            refuse("no column was found that holds a changing position. Which columns are positions or angles?".into())
        } else {
            Ok(())
        }
    }
}
