//! Arrays whose meaning is known, as the columns of a table.

use crate::error::{Error, Result};
use crate::recording::MAX_COORDINATES;
use crate::recording::table::quantity::{self, Kind};
use crate::recording::table::{Column, Role, Table, angle_roles};
use crate::symmetry::Space;

/// Runs of a motion below each other, or samples (q, v, a) in no order. NaN stands for a missing value.
///
/// Every array of states has one row after another, with a number for each coordinate. One that is empty is not given.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Arrays {
    /// The number of coordinates.
    pub dof: usize,
    /// Their names, perhaps with units, as in `x (m)`. Those of angles, such as `theta`, make angles. By default bodies
    /// have x, y, z or x1, y1, x2, …, angles theta or theta1, …, and the others q1, ….
    pub names: Vec<String>,
    /// The coordinates that are angles in radians, whatever their names.
    pub angles: Vec<usize>,
    /// The coordinates of each body. By default they go by the x, y and z in the names. Without names, up to three
    /// coordinates are one body, and a larger even number are x and y of several.
    pub bodies: Option<Vec<Vec<usize>>>,
    /// Each row's time, unless they are samples.
    pub t: Vec<f64>,
    /// Its unit.
    pub time_unit: Option<String>,
    /// A number that changes where a new run begins.
    pub run: Vec<f64>,
    /// The positions.
    pub q: Vec<f64>,
    /// Their standard deviations.
    pub deviations: Vec<f64>,
    /// The velocities.
    pub v: Vec<f64>,
    /// The accelerations. With them the rows are samples.
    pub a: Vec<f64>,
    /// Drives by name, with one value for each row.
    pub inputs: Vec<(String, Vec<f64>)>,
}

/// A table with a role for each column, and perhaps the columns of each body.
pub(super) struct Arranged {
    pub table: Table,
    pub roles: Vec<Role>,
    pub bodies: Option<Vec<Vec<String>>>,
}

impl Arrays {
    fn check(&self) -> Result<()> {
        let dof = self.dof;
        if !(1..=MAX_COORDINATES).contains(&dof) {
            return Err(Error::field("q", format!("it has {dof} coordinates; give from 1 to {MAX_COORDINATES}")));
        }
        let rows = self.q.len() / dof;
        let states = [("q", &self.q), ("deviations", &self.deviations), ("v", &self.v), ("a", &self.a)];
        let single =
            [("t", &self.t), ("run", &self.run)].into_iter().chain(self.inputs.iter().map(|own| ("inputs", &own.1)));
        let lengths = states.map(|(name, all)| (name, all.len(), rows * dof)).into_iter();
        let lengths = lengths.chain(single.map(|(name, all)| (name, all.len(), rows)));
        for (name, length, wanted) in lengths.chain([("names", self.names.len(), dof)]) {
            if length != wanted && (length > 0 || name == "inputs") {
                return Err(Error::field(name, format!("there are {length} of them; give {wanted}")));
            }
        }
        let in_bodies = self.bodies.iter().flatten().flatten().map(|&i| ("bodies", i));
        let all: Vec<_> = in_bodies.chain(self.angles.iter().map(|&i| ("angles", i))).collect();
        for (place, &(name, i)) in all.iter().enumerate() {
            if i >= dof {
                return Err(Error::field(name, format!("q has no column {i}; give columns from 0 to {}", dof - 1)));
            } else if all[..place].iter().any(|other| other.1 == i) {
                return Err(Error::field(
                    name,
                    format!("column {i} is listed twice; it can be in one body, or an angle"),
                ));
            }
        }
        let bodies = self.bodies.as_deref().unwrap_or_default();
        if bodies.iter().any(|body| body.len() != bodies[0].len() || !(1..=6).contains(&body.len())) {
            return Err(Error::field("bodies", "every body needs the same number of columns, from 1 to 6"));
        }
        Ok(())
    }

    fn usual_bodies(&self) -> Vec<Vec<usize>> {
        let plain: Vec<usize> = (0..self.dof).filter(|i| !self.angles.contains(i)).collect();
        match plain.len() {
            1..=3 => vec![plain],
            count if count % 2 == 0 => plain.chunks(2).map(<[usize]>::to_vec).collect(),
            _ => Vec::new(),
        }
    }

