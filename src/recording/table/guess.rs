//! Each column's role: as the user says, else by its name, else by its numbers.

use super::columns::{Column, Table, find, list, rises_and_falls};
use super::quantity::{self, Kind};
use super::{DataFile, Role, angles, deviations, rates};
use crate::error::{Error, Result};
use crate::recording::MAX_COORDINATES;
use crate::statistics::{median, probes, spread};

/// The roles of a table's columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// One for each column.
    pub roles: Vec<Role>,
    /// Each guess that a name did not settle.
    pub warnings: Vec<String>,
}

impl Layout {
    /// Gives a role to every column that `choices` leaves open.
    pub fn guess(table: &Table, choices: &DataFile) -> Result<Self> {
        let kinds = table.columns.iter().map(|column| quantity::kind(&column.quantity, column.unit.as_deref()));
        let mut guess =
            Guess { table, kinds: kinds.collect(), roles: vec![None; table.columns.len()], warnings: vec![] };
        for name in choices.bodies.iter().flatten().flatten() {
            guess.roles[find(table, "system.bodies", name)?] = Some(Role::Position);
        }
        for (name, &role) in &choices.columns {
            guess.roles[find(table, "system.columns", name)?] = Some(role);
        }
        guess.time();
        guess.runs();
        guess.coordinates();
        let roles = guess.roles.iter().map(|role| role.unwrap_or(Role::Ignore)).collect();
        Ok(Self { roles, warnings: guess.warnings })
    }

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
        let is_rate = |i: &usize| {
            let kind = quantity::kind(&table.columns[*i].quantity, table.columns[*i].unit.as_deref());
            matches!(kind, Kind::Velocity | Kind::AngularVelocity | Kind::Acceleration)
        };
        let rates: Vec<usize> = (0..self.roles.len()).filter(is_rate).collect();
        let worded = (0..self.roles.len())
            .filter(|&i| {
                self.roles[i].is_coordinate() || matches!(self.roles[i], Role::Time | Role::Input | Role::Deviation)
            })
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

struct Guess<'a> {
    table: &'a Table,
    kinds: Vec<Kind>,
    roles: Vec<Option<Role>>,
    warnings: Vec<String>,
}

