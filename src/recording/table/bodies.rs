//! Which coordinates form the position vector of a body.

use super::columns::{Table, find, list};
use super::{DataFile, Layout, Role, quantity};
use crate::error::{Error, Result};
use crate::recording::places;

/// The coordinates' columns, body by body and then the rest unless their order is kept, and each body as indices into that order.
pub fn group(
    table: &Table,
    layout: &Layout,
    choices: &DataFile,
    warnings: &mut Vec<String>,
) -> Result<(Vec<usize>, Vec<Vec<usize>>)> {
    let bodies = match &choices.bodies {
        Some(names) => chosen(table, layout, names)?,
        None => by_axis(table, layout).unwrap_or_else(|| by_count(table, layout, warnings)),
    };
    let mut rest = layout.coordinates();
    rest.retain(|i| !bodies.iter().flatten().any(|member| member == i));
    // theta2 and theta1 come in the order of their numbers, however the file has them.
    let stem = |i: usize| table.columns[i].name.trim_end_matches(|c: char| c.is_ascii_digit());
    if rest.iter().all(|&i| stem(i) == stem(rest[0])) {
        rest.sort_by_key(|&i| (table.columns[i].name.len(), &table.columns[i].name));
    }
    let order = if choices.keep_order == Some(true) { layout.coordinates() } else { [bodies.concat(), rest].concat() };
    let indices = places(&order, &bodies);
    Ok((order, indices))
}

fn chosen(table: &Table, layout: &Layout, names: &[Vec<String>]) -> Result<Vec<Vec<usize>>> {
    let path = "system.bodies";
    let columns = |body: &Vec<String>| body.iter().map(|name| find(table, path, name)).collect();
    let bodies: Vec<Vec<usize>> = names.iter().map(columns).collect::<Result<_>>()?;
    // Samples in no order may be of a system in more dimensions than a recording has.
    let most = if layout.with(Role::Acceleration).next().is_some() { 6 } else { 3 };
    if bodies.iter().any(|body| body.len() != bodies[0].len() || !(1..=most).contains(&body.len())) {
        return Err(Error::field(path, format!("every body needs the same number of columns, from 1 to {most}")));
    }
    let all = bodies.concat();
    match all.iter().enumerate().find(|&(place, i)| all[..place].contains(i) || layout.roles[*i] != Role::Position) {
        Some((_, &i)) => {
            Err(Error::field(path, format!("{} must be a position, and in one body only", list(table, &[i]))))
        }
        None => Ok(bodies),
    }
}

/// By the x, y and z in the columns' names, if every body has the same axes.
fn by_axis(table: &Table, layout: &Layout) -> Option<Vec<Vec<usize>>> {
    let key = |i: usize| {
        let (axis, body) = quantity::axis(&table.columns[i].quantity)?;
        let earlier = |other: &usize| table.columns[*other].quantity == table.columns[i].quantity;
        // Bodies under headings, or with the same names again, keep the file's order.
        Some((
            layout.with(Role::Position).filter(|&other| other < i).filter(earlier).count(),
            body.len(),
            body,
            axis,
            i,
        ))
    };
    let mut keys: Vec<_> = layout.with(Role::Position).filter_map(key).collect();
    keys.sort();
    let bodies: Vec<_> = keys.chunk_by(|a, b| (a.0, &a.2) == (b.0, &b.2)).collect();
    let first = bodies.first()?;
    let alike = bodies.iter().all(|body| body.iter().map(|key| key.3).eq(first.iter().map(|key| key.3)));
    let columns = bodies.iter().map(|body| body.iter().map(|key| key.4).collect());
    Some(if alike { columns.collect() } else { Vec::new() })
}

/// Columns without names: two or three are one body, and more are x and y of several.
fn by_count(table: &Table, layout: &Layout, warnings: &mut Vec<String>) -> Vec<Vec<usize>> {
    let positions: Vec<usize> = layout.with(Role::Position).collect();
    if positions.iter().any(|&i| !table.columns[i].quantity.is_empty()) {
        return Vec::new();
    }
    let size = match positions.len() {
        3 => 3,
        count if count > 0 && count % 2 == 0 => 2,
        _ => return Vec::new(),
    };
    let bodies: Vec<Vec<usize>> = positions.chunks(size).map(<[usize]>::to_vec).collect();
    let named: Vec<String> = bodies.iter().map(|body| format!("({})", list(table, body))).collect();
    warnings.push(format!("Grouped into bodies by their order: {}.", named.join(", ")));
    bodies
}