    fn usual_names(&self, bodies: &[Vec<usize>]) -> Vec<String> {
        let mut names: Vec<String> = (1..=self.dof).map(|number| format!("q{number}")).collect();
        let of_bodies = Space::of_bodies(bodies.len(), bodies.first().map_or(0, Vec::len)).names;
        bodies.iter().flatten().zip(of_bodies).for_each(|(&i, name)| names[i] = name);
        for (&i, number) in self.angles.iter().zip(1..) {
            names[i] = if self.angles.len() == 1 { "theta".into() } else { format!("theta{number}") };
        }
        names
    }

    fn role(&self, i: usize, column: &Column) -> Role {
        let (name, unit) = (&column.name, column.unit.as_deref());
        let is_of_body = self.bodies.iter().flatten().any(|body| body.contains(&i));
        match quantity::turn(name, unit) {
            _ if is_of_body || !self.angles.contains(&i) && quantity::kind(name, unit) != Kind::Angle => Role::Position,
            Some(360.0) => Role::Degrees,
            _ => Role::Angle,
        }
    }

    pub(super) fn arrange(self) -> Result<Arranged> {
        self.check()?;
        let bodies = self.bodies.clone().or_else(|| self.names.is_empty().then(|| self.usual_bodies()));
        let names =
            bodies.as_ref().filter(|_| self.names.is_empty()).map_or(self.names.clone(), |own| self.usual_names(own));
        let part = |all: &[f64], i: usize| all.iter().skip(i).step_by(self.dof).copied().collect();
        let q: Vec<Column> = names.iter().enumerate().map(|(i, name)| Column::headed(name, part(&self.q, i))).collect();

        let mut all: Vec<(Column, Role)> = Vec::new();
        let time = self.time_unit.as_ref().map_or("t".into(), |unit| format!("t ({unit})"));
        for (name, values, role) in [(&time[..], &self.t, Role::Time), ("run", &self.run, Role::Run)] {
            all.extend((!values.is_empty()).then(|| (Column::headed(name, values.clone()), role)));
        }
        let beside = |values: &[f64], i: usize, name: String, role: Role| {
            (!values.is_empty()).then(|| (Column::headed(&name, part(values, i)), role))
        };
        for (i, own) in q.iter().enumerate() {
            all.push((own.clone(), self.role(i, own)));
            all.extend(beside(&self.deviations, i, format!("{}_err", own.name), Role::Deviation));
        }
        for (letter, values, role) in [("v", &self.v, Role::Velocity), ("a", &self.a, Role::Acceleration)] {
            all.extend((0..self.dof).filter_map(|i| beside(values, i, format!("{letter}_{}", q[i].name), role)));
        }
        all.extend(self.inputs.iter().map(|(name, values)| (Column::headed(name, values.clone()), Role::Input)));

        let (columns, mut roles): (Vec<Column>, Vec<Role>) = all.into_iter().unzip();
        let is_taken =
            |&i: &usize| columns[i].name.is_empty() || columns[..i].iter().any(|own| own.name == columns[i].name);
        if let Some(name) = (0..columns.len()).find(is_taken).map(|i| &columns[i].name) {
            return Err(Error::field("names", format!("\"{name:.40}\" is empty or taken; give each column its own")));
        }
        let mut table = Table::of_columns(columns)?;
        // The numbers of a path tell degrees, where only its name says that it is an angle.
        let is_open = |&i: &usize| {
            let (own, stated) = (&table.columns[i], |&k: &usize| q[k].name == table.columns[i].name);
            roles[i] == Role::Angle && own.unit.is_none() && self.a.is_empty() && !self.angles.iter().any(stated)
        };
        let (open, mut said): (Vec<usize>, _) = ((0..roles.len()).filter(is_open).collect(), Vec::new());
        open.iter().zip(angle_roles(&table, &open, &mut said)).for_each(|(&i, role)| roles[i] = role);
        table.warnings = said;
        if self.bodies.is_none() && bodies.as_ref().is_some_and(|own| own.len() > 1) {
            table.warnings.push(
                "The columns of q were taken for x and y of one body after another; if they are not, give bodies."
                    .into(),
            );
        }
        let named = |body: &Vec<usize>| body.iter().map(|&i| q[i].name.clone()).collect();
        Ok(Arranged { table, roles, bodies: bodies.map(|all| all.iter().map(named).collect()) })
    }
}
