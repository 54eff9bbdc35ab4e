//! A table with one row for each body at each time becomes one with columns for each body. One with a row for each
//! run at each time is sorted by run.

use super::Role;
use super::columns::{Column, Table, check_shape};
use super::quantity::Kind;
use crate::error::{Error, Result};
use crate::recording::MAX_COORDINATES;
use crate::statistics::{median, probes};

/// Widens the table if a column names bodies that are seen together.
pub fn arrange(table: &mut Table) -> Result<()> {
    let all = &table.columns;
    let of_kind = |kind| (0..all.len()).filter(move |&i| all[i].kind() == kind);
    let named = of_kind(Kind::Body).find(|&i| table.columns[i].spent_as.is_none());
    let Some(body) = named.or_else(|| of_kind(Kind::Unknown).find(|&i| takes_turns(table, i))) else { return Ok(()) };
    let Some(rows) = Rows::of(table, body) else { return Ok(()) };
    let changes = table.columns[body].values.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let is_together = rows.time.is_some() && rows.bodies.len() * rows.moments.len() <= table.rows() * 3 / 2;
    if rows.bodies.len() > 1 && (is_together || 2 * changes > table.rows() && rows.bodies.len() * 8 <= table.rows()) {
        rows.widen(table, false)?;
    }
    Ok(())
}

/// Widens it by the column that the user names. The first body's columns keep their numbers.
pub fn widen_by_choice(table: &mut Table, body: usize) -> Result<()> {
    let rows = Rows::of(table, body).ok_or_else(|| {
        let name = &table.columns[body].name;
        let message = format!("\"{name}\" names no bodies, or over {MAX_COORDINATES}; give it another role");
        Error::field("system.columns", message)
    })?;
    rows.widen(table, true)
}

/// Whether a column goes round a few labels, and the rows with one label are nearer to each other than to the next.
fn takes_turns(table: &Table, column: usize) -> bool {
    let labels = &table.columns[column].values;
    let Some(turn @ 2..) = (1..labels.len().min(MAX_COORDINATES + 1)).find(|&i| labels[i] == labels[0]) else {
        return false;
    };
    let rows = probes(turn..labels.len(), 300);
    let is_closer = |(i, own): (usize, &Column)| {
        let apart = |lag: usize| median(rows.clone().map(|row| (own.values[row] - own.values[row - lag]).abs()));
        i != column
            && matches!(own.kind(), Kind::Position | Kind::Angle | Kind::Unknown)
            && 2.0 * apart(turn) < apart(1)
    };
    let is_label = |row: usize| labels[row].fract() == 0.0 && labels[row] == labels[row - turn];
    rows.clone().filter(|&row| is_label(row)).count() * 10 > rows.clone().count() * 9
        && table.columns.iter().enumerate().any(is_closer)
}

/// A run, and a time in it.
type Moment = (u32, f64);

/// Where each row belongs.
struct Rows {
    body: usize,
    /// Without one, each body's rows are counted.
    time: Option<usize>,
    run: Option<usize>,
    /// Both are sorted.
    bodies: Vec<f64>,
    moments: Vec<Moment>,
    /// The row, its body and its moment.
    places: Vec<(u32, u32, Moment)>,
}

