//! A table with one row for each body at each time becomes one with columns for each body.

use std::collections::BTreeSet;

use super::columns::{Column, Table, check_shape};
use super::quantity::{self, Kind};
use crate::error::Result;

/// Widens the table if a column names bodies, and those bodies are seen at the same times.
pub fn widen(table: &mut Table) -> Result<()> {
    let find = |kind| table.columns.iter().position(|c| quantity::kind(&c.quantity, c.unit.as_deref()) == kind);
    let (Some(body), Some(time)) = (find(Kind::Body), find(Kind::Time).or(find(Kind::Frame))) else { return Ok(()) };
    let distinct = |i: usize| {
        let mut values: Vec<f64> = table.columns[i].values.iter().copied().filter(|x| x.is_finite()).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    };
    let (bodies, times) = (distinct(body), distinct(time));
    if bodies.len() < 2 || bodies.len() * times.len() > table.rows() * 3 / 2 {
        return Ok(());
    }
    let place = |sorted: &[f64], column: usize, row: usize| {
        let value = table.columns[column].values[row];
        value.is_finite().then(|| sorted.partition_point(|&other| other < value))
    };
    let places = (0..table.rows()).filter_map(|row| Some((row, place(&bodies, body, row)?, place(&times, time, row)?)));
    let mut seen = BTreeSet::new();
    if !places.clone().all(|(_, body, time)| seen.insert((body, time))) {
        return Ok(());
    }
    let measured: Vec<usize> = (0..table.columns.len()).filter(|&i| i != body && i != time).collect();
    check_shape(times.len(), 1 + bodies.len() * measured.len())?;

    let blank = |i: usize, group| {
        let Column { quantity, unit, labels, .. } = &table.columns[i];
        let (quantity, unit, labels) = (quantity.clone(), unit.clone(), labels.clone());
        Column { name: String::new(), quantity, unit, labels, group, values: vec![f64::NAN; times.len()] }
    };
    let mut columns = vec![Column { values: times.clone(), ..blank(time, None) }];
    for &number in &bodies {
        let label = table.columns[body].labels.get(number as usize).cloned().unwrap_or_else(|| number.to_string());
        columns.extend(measured.iter().map(|&i| blank(i, Some(label.clone()))));
    }
    for (row, body, time) in places {
        for (k, &i) in measured.iter().enumerate() {
            columns[1 + body * measured.len() + k].values[time] = table.columns[i].values[row];
        }
    }
    table.format += &format!("; {} bodies, a row for each", bodies.len());
    table.columns = columns;
    Ok(())
}
