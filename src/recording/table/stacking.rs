//! Runs that stand side by side are put below each other.

use super::columns::{Column, Table, check_shape};
use super::quantity::Kind;
use super::sets::Set;
use super::units;
use crate::error::Result;

/// Puts the runs below each other, after a column that labels them. Columns of no run, such as a common time, join each.
pub fn stack(table: &mut Table, runs: &[Set], label: &str) -> Result<()> {
    let (all, rows) = (&table.columns, table.rows());
    let widest = runs.iter().rev().map(|run| &run.columns).max_by_key(|run| run.len()).cloned().unwrap_or_default();
    // The column of a run that stands under a model: the one of its name, or else the one in its place.
    let partner = |run: &Set, model: usize| {
        let mut named = run.columns.iter().filter(|&&i| all[i].quantity == all[model].quantity);
        let placed = widest.iter().position(|&i| i == model).filter(|_| run.columns.len() == widest.len());
        named.next().filter(|_| named.next().is_none()).copied().or(placed.map(|place| run.columns[place]))
    };
    let owner = |i: usize| runs.iter().find(|run| run.columns.contains(&i));
    let is_filled = |i: usize| all[i].values.iter().any(|value| !value.is_nan());
    let mut models: Vec<usize> =
        (0..all.len()).filter(|i| widest.contains(i) || owner(*i).is_none() && is_filled(*i)).collect();
    for (i, run) in (0..all.len()).filter_map(|i| Some((i, owner(i)?))) {
        if is_filled(i) && !models.iter().any(|&model| model == i || partner(run, model) == Some(i)) {
            models.push(i);
        }
    }
    check_shape(rows * runs.len(), models.len() + 1)?;
    let stacked = |&model: &usize| {
        let mut values = Vec::with_capacity(rows * runs.len());
        for run in runs {
            let is_own = owner(model).is_none() || run.columns.contains(&model);
            match if is_own { Some(model) } else { partner(run, model) } {
                Some(i) => {
                    let factor = units::factor(all[i].unit.as_deref(), all[model].unit.as_deref()).unwrap_or(1.0);
                    values.extend(all[i].values.iter().map(|value| factor * value));
                }
                None => values.extend(std::iter::repeat_n(f64::NAN, rows)),
            }
        }
        let names = runs
            .iter()
            .filter(|_| owner(model).is_some())
            .filter_map(|run| partner(run, model))
            .map(|i| &all[i].quantity[..]);
        Column {
            group: None,
            header: String::new(),
            quantity: shared_name(&all[model], names.collect(), widest == [model]),
            ..all[model].with_values(values)
        }
    };
    let name =
        |(run, number): (&Set, usize)| if run.heading.is_empty() { number.to_string() } else { run.heading.clone() };
    let values = (0..runs.len()).flat_map(|run| std::iter::repeat_n(run as f64, rows)).collect();
    let labels = Column {
        quantity: label.into(),
        values,
        labels: runs.iter().zip(1..).map(name).collect(),
        ..Column::default()
    };
    table.columns = [labels].into_iter().chain(models.iter().map(stacked)).collect();
    table.format += &format!("; {} runs side by side", runs.len());
    Ok(())
}

/// A column's name without what only its own run has: `x` of `x_small` and `x_large`, or of `x1` and `x2`. The only
/// column of a run may have nothing else.
fn shared_name(column: &Column, all: Vec<&str>, is_only: bool) -> String {
    let (quantity, is_mark) = (&column.quantity, |c: char| !c.is_alphanumeric());
    let is_shared = |word: &&str| all.iter().all(|name| name.split(is_mark).any(|other| other == *word));
    let (shared, own): (Vec<&str>, Vec<&str>) =
        quantity.split(is_mark).filter(|word| !word.is_empty()).partition(is_shared);
    let stem = quantity.trim_end_matches(|c: char| c.is_ascii_digit());
    match (shared.is_empty(), own.iter().any(|word| is_only || word.starts_with(char::is_alphabetic))) {
        (true, _) if is_only => if column.kind() == Kind::Unknown { "value" } else { stem }.into(),
        (true, _) if quantity.is_empty() && column.group.is_some() => "value".into(),
        (false, true) => shared.join(" "),
        _ => quantity.clone(),
    }
}