impl<'a> Guess<'a> {
    fn values(&self, i: usize) -> &'a [f64] {
        &self.table.columns[i].values
    }

    /// The columns of numbers that have no role yet and are of one of these kinds.
    fn open(&self, kinds: &[Kind]) -> Vec<usize> {
        let numeric =
            |&i: &usize| self.table.columns[i].labels.is_empty() && self.values(i).iter().any(|x| x.is_finite());
        (0..self.roles.len())
            .filter(|&i| self.roles[i].is_none() && kinds.contains(&self.kinds[i]))
            .filter(numeric)
            .collect()
    }

    fn having(&self, wanted: impl Fn(Role) -> bool) -> Vec<usize> {
        (0..self.roles.len()).filter(|&i| self.roles[i].is_some_and(&wanted)).collect()
    }

    fn time_column(&self) -> Option<usize> {
        self.having(|role| role == Role::Time).into_iter().chain(self.having(|role| role == Role::Frame)).next()
    }

    fn warn(&mut self, columns: &[usize], what: &str) {
        if !columns.is_empty() {
            self.warnings.push(format!("{what}: {}.", list(self.table, columns)));
        }
    }

    fn time(&mut self) {
        if self.time_column().is_some() {
            return;
        }
        let ticks = |&i: &usize| {
            let (rises, falls) = rises_and_falls(self.values(i));
            rises.max(falls) > 8 * rises.min(falls)
        };
        let is_date = |&i: &usize| self.table.columns[i].quantity.to_lowercase().contains("date");
        let named = self.open(&[Kind::Time]).into_iter().filter(ticks).min_by_key(is_date);
        let frame = self.open(&[Kind::Frame]).into_iter().find(ticks);
        // Without a name, the time is the first column that is not a count, if it rises.
        let unknown = self.open(&[Kind::Unknown]);
        let leading = unknown.into_iter().find(|&i| !is_row_number(self.values(i)) && !is_label(self.values(i)));
        let rising = leading.filter(|&i| ticks(&i) && typical_step(self.values(i)) > 0.0);
        if let Some(i) = named {
            self.roles[i] = Some(Role::Time);
        } else if let Some(i) = frame {
            self.roles[i] = Some(Role::Frame);
        } else if let Some(i) = rising {
            self.roles[i] = Some(Role::Time);
            self.warn(&[i], "Taken for the time, because it rises steadily");
        }
    }

    fn runs(&mut self) {
        for i in 0..self.roles.len() {
            let Column { values, labels, .. } = &self.table.columns[i];
            let leads = self.kinds[i] == Kind::Unknown && self.time_column().is_some_and(|time| i < time);
            let named = matches!(self.kinds[i], Kind::Run | Kind::Body);
            if self.roles[i].is_none() && (named || leads && labels.is_empty()) && is_label(values) {
                self.roles[i] = Some(Role::Run);
            }
        }
    }

    fn coordinates(&mut self) {
        let time = self.time_column().map(|i| self.values(i));
        let mut found = self.open(&[Kind::Position, Kind::Angle]);
        found.retain(|&i| !self.is_polar_angle(i));
        let mut unknown = self.open(&[Kind::Unknown]);
        unknown.retain(|&i| !is_row_number(self.values(i)) && spread(self.values(i)) > 0.0);
        // Beside x and y a radius only repeats them. Beside an angle it is the other polar coordinate.
        let has_axis = |&i: &usize| quantity::axis(&self.table.columns[i].quantity).is_some_and(|(axis, _)| axis < 2);
        if found.iter().any(|&i| self.kinds[i] == Kind::Angle) && !found.iter().any(has_axis) {
            found.extend(unknown.iter().filter(|&&i| quantity::is_radius(&self.table.columns[i].quantity)));
        }
        let chosen = self.having(Role::is_coordinate);
        let by_numbers = found.is_empty() && chosen.iter().all(|&i| self.kinds[i] == Kind::Unknown);
        let columns: Vec<&[f64]> = self.table.columns.iter().map(|column| &column.values[..]).collect();
        if by_numbers {
            found = rates::independent(time, &columns, &chosen, &unknown);
        }
        let still = if self.table.ephemeris.is_some() { vec![] } else { self.still(&found) };
        self.warn(&still, "Left out, for moving by no more than noise");
        found.retain(|i| !still.contains(i));
        if by_numbers {
            self.warn(&found, "Taken for coordinates, though no name says so");
        }

        for i in self.open(&[Kind::Velocity, Kind::AngularVelocity, Kind::Unknown]) {
            let mut owners = chosen.iter().chain(&found).copied();
            let owner = owners.find(|&q| !found.contains(&i) && rates::fit(time, columns[q], columns[i]).is_some());
            let repeats =
                self.having(|role| role == Role::Velocity).iter().any(|&v| rates::same(columns[v], columns[i]));
            if self.table.ephemeris.is_some() && self.kinds[i] == Kind::Velocity || owner.is_some() && !repeats {
                self.roles[i] = Some(Role::Velocity);
            }
            if let Some(q) = owner.filter(|&q| self.kinds[i] == Kind::AngularVelocity && self.kinds[q] == Kind::Unknown)
            {
                self.kinds[q] = Kind::Angle;
            }
        }
        let (angular, plain): (Vec<usize>, Vec<usize>) = found.iter().partition(|&&i| self.kinds[i] == Kind::Angle);
        plain.iter().for_each(|&i| self.roles[i] = Some(Role::Position));
        for (&i, role) in angular.iter().zip(angles::roles(self.table, &angular, &mut self.warnings)) {
            self.roles[i] = Some(role);
        }
        self.companions();
        unknown.retain(|&i| self.roles[i].is_none() && !still.contains(&i));
        self.warn(&unknown, "Not used");
    }

    /// Drives, and the coordinates' deviations.
    fn companions(&mut self) {
        let (coordinates, mut drives) = (self.having(Role::is_coordinate), Vec::new());
        for i in self.open(&[Kind::Other, Kind::Unknown]) {
            let Column { quantity, unit, values, .. } = &self.table.columns[i];
            if deviations::named_owner(self.table, &coordinates, i).is_some() {
                self.roles[i] = Some(Role::Deviation);
            } else if quantity::is_drive(quantity, unit.as_deref()) && spread(values) > 0.0 {
                self.roles[i] = Some(Role::Input);
                drives.push(i);
            }
        }
        self.warn(&drives, "Taken for inputs that drive the motion");
    }

    /// Tracker exports the polar angle beside x and y.
    fn is_polar_angle(&self, i: usize) -> bool {
        let group = &self.table.columns[i].group;
        let named =
            |name: &str| self.table.columns.iter().find(|c| c.quantity.eq_ignore_ascii_case(name) && c.group == *group);
        let (Some(x), Some(y), Kind::Angle) = (named("x"), named("y"), self.kinds[i]) else { return false };
        [1.0, 1f64.to_radians()].iter().any(|unit| {
            let off = |row: usize| (unit * self.values(i)[row] - y.values[row].atan2(x.values[row])).sin().abs();
            median(probes(0..x.values.len(), 200).map(off)) < 2e-3
        })
    }

    /// Columns that are constant, or only jitter beside one in the same unit that moves. A body keeps an axis along
    /// which another body moves.
    fn still(&self, found: &[usize]) -> Vec<usize> {
        let column = |i: usize| &self.table.columns[i];
        let sizes: Vec<f64> = found.iter().map(|&i| spread(self.values(i))).collect();
        let jitters = |i: usize, size: f64| {
            let alike = found
                .iter()
                .zip(&sizes)
                .filter(|&(&j, _)| self.kinds[j] == self.kinds[i] && column(j).unit == column(i).unit);
            let largest = alike.fold(0.0, |largest: f64, (_, &size)| largest.max(size));
            let bends = self.values(i).windows(3).map(|y| (y[0] - 2.0 * y[1] + y[2]).abs()).filter(|x| x.is_finite());
            let (sum, count) = bends.fold((0.0, 0.0), |(sum, count), bend| (sum + bend.min(size), count + 1.0));
            size == 0.0 || size < 0.05 * largest && sum > 0.05 * size * count
        };
        let still: Vec<usize> =
            found.iter().zip(&sizes).filter(|&(&i, &size)| jitters(i, size)).map(|(&i, _)| i).collect();
        let axis = |i: usize| quantity::axis(&column(i).quantity).map(|(axis, body)| (axis, (body, &column(i).group)));
        let needed = |i: usize| {
            let moving = || found.iter().filter(|j| !still.contains(j)).filter_map(|&j| axis(j));
            axis(i).is_some_and(|own| moving().any(|other| other.0 == own.0) && moving().any(|other| other.1 == own.1))
        };
        still.iter().copied().filter(|&i| !needed(i)).collect()
    }
}

fn typical_step(values: &[f64]) -> f64 {
    median(probes(1..values.len(), 500).map(|i| values[i] - values[i - 1]))
}

/// Counts the rows in whole numbers, one at a time.
fn is_row_number(values: &[f64]) -> bool {
    let ones = values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0 && pair[0].fract() == 0.0).count();
    ones * 10 > values.len() * 8
}

/// Whole numbers that seldom change.
fn is_label(values: &[f64]) -> bool {
    let (rises, falls) = rises_and_falls(values);
    (rises + falls) * 12 < values.len() && values.iter().all(|x| x.fract() == 0.0 || x.is_nan())
}
