//! A table's columns as the channels of a recording.

use super::{DataFile, Layout, Role, Table, bodies, deviations, runs};
use crate::error::{Error, Result, number};
use crate::recording::{Channel, ChannelRole, Recording};

impl Recording {
    /// Takes the motion from a table. An error in `system.time_step` or `system.columns` is a question to the user.
    #[doc(hidden)]
    pub fn from_table(table: &Table, layout: &Layout, choices: &DataFile) -> Result<Self> {
        let mut warnings = [&table.warnings[..], &layout.warnings].concat();
        layout.check(table)?;
        let (order, bodies) = bodies::group(table, layout, choices, &mut warnings)?;
        let time = layout.time().map(|i| &table.columns[i]);
        let pairs: Vec<Option<(usize, f64)>> = order.iter().map(|&i| layout.velocity_of(table, i)).collect();
        let rates =
            pairs.iter().enumerate().filter_map(|(of, pair)| Some((pair.as_ref()?.0, ChannelRole::Velocity { of })));
        let inputs = layout.with(Role::Input).map(|i| (i, ChannelRole::Input));
        let (columns, roles): (Vec<usize>, Vec<ChannelRole>) =
            order.iter().map(|&i| (i, coordinate(layout.roles[i]))).chain(rates).chain(inputs).unzip();
        let stated =
            |&i: &usize| layout.with(Role::Deviation).find(|&j| deviations::owner(table, &order, j) == Some(i));
        let stated: Vec<Option<usize>> = columns.iter().map(stated).collect();
        if let Some(spare) = layout.with(Role::Deviation).find(|&j| !stated.contains(&Some(j))) {
            let name = &table.columns[spare].name;
            let remedy = "name it after its coordinate, as in x_err, put it right after that column, or ignore it";
            let message = format!("\"{name}\" holds deviations, but of no coordinate that lacks them; {remedy}");
            return Err(Error::field("system.columns", message));
        }
        // Δq = ratio · v · Δt, in the file's numbers.
        let ratio = pairs.iter().flatten().map(|pair| pair.1).next();

        let counted = layout.with(Role::Time).next().is_none();
        let step = match choices.time_step {
            Some(step) if counted => step,
            Some(_) => {
                let remedy = "the file has a time column; leave this out, or give that column the role \"frame\"";
                return Err(Error::field("system.time_step", remedy));
            }
            None if counted => return Err(ask_for_time_step(time.is_some(), ratio)),
            None => 1.0,
        };
        let in_days = time.is_some_and(|time| time.quantity.to_lowercase().contains("jd"));
        let per_second = in_days && ratio.is_some_and(|ratio| (ratio / 86_400.0 - 1.0).abs() < 0.1);
        let clock = table.ephemeris.as_ref().map_or(if per_second { 86_400.0 } else { 1.0 }, |head| head.clock);

        let channel = |(&i, role): (&usize, ChannelRole)| Channel {
            name: table.columns[i].name.clone(),
            unit: table.columns[i].unit.clone(),
            role,
        };
        let channels = columns.iter().zip(roles).map(channel).collect();
        let runs = runs::split(table, layout, step, (&columns, &stated), &mut warnings)?;
        let time_unit = time.filter(|_| !counted).and_then(|time| time.unit.clone());
        let ephemeris = table.ephemeris.clone();
        Ok(Self { bodies, time_unit, clock, ephemeris, warnings, ..Self::unchecked(channels, runs) })
    }
}

fn coordinate(role: Role) -> ChannelRole {
    match role {
        Role::Angle => ChannelRole::Angle { turn: std::f64::consts::TAU },
        Role::Degrees => ChannelRole::Angle { turn: 360.0 },
        _ => ChannelRole::Position,
    }
}

fn ask_for_time_step(frames: bool, suggested: Option<f64>) -> Error {
    let (cause, unit) = if frames { ("counts frames, not time", "frame") } else { ("has no time column", "row") };
    let hint = suggested.map_or(String::new(), |step| {
        format!(" Its velocities suggest {}.", number(format!("{step:.2e}").parse().unwrap_or(step)))
    });
    let remedy = "Give the time step, or give a column the role \"time\".";
    Error::field(
        "system.time_step",
        format!("the file {cause}. How much time passes from one {unit} to the next?{hint} {remedy}"),
    )
}
