//! Columns that look like coordinates, and only say again what others say.

use nalgebra::{DMatrix, DVector};

use super::columns::{Column, Table};
use super::quantity::{self, Kind};
use crate::statistics::{jitter, median, probes, rms, spread};

/// Those of `found` that repeat others: in pixels, in another unit, or as a direction.
pub fn among(table: &Table, found: &[usize]) -> Vec<usize> {
    let (all, mut order) = (&table.columns, found.to_vec());
    order.sort_by_key(|&i| is_in_pixels(&all[i]));
    let (mut kept, mut repeats): (Vec<&Column>, _) = (Vec::new(), Vec::new());
    for i in order {
        if is_direction(table, &all[i]) || is_copy(&all[i], &kept) {
            repeats.push(i);
        } else {
            kept.push(&all[i]);
        }
    }
    repeats.sort_unstable();
    repeats
}

fn is_in_pixels(column: &Column) -> bool {
    let words = quantity::words(&format!("{} {}", column.quantity, column.unit.as_deref().unwrap_or("")));
    words.iter().any(|word| quantity::among("pixel pixels px pix", word))
}

/// Whether it is a linear function of the last few of `earlier`. So is a body that mirrors another, so it must also be
/// in other units, or have the very same noise.
fn is_copy(column: &Column, earlier: &[&Column]) -> bool {
    let stem = |own: &Column| own.quantity.replace(|c: char| !c.is_alphabetic(), "");
    let of_group = earlier.iter().copied().filter(|other| other.group == column.group || column.group.is_none());
    let others: Vec<&Column> = of_group.rev().take(12).filter(|other| spread(&other.values) > 0.0).collect();
    let y = &column.values;
    let is_whole = |&i: &usize| others.iter().chain([&column]).all(|own| own.values[i].is_finite());
    let rows: Vec<usize> = probes(0..y.len(), 300).filter(is_whole).collect();
    let leaves = |sources: Vec<&Column>| {
        let centred = |own: &Column| {
            let all = DVector::from_iterator(rows.len(), rows.iter().map(|&i| own.values[i]));
            all.add_scalar(-all.mean()) / spread(&own.values)
        };
        if sources.is_empty() || rows.len() < 4 * sources.len() + 4 {
            return None;
        }
        let (design, target): (DMatrix<f64>, _) =
            (DMatrix::from_columns(&sources.into_iter().map(centred).collect::<Vec<_>>()), centred(column));
        let ridge = 1e-12 * DMatrix::<f64>::identity(design.ncols(), design.ncols());
        let weights = (design.tr_mul(&design) + ridge).cholesky()?.solve(&design.tr_mul(&target));
        Some(rms((target - design * weights).iter().copied()))
    };
    let is_other_measure = |other: &&Column| {
        let is_other_unit = other.unit.is_some() && column.unit.is_some() && other.unit != column.unit;
        is_in_pixels(column) && !is_in_pixels(other) || is_other_unit && other.quantity == column.quantity
    };
    // A smooth path's differences shrink with their order, and those of noise do not.
    let noise = if jitter(y, 6) > 0.7 * jitter(y, 4) { jitter(y, 6) / spread(y) } else { 0.0 };
    let unlike = others.iter().copied().filter(|other| stem(other) != stem(column) && !other.quantity.is_empty());
    leaves(others.iter().copied().filter(is_other_measure).collect()).is_some_and(|misfit| misfit < 5e-3)
        || leaves(unlike.collect()).is_some_and(|misfit| misfit < 0.1 * noise)
}

/// Whether it is the direction of the place, the velocity or the acceleration of the x and y beside it.
fn is_direction(table: &Table, column: &Column) -> bool {
    let named =
        |name: &str| table.columns.iter().find(|c| c.quantity.eq_ignore_ascii_case(name) && c.group == column.group);
    let (Some(x), Some(y), Kind::Angle) = (named("x"), named("y"), column.kind()) else { return false };
    // Tracker's own differences are the second and the last.
    let stencils = [[0, 0, 1, 0, 0], [0, -1, 0, 1, 0], [0, 1, -2, 1, 0], [2, -1, -2, -1, 2]];
    let points_along = |(stencil, unit): ([i8; 5], f64)| {
        let off = |row: usize| {
            let [x, y] = [x, y]
                .map(|own| stencil.iter().zip(&own.values[row - 2..]).map(|(&w, x)| f64::from(w) * x).sum::<f64>());
            (unit * column.values[row] - y.atan2(x)).sin().abs()
        };
        median(probes(2..x.values.len().saturating_sub(2).max(2), 200).map(off))
            < if stencil[1] == 0 { 2e-3 } else { 0.03 }
    };
    stencils.into_iter().flat_map(|stencil| [1.0, 1f64.to_radians()].map(|unit| (stencil, unit))).any(points_along)
}
