//! A table's columns as the channels of a recording.

use std::borrow::Cow;

use super::quantity::Kind;
use super::text::quoted;
use super::{DataFile, Layout, Role, Table, ViewKind, bodies, deviations, runs, sky, stamps, states};
use crate::error::{Error, Result, rounded};
use crate::recording::{Channel, ChannelRole, Recording, mend};

impl Recording {
    /// The motion in a file's table. An error in a field of `system` is a question to the user.
    pub fn read(table: &Table, choices: &DataFile) -> Result<Self> {
        let table = table.chosen(choices)?;
        Self::from_table(&table, &Layout::guess(&table, choices)?, choices)
    }

    /// The same from the table that was chosen, and its roles.
    #[doc(hidden)]
    pub fn from_table(table: &Table, layout: &Layout, choices: &DataFile) -> Result<Self> {
        if table.sheets.len() > 1 && choices.sheet.is_none() {
            return Err(ask_for_sheet(table));
        }
        let mut warnings = [&table.warnings[..], &layout.warnings].concat();
        layout.check(table)?;
        let (order, mut bodies) = bodies::group(table, layout, choices, &mut warnings)?;
        if choices.view.is_some() && order.len() == 2 && layout.with(Role::Position).count() == 2 {
            if bodies == [[1, 0]] {
                return Err(Error::field("system.view", "it takes x before y; give the columns in that order"));
            }
            bodies = vec![vec![0, 1]];
        }
        let channel = |(&i, role): (&usize, ChannelRole)| Channel {
            name: table.columns[i].name.clone(),
            unit: table.columns[i].unit.clone(),
            role,
        };
        if layout.with(Role::Acceleration).next().is_some() {
            let (states, time_unit) = states::read(table, layout, &order, &mut warnings)?;
            let channels = order.iter().map(|i| channel((i, coordinate(layout.roles[*i])))).collect();
            return Ok(Self {
                bodies,
                is_ordered: true,
                time_unit,
                states: Some(states),
                warnings,
                ..Self::unchecked(channels, Vec::new())
            });
        }
        let time = layout.time().map(|i| &table.columns[i]);
        let is_on_sky = choices.view == Some(ViewKind::Sky);
        let pairs: Vec<Option<(usize, f64)>> =
            order.iter().map(|&i| layout.velocity_of(table, i).filter(|_| !is_on_sky)).collect();
        let is_radial = |&i: &usize| {
            sky::is_radial(&table.columns[i])
                || order.iter().all(|&own| layout.velocity_of(table, own).is_none_or(|pair| pair.0 != i))
        };
        let radial = layout.with(Role::Velocity).filter(|_| is_on_sky).find(is_radial);
        let rates =
            pairs.iter().enumerate().filter_map(|(of, pair)| Some((pair.as_ref()?.0, ChannelRole::Velocity { of })));
        let inputs = layout.with(Role::Input).map(|i| (i, ChannelRole::Input));
        let (columns, roles): (Vec<usize>, Vec<ChannelRole>) = order
            .iter()
            .map(|&i| (i, coordinate(layout.roles[i])))
            .chain(rates)
            .chain(inputs)
            .chain(radial.map(|i| (i, ChannelRole::Radial)))
            .unzip();
        let spare = layout.with(Role::Velocity).filter(|i| !columns.contains(i)).map(|i| &table.columns[i].name);
        if let spare @ [_, ..] = &spare.collect::<Vec<_>>()[..] {
            warnings.push(format!("Left out, for being no coordinate's best velocity: {}.", quoted(spare)));
        }
        let stated = deviations::of(table, layout, &[&order[..], radial.as_slice()].concat(), &columns)?;
        // Δq = ratio · v · Δt, in the file's numbers.
        let ratio = pairs.iter().flatten().map(|pair| pair.1).next();

        let (times, step) = times(table, layout, choices, (order[0], ratio), &mut warnings)?;
        let in_days = time.is_some_and(|time| time.quantity.to_lowercase().contains("jd"));
        let per_second = in_days && ratio.is_some_and(|ratio| (ratio / 86_400.0 - 1.0).abs() < 0.1);
        let clock = table.ephemeris.as_ref().map_or(if per_second { 86_400.0 } else { 1.0 }, |head| head.clock);

        let channels = columns.iter().zip(roles).map(channel).collect();
        let runs = runs::split(table, layout, (times.as_deref(), step), (&columns, &stated), &mut warnings)?;
        let time_unit = layout.with(Role::Time).next().and_then(|i| table.columns[i].unit.clone());
        let ephemeris = table.ephemeris.clone();
        let plain = Self::unchecked(channels, runs);
        mend::mended(Self { bodies, is_ordered: true, time_unit, clock, ephemeris, warnings, ..plain }, choices)
    }
}

