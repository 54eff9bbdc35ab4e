//! NumPy's arrays as columns. The axis that they have in common with the time, or else the longest, runs down the rows.

use super::array::Array;
use crate::error::{Error, Result};
use crate::recording::table::columns::{Column, Table, check_shape};
use crate::recording::table::header;
use crate::recording::table::quantity::{self, Kind};
use crate::recording::table::text::quoted;

/// Names of an array that may hold anything, so that the numbers must say what its columns are.
const NEUTRAL: [&str; 13] =
    ["", "arr", "data", "y", "ys", "x", "xs", "state", "states", "sol", "solution", "traj", "trajectory"];
/// Names of an array of vectors.
const VECTORS: [&str; 10] = ["pos", "position", "positions", "r", "xy", "xyz", "vel", "velocity", "velocities", "acc"];

/// What the axes of an array are.
struct Axes {
    time: usize,
    runs: Option<usize>,
    rest: Vec<usize>,
}

impl Axes {
    /// An axis before the time counts runs if another follows, as in (run, time, coordinate).
    fn of(shape: &[usize], rows: usize) -> Option<Self> {
        let time = shape.iter().position(|&size| size == rows)?;
        let runs = (time == 1 && shape.len() > 2).then_some(0);
        let rest: Vec<usize> = (0..shape.len()).filter(|&axis| axis != time && Some(axis) != runs).collect();
        (rest.len() <= 2).then_some(Self { time, runs, rest })
    }
}

/// Of the named arrays of an `.npz` file, or of the one in an `.npy` file.
pub fn table(files: &[(String, impl AsRef<[u8]>)]) -> Result<Table> {
    let (mut arrays, mut left_out) = (Vec::new(), Vec::new());
    for (key, bytes) in files {
        for (field, array) in Array::parse(bytes.as_ref())? {
            let name = if field.is_empty() { key.clone() } else { field };
            match array {
                Some(array) => arrays.push((name, array)),
                None => left_out.push(name),
            }
        }
    }
    let is_time = |(name, array): &&(String, Array)| array.shape.len() == 1 && quantity::kind(name, None) == Kind::Time;
    // Of (run, time, coordinate) either of the first two may be the longest.
    let length = |(_, array): &(String, Array)| match array.shape[..] {
        [_, rows, _] if rows >= 8 => Some(rows),
        _ => array.shape.iter().copied().max(),
    };
    let rows =
        arrays.iter().find(is_time).and_then(length).or(arrays.iter().filter_map(length).max()).ok_or_else(|| {
            Error::File(
                "the file has no array of real numbers; save the times and positions as floats, not objects".into(),
            )
        })?;
    let runs_of = |array: &Array| Some(array.shape[Axes::of(&array.shape, rows)?.runs?]);
    let runs = arrays.iter().find_map(|(_, array)| runs_of(array)).unwrap_or(1);

    let mut columns = Vec::new();
    for (name, array) in &arrays {
        let Some(axes) = Axes::of(&array.shape, rows).filter(|_| runs_of(array).is_none_or(|own| own == runs)) else {
            left_out.push(name.clone());
            continue;
        };
        let sizes: Vec<usize> = axes.rest.iter().map(|&axis| array.shape[axis]).collect();
        let (width, last) = (sizes.iter().product::<usize>(), sizes.last().copied().unwrap_or(1));
        check_shape(rows.saturating_mul(runs), columns.len() + width + 1)?;
        for index in 0..width {
            let place = axes.rest.iter().rev().copied().zip([index % last, index / last]);
            let of_run = |run: usize| {
                let others: Vec<_> = place.clone().chain(axes.runs.map(|axis| (axis, run))).collect();
                array.line(axes.time, &others).collect::<Vec<f64>>()
            };
            let values = (0..runs).flat_map(of_run).collect();
            let (quantity, unit, group) = header::parse(&column_name(name, &sizes, index), false);
            // Rows of one array may be its trials.
            let header = if axes.time > 0 && axes.runs.is_none() && !name.is_empty() {
                format!("{name}[{index}]")
            } else {
                String::new()
            };
            columns.push(Column { quantity, header, unit, group, values, ..Column::default() });
        }
    }
    if runs > 1 {
        let values = (1..=runs).flat_map(|run| std::iter::repeat_n(run as f64, rows)).collect();
        columns.push(Column { quantity: "run".into(), values, ..Column::default() });
    }
    let mut table = Table::new(columns, "NumPy arrays".into());
    if !left_out.is_empty() {
        table.warnings.push(format!("Arrays without a real number for each row were left out: {}.", quoted(&left_out)));
    }
    Ok(table)
}

/// Empty where the array's own name says nothing.
fn column_name(array: &str, sizes: &[usize], index: usize) -> String {
    let words = quantity::words(array);
    let first = words.first().map_or("", String::as_str);
    let axis = |k: usize| ["x", "y", "z"][k];
    match *sizes {
        [] | [1] if first == "arr" => String::new(),
        [] | [1] => array.into(),
        [_, size @ 1..=3] if NEUTRAL.contains(&first) => format!("{}{}", axis(index % size), index / size + 1),
        [_, size @ 1..=3] => format!("{array} {}{}", axis(index % size), index / size + 1),
        _ if NEUTRAL.contains(&first) => String::new(),
        [2 | 3] if VECTORS.contains(&first) => format!("{array} {}", axis(index)),
        _ => format!("{array}{index}"),
    }
}
