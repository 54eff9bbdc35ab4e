//! The columns of a body on the sky: two places, and perhaps a radial velocity.

use super::Role;
use super::columns::{Column, Table};
use super::deviations::named_owner;
use super::quantity::{Kind, among, words};
use super::units;

/// The first word of a name that says so.
const RADIAL: &str = "vz rv vr vrad vlos vlsr radial los";
/// The words of the two places.
const PLACES: &str = "ra dec de dra ddec dx dy east north alpha delta α δ";

/// Whether a column's name says that it is a radial velocity.
pub fn is_radial(column: &Column) -> bool {
    let all = words(&column.quantity);
    all.first().is_some_and(|first| among(RADIAL, first) || all.len() > 1 && among(RADIAL, &all[..2].concat()))
}

/// Gives their roles to those that have none yet. A place is no angle that repeats, whatever its unit.
pub fn guess(table: &Table, roles: &mut [Option<Role>]) {
    let all: Vec<usize> = (0..roles.len()).collect();
    let is_open = |roles: &[Option<Role>], i: usize| {
        let others: Vec<usize> = all.iter().copied().filter(|&other| other != i).collect();
        roles[i].is_none() && table.columns[i].labels.is_empty() && named_owner(table, &others, i).is_none()
    };
    let is_place = |Column { quantity, unit, .. }: &Column| {
        units::factor(unit.as_deref(), Some("rad")).is_some() || words(quantity).iter().any(|word| among(PLACES, word))
    };
    let named = all.iter().copied().filter(|&i| is_open(roles, i) && is_radial(&table.columns[i]));
    let by_kind = all.iter().copied().filter(|&i| is_open(roles, i) && table.columns[i].kind() == Kind::Velocity);
    let lone = Some(by_kind.collect::<Vec<_>>()).filter(|own| own.len() == 1).into_iter().flatten();
    if let Some(i) = named.chain(lone).next().filter(|_| !roles.contains(&Some(Role::Velocity))) {
        roles[i] = Some(Role::Velocity);
    }
    let places: Vec<usize> =
        all.iter().copied().filter(|&i| is_open(roles, i) && is_place(&table.columns[i])).collect();
    let is_polar =
        places.iter().any(|&i| words(&table.columns[i].quantity).iter().any(|word| among("pa theta θ angle", word)));
    places.iter().filter(|_| places.len() == 2 && !is_polar).for_each(|&i| roles[i] = Some(Role::Position));
    let owners: Vec<usize> =
        all.iter().copied().filter(|&i| matches!(roles[i], Some(Role::Position | Role::Velocity))).collect();
    for i in all.into_iter().filter(|&i| named_owner(table, &owners, i).is_some()) {
        roles[i].get_or_insert(Role::Deviation);
    }
}
