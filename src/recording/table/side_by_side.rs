//! Sets of like columns that stand side by side. Runs are stacked under one set of columns, and bodies stay.

use super::columns::{Column, Table, check_shape};
use super::quantity::{self, Kind};
use super::text::quoted;
use super::{Role, coupling, units};
use crate::error::Result;
use crate::statistics::{median, probes};

/// The columns of one run or one body.
struct Set {
    /// Empty where it has none.
    heading: String,
    columns: Vec<usize>,
}

/// Stacks the sets if they are runs. Where the numbers had to decide, a column `run` or `body` lets the user overrule.
pub fn arrange(table: &mut Table) -> Result<()> {
    let all = &table.columns;
    let Some(sets) = by_heading(all).or_else(|| by_clock(all)) else { return Ok(()) };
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
    let (names, coupled) = (quoted(&headings), coupled());
    let (what, remedy) = match coupled {
        Some(false) => (
            "separate runs, since each moves by itself",
            "bodies that move together, give the column \"run\" the role body",
        ),
        _ => ("bodies that move together", "separate runs, give the column \"body\" the role run"),
    };
    table.warnings.push(format!("{GUESS} {what}: {names}. If they are {remedy}."));
    if coupled == Some(false) {
        return stack(table, &sets, "run");
    }
    let (quantity, values) = ("body".into(), vec![f64::NAN; table.rows()]);
    table.columns.push(Column { quantity, values, spent_as: Some(Role::Body), ..Column::default() });
    Ok(())
}

/// How the warning begins that the user's own choice makes needless.
pub const GUESS: &str = "Columns side by side were taken for";

/// Stacks the bodies that the column `body` stands for, as runs.
pub fn stack_by_choice(table: &mut Table, body: usize) -> Result<()> {
    let name = table.columns.remove(body).name;
    let sets = headed(&table.columns);
    stack(table, &sets, &name)
}

/// A set for each heading.
fn headed(all: &[Column]) -> Vec<Set> {
    let mut sets: Vec<Set> = Vec::new();
    for (i, heading) in all.iter().enumerate().filter_map(|(i, column)| Some((i, column.group.as_ref()?))) {
        match sets.iter_mut().find(|set| set.heading == *heading) {
            Some(set) => set.columns.push(i),
            None => sets.push(Set { heading: heading.clone(), columns: vec![i] }),
        }
    }
    sets
}

/// Those whose headings name runs, or that hold a quantity which another holds too.
fn by_heading(all: &[Column]) -> Option<Vec<Set>> {
    let is_shared = |&i: &usize| {
        let twin =
            |other: &Column| other.group.is_some() && other.group != all[i].group && other.quantity == all[i].quantity;
        all[i].kind() != Kind::Time && all.iter().any(twin)
    };
    let mut sets = headed(all);
    sets.retain(|set| quantity::is_of_run(&set.heading) || set.columns.iter().any(is_shared));
    let number = |set: &Set| quantity::words(&set.heading).last()?.parse::<u32>().ok();
    sets.sort_by_key(|set| number(set).filter(|_| quantity::is_of_run(&set.heading)).unwrap_or(u32::MAX));
    (sets.len() > 1).then_some(sets)
}

/// Where the same names repeat, each time from a clock on, and perhaps each time with a word of their own.
fn by_clock(all: &[Column]) -> Option<Vec<Set>> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
    let named: Vec<usize> = (0..all.len()).filter(|&i| !all[i].quantity.is_empty()).collect();
    let first = named.iter().position(|&i| Some(i) == clock(all, &named))?;
    let is_clock =
        |i: usize| all[i].kind() == all[named[first]].kind() && (all[i].kind() == Kind::Time || all[i].rises());
    let width = (2..=(named.len() - first) / 2).find(|&width| is_clock(named[first + width]))?;
    let blocks = || named[first..].chunks(width);
    let words = |block: &[usize], i: usize| {
        let words = quantity::words(&all[i].quantity);
        let is_common = |word: &&String| block.iter().all(|&j| quantity::words(&all[j].quantity).contains(word));
        let (common, own): (Vec<&String>, Vec<&String>) = words.iter().partition(is_common);
        [common, own].map(|words| words.into_iter().cloned().collect::<Vec<_>>().join(" "))
    };
    let model = &named[first..first + width];
    let is_like = |block: &[usize], (&i, &j): (&usize, &usize)| {
        // In `time_x, x, time_y, y` the word of their own is the coordinate.
        let ([common, own], [_, other]) = (words(block, i), words(model, j));
        letters(&all[i].quantity) == letters(&all[j].quantity)
            || own == other && (!own.is_empty() || quantity::kind(&common, None) == Kind::Unknown)
    };
    let alike = blocks().all(|block| block.len() == width && block.iter().zip(model).all(|pair| is_like(block, pair)));
    let set = |block: &[usize]| Set { heading: all[block[0]].group.clone().unwrap_or_default(), columns: block.into() };
    alike.then(|| blocks().map(set).collect())
}

/// The one of these that is the time: by its name, or else the first if it rises.
fn clock(all: &[Column], among: &[usize]) -> Option<usize> {
    let rising = || among.first().filter(|&&i| among.len() > 1 && all[i].kind() == Kind::Unknown && all[i].rises());
    among.iter().find(|&&i| all[i].kind() == Kind::Time).or_else(rising).copied()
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

/// Puts the runs below each other, after a column that labels them. Columns of no run, such as a common time, join each.
fn stack(table: &mut Table, runs: &[Set], label: &str) -> Result<()> {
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
        Column { group: None, quantity: shared_name(&all[model], names.collect()), ..all[model].with_values(values) }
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

/// A column's name without the words that only its own run has: `x` of `x_small` and `x_large`.
fn shared_name(Column { quantity, group, .. }: &Column, all: Vec<&str>) -> String {
    let is_mark = |c: char| !c.is_alphanumeric();
    let is_shared = |word: &&str| all.iter().all(|name| name.split(is_mark).any(|other| other == *word));
    let (shared, own): (Vec<&str>, Vec<&str>) =
        quantity.split(is_mark).filter(|word| !word.is_empty()).partition(is_shared);
    match shared.is_empty() || !own.iter().any(|word| word.starts_with(char::is_alphabetic)) {
        true if quantity.is_empty() && group.is_some() => "value".into(),
        true => quantity.clone(),
        false => shared.join(" "),
    }
}
