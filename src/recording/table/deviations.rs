//! Columns that state the standard deviations of a coordinate.

use super::Role;
use super::columns::{Column, Table};
use super::layout::Layout;
use super::quantity::{among, words};
use crate::error::{Error, Result};
use crate::statistics::median;

const DEVIATIONS: &str = "err errs error errors sigma sig std stdev stddev sd se unc uncert uncertainty deviation \
                     fehler unsicherheit incertitude erreur incertidumbre errore";

/// The coordinate whose name that of `column` repeats, with a word for an uncertainty and nothing else: `x_err`. That
/// word alone is of the column before it.
pub fn named_owner(table: &Table, coordinates: &[usize], column: usize) -> Option<usize> {
    let Column { quantity, values, .. } = &table.columns[column];
    let all = words(&quantity.replace(['Δ', 'σ'], " err "));
    let is_mark = |&(place, word): &(usize, &String)| {
        among(DEVIATIONS, word) || place == 0 && all.len() > 1 && among("e u", word)
    };
    let rest: Vec<String> = all.iter().enumerate().filter(|own| !is_mark(own)).map(|own| own.1.clone()).collect();
    if rest.len() == all.len() || values.iter().any(|&x| x < 0.0) {
        return None;
    }
    let is_named =
        |&&i: &&usize| if rest.is_empty() { i + 1 == column } else { words(&table.columns[i].quantity) == rest };
    coordinates.iter().filter(is_named).min_by_key(|&&i| (i > column, i.abs_diff(column))).copied()
}

/// That coordinate, or else the nearest one on the left.
fn owner(table: &Table, coordinates: &[usize], column: usize) -> Option<usize> {
    named_owner(table, coordinates, column).or(coordinates.iter().copied().filter(|&i| i < column).max())
}

/// A cell that is empty or not positive takes the median of the others. None if there are none.
pub fn filled(cells: impl Iterator<Item = f64> + Clone) -> Option<Vec<f64>> {
    let is_stated = |cell: &f64| cell.is_normal() && *cell > 0.0;
    let typical = Some(median(cells.clone().filter(is_stated))).filter(is_stated)?;
    Some(cells.map(|cell| if is_stated(&cell) { cell } else { typical }).collect())
}

/// For each of `columns`, the column of its deviations.
pub fn of(table: &Table, layout: &Layout, coordinates: &[usize], columns: &[usize]) -> Result<Vec<Option<usize>>> {
    let stated = |&i: &usize| layout.with(Role::Deviation).find(|&j| owner(table, coordinates, j) == Some(i));
    let stated: Vec<Option<usize>> = columns.iter().map(stated).collect();
    let Some(spare) = layout.with(Role::Deviation).find(|&j| !stated.contains(&Some(j))) else { return Ok(stated) };
    let name = &table.columns[spare].name;
    let remedy = "name it after its coordinate, as in x_err, put it right after that column, or ignore it";
    Err(Error::field(
        "system.columns",
        format!("\"{name}\" holds deviations, but of no coordinate that lacks them; {remedy}"),
    ))
}