/// The rows' stamps, unless they are to be counted, and the time that one unit of those stands for. `first` is a
/// coordinate's column, and `suggested` the step that the velocities point to.
fn times<'a>(
    table: &'a Table,
    layout: &Layout,
    choices: &DataFile,
    (first, suggested): (usize, Option<f64>),
    warnings: &mut Vec<String>,
) -> Result<(Option<Cow<'a, [f64]>>, f64)> {
    let (stamps, has_time) =
        (layout.time().map(|i| &table.columns[i].values[..]), layout.with(Role::Time).next().is_some());
    let coarse = stamps.filter(|stamps| has_time && stamps::are_coarse(stamps, &table.columns[first].values));
    let ask = |message: &str| Error::field("system.time_step", message);
    match (choices.time_step, coarse) {
        (Some(step), Some(_)) => Ok((None, step)),
        (None, Some(stamps)) => {
            let (even, step) = stamps::spread(stamps).ok_or_else(|| {
                ask(
                    "several rows share each time, and not evenly. How much time passes from one row to the next? Give \
                     the time step, or save the time with more digits.",
                )
            })?;
            let step = rounded(step, 5);
            warnings.push(format!("Several rows share each time, so they were spread evenly, {step} apart."));
            Ok((Some(even.into()), 1.0))
        }
        (Some(_), None) if has_time => {
            Err(ask("the file has a time column; leave this out, or give that column the role \"frame\""))
        }
        (None, None) if !has_time => {
            if let Some(own) = table.columns.iter().find(|own| own.kind() == Kind::Time && stamps.is_none()) {
                let name = &own.name;
                return Err(ask(&format!(
                    "the file has no time column that rises: \"{name:.40}\" does not. Sort the rows by it. If they are in \
                     order, how much time passes from one to the next? Give the time step."
                )));
            }
            let (cause, unit) =
                if stamps.is_some() { ("counts frames, not time", "frame") } else { ("has no time column", "row") };
            let is_of_bodies = layout.with(Role::Body).next().is_some();
            let own = if is_of_bodies && stamps.is_none() { " of the same body" } else { "" };
            let hint = suggested.map_or(String::new(), |step| format!(" Its velocities suggest {}.", rounded(step, 3)));
            Err(ask(&format!(
                "the file {cause}. How much time passes from one {unit} to the next{own}?{hint} Give the time step, or \
                 give a column the role \"time\"."
            )))
        }
        (step, None) => Ok((stamps.map(Cow::Borrowed), step.unwrap_or(1.0))),
    }
}

fn coordinate(role: Role) -> ChannelRole {
    match role {
        Role::Angle => ChannelRole::Angle { turn: std::f64::consts::TAU },
        Role::Degrees => ChannelRole::Angle { turn: 360.0 },
        _ => ChannelRole::Position,
    }
}

fn ask_for_sheet(table: &Table) -> Error {
    let likely = table.sheet().unwrap_or("");
    let all = quoted(table.sheets.iter().map(|sheet| &sheet.name));
    let message =
        format!("the file has several tables: {all:.600}. Which holds the motion? The longest is \"{likely}\".");
    Error::field("system.sheet", message)
}

impl Table {
    /// Whether its coordinates come in the order of their columns when it is read with these choices.
    pub fn is_read_in_order(&self, choices: &DataFile) -> Result<bool> {
        Ok(bodies::group(self, &Layout::guess(self, choices)?, choices, &mut Vec::new())?.0.is_sorted())
    }
}
