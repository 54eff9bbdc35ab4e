//! How a data file is to be read, for `noether inspect` and `noether fit`.

use std::path::Path;

use crate::error::Error;
use crate::recording::table::{DataFile, Ends, Role, ViewKind, seconds};
use crate::typed::{self, Quantity};

#[derive(clap::Args)]
pub struct TableOptions {
    /// A column's role, as in `system.columns`: time, frame, run, body, position, angle, degrees, velocity,
    /// acceleration, input, deviation or ignore
    #[arg(long = "column", value_name = "NAME=ROLE", value_parser = parse_role)]
    columns: Vec<(String, Role)>,
    /// The columns of one body, as in `system.bodies`
    #[arg(long = "body", value_name = "X,Y[,Z]")]
    bodies: Vec<String>,
    /// The time from one row or frame to the next, as in `system.time_step`: 0.01, 1/30, 33ms or 30fps
    #[arg(long, value_parser = |text: &str| typed::number(text, Quantity::Interval))]
    time_step: Option<f64>,
    /// Whether x and y become an angle about a pivot, as in `system.pivot`
    #[arg(long)]
    pivot: Option<bool>,
    /// The projection that the motion is seen through, as in `system.view`: sky for two places on the sky and perhaps a
    /// radial velocity, or camera for a pendulum that is filmed at an angle
    #[arg(long, value_parser = |text: &str| serde_json::from_value::<ViewKind>(text.into()))]
    view: Option<ViewKind>,
    /// The sheet of a workbook or the file in an archive, by its name or its number, as in `system.sheet`
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Where the free motion begins, in the file's time, as in `system.from`. Give it once, or once for each run,
    /// with "auto" for one that is to be found
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = parse_end)]
    from: Vec<End>,
    /// Where it ends, as in `system.to`
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = parse_end)]
    to: Vec<End>,
    /// Whether rests, a sensor's limit, jumps in a box and dropped frames are mended, as in `system.mend` [default: true]
    #[arg(long)]
    mend: Option<bool>,
}

/// None is left to be found.
#[derive(Clone, Copy)]
struct End(Option<f64>);

fn parse_end(text: &str) -> Result<End, String> {
    match seconds(text) {
        None if ["auto", "null"].contains(&text) => Ok(End(None)),
        None => typed::number(text, Quantity::Real).map(|time| End(Some(time))).map_err(|error| error.to_string()),
        stamp => Ok(End(stamp)),
    }
}

fn ends(times: &[End]) -> Option<Ends> {
    match times {
        [] => None,
        [End(time)] => time.map(Ends::All),
        _ => Some(Ends::Each(times.iter().map(|end| end.0).collect())),
    }
}

fn parse_role(text: &str) -> Result<(String, Role), String> {
    let (name, role) = text.rsplit_once('=').ok_or("write the column's name, \"=\" and the role")?;
    Ok((name.into(), serde_json::from_value(role.into()).map_err(|error| error.to_string())?))
}

impl TableOptions {
    pub fn choices(&self, file: &Path) -> DataFile {
        let bodies: Vec<Vec<String>> =
            self.bodies.iter().map(|body| body.split(',').map(str::to_owned).collect()).collect();
        DataFile {
            file: file.display().to_string(),
            columns: self.columns.iter().cloned().collect(),
            bodies: (!bodies.is_empty()).then_some(bodies),
            time_step: self.time_step,
            pivot: self.pivot,
            sheet: self.sheet.clone(),
            from: ends(&self.from),
            to: ends(&self.to),
            mend: self.mend,
            view: self.view,
            ..DataFile::default()
        }
    }
}

/// Names the option that answers a question about a field.
pub fn with_option(error: Error) -> Error {
    let Error::Field { path, message } = &error else { return error };
    let option = match path.split('.').take(2).collect::<Vec<_>>()[..] {
        ["system", "columns"] => "--column NAME=ROLE",
        ["system", "bodies"] => "--body X,Y",
        ["system", "time_step"] => "--time-step",
        ["system", "pivot"] => "--pivot",
        ["system", "view"] => "--view",
        ["system", "sheet"] => "--sheet NAME",
        ["system", "from"] => "--from",
        ["system", "to"] => "--to",
        ["system", "holdout"] => "--holdout",
        ["model", "form"] => "--form",
        ["model", "lagrangian"] => "--lagrangian",
        ["model", "forces"] => "--force",
        ["model", "guess"] => "--guess",
        _ => return error,
    };
    Error::field(format!("{option} ({path} in an experiment)"), message)
}
