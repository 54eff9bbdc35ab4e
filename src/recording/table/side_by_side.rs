//! Whether sets of like columns side by side are runs, which are stacked, or bodies, which stay.

use super::columns::{Column, Table};
use super::quantity::{self, Kind};
use super::sets::{self, Set, clock};
use super::stacking::stack;
use super::text::quoted;
use super::{Role, coupling, rates};
use crate::error::{Error, Result};
use crate::statistics::{median, probes};

/// How the warning begins that the user's own choice makes needless.
pub const GUESS: &str = "Columns side by side were taken for";
/// The name of the column that stands for bodies side by side.
pub const BODY: &str = "body";

/// Stacks the sets if they are runs. Where the numbers had to decide, a column `run` or `body` lets the user overrule.
pub fn arrange(table: &mut Table) -> Result<()> {
    let all = &table.columns;
    let Some(sets) = sets::find(all) else {
        return bare_trials(table).map_or(Ok(()), |trials| take(table, &trials, true));
    };
    let headings: Vec<&str> = sets.iter().map(|set| set.heading.as_str()).collect();
    let clocks: Option<Vec<&Column>> = sets.iter().map(|set| Some(&all[clock(all, &set.columns)?])).collect();
    let apart = clocks.as_ref().map_or(0.0, |clocks| steps_apart(clocks));
    // Tracker gives each body a column `t`. Other programs repeat the time for each run.
    let has_own_times =
        clocks.is_some_and(|clocks| apart > 1e-6 || clocks[0].quantity != "t" || headings[0].is_empty());
    let coupled = || coupling::is_coupled(&sets.iter().map(|set| coordinates(all, set)).collect::<Vec<_>>());
    if headings.iter().any(|heading| quantity::is_of_run(heading)) {
        return stack(table, &sets, "run");
    } else if has_own_times {
        // Coordinates that are sampled in turn have clocks that differ by less than a step.
        let is_one_motion = headings[0].is_empty() && (1e-6..1.0).contains(&apart) && coupled() == Some(true);
        return if is_one_motion { Ok(()) } else { stack(table, &sets, "run") };
    } else if headings.iter().all(|heading| quantity::is_of_body(heading)) {
        return Ok(());
    }
    let are_runs = coupled() == Some(false);
    take(table, &sets, are_runs)
}

/// Acts on a guess, and says how to overrule it.
fn take(table: &mut Table, sets: &[Set], are_runs: bool) -> Result<()> {
    let name =
        |(set, number): (&Set, usize)| if set.heading.is_empty() { number.to_string() } else { set.heading.clone() };
    let names = quoted(sets.iter().zip(1..).map(name));
    let (what, remedy) = match are_runs {
        true => ("separate runs, since each moves by itself", "one motion, give the column \"run\" the role body"),
        false => ("bodies that move together", "separate runs, give the column \"body\" the role run"),
    };
    table.warnings.push(format!("{GUESS} {what}: {names}. If they are {remedy}."));
    if are_runs {
        return stack(table, sets, "run");
    }
    add_body_column(table);
    Ok(())
}

/// It holds nothing, and stands for the bodies that are side by side.
pub fn add_body_column(table: &mut Table) {
    let (name, values) = (String::from(BODY), vec![f64::NAN; table.rows()]);
    table.columns.push(Column {
        quantity: name.clone(),
        name,
        values,
        spent_as: Some(Role::Body),
        ..Column::default()
    });
}

/// Three or more columns in one unit beside a time, whose names are labels, and which each swing alone and alike.
fn bare_trials(table: &Table) -> Option<Vec<Set>> {
    let (all, sets) = (&table.columns, sets::singles(&table.columns));
    all.iter().find(|column| column.kind() == Kind::Time)?;
    let own: Vec<&Column> = sets.iter().map(|set| &all[set.columns[0]]).collect();
    let is_label = |column: &&Column| match column.quantity.chars().next() {
        Some(first) => first.is_ascii_digit() || column.kind() == Kind::Unknown,
        None => !column.header.is_empty(),
    };
    if own.len() < 3 || !own.iter().all(|column| is_label(column) && column.unit == own[0].unit) {
        return None;
    }
    let paths: Vec<Vec<&[f64]>> = own.iter().map(|column| vec![&column.values[..]]).collect();
    let first = || paths.iter().take(12).map(|path| path[0]);
    let has_rates = first().any(|q| first().any(|v| rates::fit(None, q, v).is_some()));
    (!has_rates && coupling::keep_pace(first()) && coupling::is_coupled(&paths) == Some(false)).then_some(sets)
}

/// Stacks the bodies that the column `body` stands for, as runs.
pub fn stack_by_choice(table: &mut Table, body: usize) -> Result<()> {
    let name = table.columns.remove(body).name;
    let sets = Some(sets::headed(&table.columns))
        .filter(|sets| sets.len() > 1)
        .unwrap_or_else(|| sets::singles(&table.columns));
    if sets.len() < 2 {
        let message =
            format!("no like columns stand side by side, so \"{name}\" has no runs to give; leave its role out");
        return Err(Error::field("system.columns", message));
    }
    stack(table, &sets, &name)
}

/// By how many steps the clocks differ in one row, at most.
fn steps_apart(clocks: &[&Column]) -> f64 {
    let first = &clocks[0].values;
    let step = median(probes(1..first.len(), 200).map(|i| (first[i] - first[i - 1]).abs()));
    clocks
        .iter()
        .flat_map(|other| other.values.iter().zip(first))
        .map(|(a, b)| (a - b).abs() / step)
        .fold(0.0, f64::max)
}

fn coordinates<'a>(all: &'a [Column], set: &Set) -> Vec<&'a [f64]> {
    let own = || set.columns.iter().filter(|&&i| Some(i) != clock(all, &set.columns)).map(|&i| &all[i]);
    let is_named = |column: &&Column| matches!(column.kind(), Kind::Position | Kind::Angle);
    let has_named = own().any(|column| is_named(&column));
    let counts = |column: &&Column| if has_named { is_named(column) } else { column.kind() == Kind::Unknown };
    own().filter(counts).map(|column| &column.values[..]).collect()
}
