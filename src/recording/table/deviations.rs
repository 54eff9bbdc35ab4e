//! Columns that state the standard deviations of a coordinate.

use super::columns::Table;
use super::quantity::words;
use crate::statistics::median;

const WORDS: [&str; 9] = ["err", "error", "sigma", "σ", "std", "sd", "unc", "uncertainty", "deviation"];

/// The coordinate whose name that of `column` repeats, with a word for an uncertainty and nothing else: `x_err`.
pub fn named_owner(table: &Table, coordinates: &[usize], column: usize) -> Option<usize> {
    let all = words(&table.columns[column].quantity);
    let rest: Vec<String> = all.iter().filter(|word| !WORDS.contains(&word.as_str())).cloned().collect();
    let is_named = |&&i: &&usize| rest.len() < all.len() && words(&table.columns[i].quantity) == rest;
    coordinates.iter().filter(is_named).min_by_key(|&&i| (i > column, i.abs_diff(column))).copied()
}

/// That coordinate, or else the nearest one on the left.
pub fn owner(table: &Table, coordinates: &[usize], column: usize) -> Option<usize> {
    named_owner(table, coordinates, column).or(coordinates.iter().copied().filter(|&i| i < column).max())
}

/// A cell that is empty or not positive takes the median of the others. None if there are none.
pub fn filled(cells: impl Iterator<Item = f64> + Clone) -> Option<Vec<f64>> {
    let is_stated = |cell: &f64| cell.is_normal() && *cell > 0.0;
    let typical = Some(median(cells.clone().filter(is_stated))).filter(is_stated)?;
    Some(cells.map(|cell| if is_stated(&cell) { cell } else { typical }).collect())
}
