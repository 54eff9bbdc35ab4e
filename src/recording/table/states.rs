//! A table whose rows are states (q, v, a) in no order, with no path through them.

use super::columns::{Column, Table, list};
use super::quantity::{self, Kind};
use super::units::Rate;
use super::{Layout, Role, rates};
use crate::error::{Error, Result};
use crate::recording::States;
use crate::statistics::{jitter, range, spread};

/// The fewest rows that a network is trained on.
const FEWEST: usize = 20;

/// Gives velocities and accelerations their roles if the rows hold both, and form no path.
pub fn guess(table: &Table, roles: &mut [Option<Role>]) {
    let is_asked = roles.contains(&Some(Role::Acceleration));
    let of = |role: Role, kinds: &[Kind]| {
        let is = |i: usize| roles[i].map_or_else(|| kinds.contains(&kind(&table.columns[i])), |own| own == role);
        (0..roles.len()).filter(|&i| is(i) && table.columns[i].labels.is_empty()).collect::<Vec<usize>>()
    };
    let (v, a) =
        (of(Role::Velocity, &[Kind::Velocity, Kind::AngularVelocity]), of(Role::Acceleration, &[Kind::Acceleration]));
    let is_coordinate = |&i: &usize| match roles[i] {
        Some(role) => role.is_coordinate(),
        None => matches!(kind(&table.columns[i]), Kind::Position | Kind::Angle),
    };
    let Some(q) = (0..roles.len()).find(is_coordinate).map(|i| &table.columns[i].values) else { return };
    let has_time = roles.iter().any(|role| matches!(role, Some(Role::Time | Role::Frame)));
    let follows = |&i: &usize| rates::fit(None, q, &table.columns[i].values).is_some();
    let is_path = || if has_time { jitter(q, 2) < 0.2 * spread(q) } else { v.iter().any(follows) };
    if is_asked || !v.is_empty() && !a.is_empty() && !is_path() && (!has_time || jitter(q, 6) > 0.2 * spread(q)) {
        v.iter().for_each(|&i| roles[i] = Some(Role::Velocity));
        a.iter().for_each(|&i| roles[i] = Some(Role::Acceleration));
        // Steps from row to row say nothing of an angle's unit here.
        for (column, role) in
            table.columns.iter().zip(roles).filter(|own| own.0.kind() == Kind::Angle && own.1.is_none())
        {
            let (low, high) = range(&column.values);
            let turn = quantity::turn(&column.quantity, column.unit.as_deref());
            *role =
                Some(if turn.map_or(high - low > 20.0, |turn| turn == 360.0) { Role::Degrees } else { Role::Angle });
        }
    }
}

/// Beside q1 and v1, a1 is an acceleration.
fn kind(column: &Column) -> Kind {
    match column.quantity.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_') {
        "a" | "alpha" | "α" | "ddq" | "qdd" | "ddx" | "ddy" | "ddz" => Kind::Acceleration,
        "dq" | "qd" | "dx" | "dy" | "dz" | "u" => Kind::Velocity,
        _ => column.kind(),
    }
}

/// The whole rows of these coordinates with their rates, and the unit of time in the rates if it is stated.
pub fn read(
    table: &Table,
    layout: &Layout,
    order: &[usize],
    warnings: &mut Vec<String>,
) -> Result<(States, Option<String>)> {
    let [v, a] = [Role::Velocity, Role::Acceleration].map(|role| partners(table, layout, order, role));
    let (v, a) = (v?, a?);
    let is_whole =
        |&row: &usize| [order, &v, &a].iter().copied().flatten().all(|&i| table.columns[i].values[row].is_finite());
    let rows: Vec<usize> = (0..table.rows()).filter(is_whole).collect();
    if rows.len() < FEWEST {
        let count = rows.len();
        return Err(Error::File(format!("the file has {count} whole samples, and {FEWEST} are needed; give more")));
    } else if rows.len() < table.rows() {
        warnings.push(format!("Samples that lack a value were skipped: {}.", table.rows() - rows.len()));
    }
    let stated = |i: usize| Rate::parse(table.columns[i].unit.as_deref()?);
    let time = a.iter().chain(&v).find_map(|&i| stated(i)).map(|own| own.time);
    let take = |columns: &[usize], power: i32| {
        let of = |(k, &i): (usize, &usize)| {
            let length = match layout.roles[order[k]] {
                Role::Angle => Some("rad"),
                Role::Degrees => Some("deg"),
                _ => table.columns[order[k]]
                    .unit
                    .as_deref()
                    .or([v[k], a[k]].into_iter().find_map(stated).map(|own| own.length)),
            };
            let Column { name, unit, values, .. } = &table.columns[i];
            let factor = if power == 0 || unit.is_none() {
                Some(1.0)
            } else {
                stated(i).and_then(|own| own.factor(length, time, power))
            };
            let factor = factor.ok_or_else(|| {
                let usual = format!("{}/s{}", length.unwrap_or("m"), if power == 2 { "^2" } else { "" });
                Error::File(format!(
                    "the unit of \"{name}\" does not fit its coordinate's; write it as {usual}, or leave it out"
                ))
            })?;
            Ok(rows.iter().map(|&row| factor * values[row]).collect())
        };
        columns.iter().enumerate().map(of).collect::<Result<_>>()
    };
    warnings.push(format!(
        "The rows are taken for samples in no order. A network learns their accelerations: {}.",
        list(table, &a)
    ));
    Ok((States { q: take(order, 0)?, v: take(&v, 1)?, a: take(&a, 2)? }, time.map(str::to_owned)))
}

/// Each coordinate's column with this role: the one whose name has its axis and number, or else the one in its place.
fn partners(table: &Table, layout: &Layout, order: &[usize], role: Role) -> Result<Vec<usize>> {
    let all: Vec<usize> = layout.with(role).collect();
    let mark = |i: usize| {
        let Column { quantity, group, .. } = &table.columns[i];
        let words = quantity::words(quantity);
        let axis = words.iter().find_map(|word| {
            let bare = word.trim_start_matches(['v', 'a', 'd']).trim_end_matches(['d', 'o', 't']);
            ["x", "y", "z"].into_iter().find(|&axis| axis == bare)
        });
        (axis, quantity.matches(|c: char| c.is_ascii_digit()).collect::<String>(), group)
    };
    let named = |&q: &usize| {
        let mut alike = all.iter().filter(|&&i| mark(i) == mark(q));
        alike
            .next()
            .filter(|_| alike.next().is_none() && order.iter().filter(|&&i| mark(i) == mark(q)).count() == 1)
            .copied()
    };
    let placed = |q: &usize| all[order.iter().filter(|&other| other < q).count()];
    let by_place = || (all.len() == order.len()).then(|| order.iter().map(placed).collect());
    order.iter().map(named).collect::<Option<_>>().or_else(by_place).ok_or_else(|| {
        let what = if role == Role::Velocity { "velocity" } else { "acceleration" };
        let message = format!(
            "samples need one {what} for each of {}, and the file has {}; give that role to one column for each",
            list(table, order),
            all.len()
        );
        Error::field("system.columns", message)
    })
}