impl Rows {
    fn of(table: &Table, body: usize) -> Option<Self> {
        let other = |kind| (0..table.columns.len()).find(|&i| i != body && table.columns[i].kind() == kind);
        let unnamed =
            || other(Kind::Unknown).filter(|&i| table.columns[i].quantity.is_empty() && table.columns[i].rises());
        let (time, run) = (other(Kind::Time).or(other(Kind::Frame)).or_else(unnamed), other(Kind::Run));
        let (labels, mut bodies) = (&table.columns[body].values, Vec::new());
        for &label in labels.iter().filter(|label| !label.is_nan()) {
            let place = bodies.partition_point(|&other| other < label);
            if bodies.get(place) != Some(&label) {
                bodies.insert(place, label);
            }
            if bodies.len() > MAX_COORDINATES {
                return None;
            }
        }
        // Each body's last run label, and its moment.
        let (mut last, mut places) = (vec![None::<(f64, Moment)>; bodies.len()], Vec::new());
        let is_falling = time.is_some_and(|i| !table.columns[i].rises());
        for (row, &number) in labels.iter().enumerate() {
            let [stamp, label] = [time, run].map(|column| column.map(|i| table.columns[i].values[row]));
            if number.is_nan() || stamp.is_some_and(f64::is_nan) {
                continue;
            }
            let (own, label) = (bodies.partition_point(|&other| other < number), label.unwrap_or(0.0));
            let moment = last[own].map_or((0, stamp.unwrap_or(0.0)), |(before, (run, t))| {
                let restarts = (label - before).abs() > 0.0 || !is_falling && stamp.is_some_and(|stamp| stamp < t);
                (run + u32::from(restarts), stamp.unwrap_or(if restarts { 0.0 } else { t + 1.0 }))
            });
            last[own] = Some((label, moment));
            places.push((row as u32, own as u32, moment));
        }
        let mut moments: Vec<Moment> = places.iter().map(|place| place.2).collect();
        moments.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        moments.dedup();
        (!places.is_empty()).then_some(Self { body, time, run, bodies, moments, places })
    }

    fn widen(self, table: &mut Table, keeps_places: bool) -> Result<()> {
        let (old, count) = (&table.columns, self.moments.len());
        let is_shared = |i: usize| Some(i) == self.time || Some(i) == self.run;
        let measured: Vec<usize> = (0..old.len()).filter(|&i| i != self.body && !is_shared(i)).collect();
        check_shape(count, 3 + self.bodies.len() * measured.len())?;
        let label =
            |number: f64| old[self.body].labels.get(number as usize).cloned().unwrap_or_else(|| number.to_string());
        // Each with the body that it is of, and the column that it is from.
        let shared = self.time.into_iter().chain(self.run).map(|i| (0, i));
        let own = (0..self.bodies.len()).flat_map(|body| measured.iter().map(move |&i| (body, i)));
        let mut origins: Vec<(usize, usize)> = shared.chain(own).chain([(0, self.body)]).collect();
        if keeps_places {
            origins.sort_unstable();
        }
        let blank = |&(body, i): &(usize, usize)| Column {
            group: measured.contains(&i).then(|| label(self.bodies[body])),
            spent_as: if i == self.body { Some(Role::Body) } else { old[i].spent_as },
            ..old[i].with_values(vec![f64::NAN; count])
        };
        let mut columns: Vec<Column> = origins.iter().map(blank).collect();
        let takes = |body: usize| {
            let is_fed = |&k: &usize| origins[k].1 != self.body && (origins[k].0 == body || is_shared(origins[k].1));
            (0..origins.len()).filter(is_fed).collect::<Vec<usize>>()
        };
        let targets: Vec<Vec<usize>> = (0..self.bodies.len()).map(takes).collect();
        for &(row, body, moment) in &self.places {
            let place = self.moments.partition_point(|&other| other < moment);
            for &k in &targets[body as usize] {
                columns[k].values[place] = old[origins[k].1].values[row as usize];
            }
        }
        table.format += &format!("; {} bodies, a row for each", self.bodies.len());
        table.columns = columns;
        Ok(())
    }
}

/// Where the rows of a few named runs take turns, puts each run's rows together.
pub fn sort_runs(table: &mut Table) {
    let alternates = |&i: &usize| table.columns[i].kind() == Kind::Run && takes_turns(table, i);
    let Some(labels) = (0..table.columns.len()).find(alternates).map(|i| &table.columns[i].values) else { return };
    let mut rows: Vec<usize> = (0..labels.len()).collect();
    rows.sort_by(|&a, &b| labels[a].total_cmp(&labels[b]));
    table.columns.iter_mut().for_each(|column| column.values = rows.iter().map(|&row| column.values[row]).collect());
}
