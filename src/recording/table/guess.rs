//! Each column's role: as the user says, else by its name, else by its numbers.

use super::columns::{Column, Table, find, rises_and_falls};
use super::quantity::{self, Kind};
use super::text::quoted;
use super::{DataFile, Layout, Role, ViewKind, angles, deviations, rates, repeats, sky, states, units};
use crate::error::Result;
use crate::statistics::{median, probes, spread};

impl Layout {
    /// Gives a role to every column that `choices` leaves open.
    pub fn guess(table: &Table, choices: &DataFile) -> Result<Self> {
        let kinds = table.columns.iter().map(Column::kind).collect();
        let roles = table.columns.iter().map(|column| column.spent_as).collect();
        let mut guess = Guess { table, kinds, roles, warnings: vec![] };
        for name in choices.bodies.iter().flatten().flatten() {
            guess.roles[find(table, "system.bodies", name)?] = Some(Role::Position);
        }
        for (name, &role) in &choices.columns {
            // Where the rows are of bodies, a name without the body's stands for each body's column.
            let of_bodies: Vec<usize> =
                (0..table.columns.len()).filter(|&i| table.columns[i].quantity == *name).collect();
            let named = find(table, "system.columns", name).map(|i| vec![i]);
            let named = named.or_else(|error| if of_bodies.is_empty() { Err(error) } else { Ok(of_bodies) })?;
            named.into_iter().for_each(|i| guess.roles[i] = Some(role));
        }
        guess.time();
        guess.runs();
        if choices.view == Some(ViewKind::Sky) {
            sky::guess(table, &mut guess.roles);
        }
        states::guess(table, &mut guess.roles);
        guess.coordinates();
        let is_radial = |&i: &usize| guess.roles[i].is_none() && sky::is_radial(&table.columns[i]);
        if let Some(i) =
            (0..table.columns.len()).find(is_radial).filter(|_| guess.having(Role::is_coordinate).len() == 2)
        {
            guess.warn(&[i], "To fit an orbit in three dimensions, choose the view sky. It takes as a radial velocity");
        }
        guess.rest();
        let roles = guess.roles.iter().map(|role| role.unwrap_or(Role::Ignore)).collect();
        Ok(Self { roles, warnings: guess.warnings })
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
            self.warnings.push(format!("{what}: {}.", quoted(columns.iter().map(|&i| &self.table.columns[i].name))));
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
            if self.roles[i].is_none()
                && (named || leads && labels.is_empty())
                && is_label(values)
                && values.iter().any(|x| !x.is_nan())
            {
                self.roles[i] = Some(Role::Run);
            }
        }
    }

    fn coordinates(&mut self) {
        let time = self.time_column().map(|i| self.values(i));
        let mut found = self.open(&[Kind::Position, Kind::Angle]);
        let named = found.clone();
        for i in found.extract_if(.., |&mut i| deviations::named_owner(self.table, &named, i).is_some()) {
            self.kinds[i] = Kind::Other;
        }
        found.extend(self.position_angle());
        found.sort_unstable();
        let mut unknown = self.open(&[Kind::Unknown]);
        unknown.retain(|&i| !is_row_number(self.values(i)) && spread(self.values(i)) > 0.0);
        // Beside x and y a radius only repeats them. Beside an angle it is the other polar coordinate.
        let table = self.table;
        let is_length = |i: usize| units::factor(table.columns[i].unit.as_deref(), Some("m")).is_some();
        let has_axis = |&i: &usize| quantity::axis(&table.columns[i].quantity).is_some_and(|(axis, _)| axis < 2);
        if found.iter().any(|&i| self.kinds[i] == Kind::Angle) && !found.iter().any(has_axis) {
            found.extend(unknown.iter().filter(|&&i| quantity::is_radius(&table.columns[i].quantity) || is_length(i)));
        }
        let chosen = self.having(Role::is_coordinate);
        let by_numbers = found.is_empty() && chosen.iter().all(|&i| self.kinds[i] == Kind::Unknown);
        let columns: Vec<&[f64]> = self.table.columns.iter().map(|column| &column.values[..]).collect();
        if by_numbers {
            found = rates::independent(time, &columns, &chosen, &unknown);
        }
        let repeats = repeats::among(self.table, &found);
        self.leave_out(&repeats, "Left out, for only repeating other columns");
        found.retain(|i| !repeats.contains(i));
        let still = if self.table.ephemeris.is_some() { vec![] } else { self.still(&found) };
        self.leave_out(&still, "Left out, for moving by no more than noise");
        found.retain(|i| !still.contains(i));
        if by_numbers {
            self.warn(&found, "Taken for coordinates, though no name says so");
        }

        // Beside x, Tracker's px is a momentum, which follows x as a velocity does.
        let has_x = found.iter().any(|&i| has_axis(&i));
        let is_momentum = |i: usize| has_x && quantity::among("px py pz", &table.columns[i].quantity);
        for i in
            self.open(&[Kind::Velocity, Kind::AngularVelocity, Kind::Unknown]).into_iter().filter(|&i| !is_momentum(i))
        {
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
    }

    fn leave_out(&mut self, columns: &[usize], why: &str) {
        columns.iter().for_each(|&i| self.roles[i] = Some(Role::Ignore));
        self.warn(columns, why);
    }

    /// Names every column that has no use.
    fn rest(&mut self) {
        let accelerations = self.open(&[Kind::Acceleration]);
        self.leave_out(&accelerations, "Left out, since a path's accelerations follow from its positions");
        let is_blank =
            |Column { quantity, values, .. }: &Column| quantity.is_empty() && values.iter().all(|x| x.is_nan());
        let unused = (0..self.roles.len()).filter(|&i| self.roles[i].is_none() && !is_blank(&self.table.columns[i]));
        self.leave_out(&unused.collect::<Vec<_>>(), "Not used");
    }

    /// Beside a separation, `pa` is an angle.
    fn position_angle(&mut self) -> Option<usize> {
        let (unknown, name) = (self.open(&[Kind::Unknown]), |i: usize| &self.table.columns[i].quantity);
        unknown.iter().find(|&&i| quantity::is_radius(name(i)))?;
        let angle = unknown.into_iter().find(|&i| name(i).eq_ignore_ascii_case("pa"))?;
        self.kinds[angle] = Kind::Angle;
        Some(angle)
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
