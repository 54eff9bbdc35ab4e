//! Runs that stand side by side, as PASCO and Vernier save them, are stacked under one set of columns.

use super::columns::{Column, Table, check_shape};
use super::quantity::{self, Kind};
use crate::error::Result;

/// Stacks the runs, and adds a column `run` that numbers them.
pub fn stack(table: &mut Table) -> Result<()> {
    let Some(runs) = by_heading(&table.columns).or_else(|| by_time_column(&table.columns)) else { return Ok(()) };
    let rows = table.rows();
    let widest = runs.iter().max_by_key(|run| run.len()).map_or(&[][..], Vec::as_slice);
    check_shape(rows * runs.len(), widest.len() + 1)?;
    let numbers = (0..runs.len()).flat_map(|run| std::iter::repeat_n(run as f64 + 1.0, rows)).collect();
    let mut stacked = vec![Column { quantity: "run".into(), values: numbers, ..Column::default() }];
    let first_widest = runs.iter().find(|run| run.len() == widest.len()).map_or(widest, Vec::as_slice);
    for (place, &model) in first_widest.iter().enumerate() {
        let model = &table.columns[model];
        let mut values = Vec::with_capacity(rows * runs.len());
        for run in &runs {
            let named = |&&i: &&usize| table.columns[i].quantity == model.quantity;
            let unique = run.iter().filter(named).count() == 1;
            match if unique { run.iter().find(named) } else { run.get(place).filter(|_| run.len() == widest.len()) } {
                Some(&i) => values.extend(&table.columns[i].values),
                None => values.extend(std::iter::repeat_n(f64::NAN, rows)),
            }
        }
        let (quantity, unit, labels) = (model.quantity.clone(), model.unit.clone(), model.labels.clone());
        stacked.push(Column { quantity, unit, labels, values, ..Column::default() });
    }
    table.format += &format!("; {} runs side by side", runs.len());
    table.columns = stacked;
    Ok(())
}

/// The columns of each run, where headings name runs. Columns without one, such as a common time, join every run.
fn by_heading(columns: &[Column]) -> Option<Vec<Vec<usize>>> {
    let heading = |column: &Column| {
        let of_run = |word: &String| ["run", "trial", "latest", "set"].contains(&word.as_str());
        column.group.clone().filter(|group| quantity::words(group).iter().any(of_run))
    };
    let headings: Vec<Option<String>> = columns.iter().map(heading).collect();
    let mut firsts: Vec<usize> =
        (0..columns.len()).filter(|&i| headings[i].is_some() && !headings[..i].contains(&headings[i])).collect();
    let number = |i: usize| quantity::words(headings[i].as_deref()?).last()?.parse::<u32>().ok();
    firsts.sort_by_key(|&i| number(i).unwrap_or(u32::MAX));
    let members = |first: usize| {
        (0..columns.len()).filter(|&i| headings[i].is_none() || headings[i] == headings[first]).collect()
    };
    Some(firsts.iter().copied().map(members).collect::<Vec<_>>()).filter(|runs| runs.len() > 1)
}

/// The columns of each run, where the same names repeat, each time from a time column on.
fn by_time_column(columns: &[Column]) -> Option<Vec<Vec<usize>>> {
    let stem = |i: usize| columns[i].quantity.replace(|c: char| !c.is_alphabetic(), "");
    let is_time = |&i: &usize| quantity::kind(&columns[i].quantity, columns[i].unit.as_deref()) == Kind::Time;
    let first = (0..columns.len()).find(is_time)?;
    let starts: Vec<usize> = (first..columns.len()).filter(|&i| stem(i) == stem(first)).collect();
    let ends = starts.iter().skip(1).copied().chain([columns.len()]);
    let named = |(&start, end): (&usize, usize)| (start..end).filter(|&i| !columns[i].quantity.is_empty()).collect();
    let runs: Vec<Vec<usize>> = starts.iter().zip(ends).map(named).collect();
    let alike =
        runs.iter().all(|run| run.len() > 1 && run.iter().map(|&i| stem(i)).eq(runs[0].iter().map(|&i| stem(i))));
    // Tracker heads each body's columns with its name, and the bodies share their times.
    let same_times = |&start: &usize| {
        columns[start].values.iter().zip(&columns[first].values).all(|(a, b)| (a - b).abs() < 1e-9 || (a + b).is_nan())
    };
    let bodies = starts.iter().all(|start| columns[*start].group.is_some() && same_times(start));
    (runs.len() > 1 && alike && !bodies).then_some(runs)
}
