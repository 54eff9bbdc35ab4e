//! A space of symmetries in the basis that a person would choose, and what each of them does.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::probes::{Block, Field, Probes};
use crate::numeric::invert;

/// An entry under this share of its field is rounding.
const ROUNDING: f64 = 1e-7;
/// One under this share leads no field of the basis.
const LEAST_PIVOT: f64 = 1e-3;
/// A field that differs from a turn or a slide by less than this share is one.
const ALIKE: f64 = 1e-3;

/// What a symmetry does to the coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SymmetryKind {
    /// It turns all bodies, or some plain coordinates, in one plane.
    Rotation,
    /// It moves all bodies by one vector.
    Translation,
    /// It adds numbers to some coordinates. One that is alone in that is cyclic.
    Shift,
    /// Anything else, such as a screw or a Lorentz boost.
    Other,
}

/// The same in detail.
#[derive(Clone, Debug)]
pub enum Action {
    /// By one radian in a plane.
    Turn {
        /// The first vector that turns.
        vector: Vec<usize>,
        /// In three dimensions.
        axis: Option<DVector<f64>>,
        /// Of all the turns of that vector; the nearest to the origin, and none if any will do.
        centre: Option<DVector<f64>>,
    },
    /// All bodies, by this unit vector.
    Slide(DVector<f64>),
    /// Some coordinates, by numbers of their own.
    Shift,
    Other,
}

/// Reduced row echelon form, with each row's leading column.
fn echelon(mut rows: DMatrix<f64>) -> (DMatrix<f64>, Vec<usize>) {
    let mut pivots = Vec::new();
    for column in 0..rows.ncols() {
        let (done, size) = (pivots.len(), |row: &usize| rows[(*row, column)].abs() / rows.row(*row).amax());
        let best = (done..rows.nrows()).max_by(|a, b| size(a).total_cmp(&size(b)));
        let Some(best) = best.filter(|best| size(best) > LEAST_PIVOT) else { continue };
        rows.swap_rows(done, best);
        let pivot = rows.row(done) / rows[(done, column)];
        rows -= rows.column(column) * &pivot;
        rows.set_row(done, &pivot);
        pivots.push(column);
    }
    (rows, pivots)
}

/// To about a tenth of [`ROUNDING`] of `size`, in few decimal digits.
pub fn tidy(x: f64, size: f64) -> f64 {
    let digits = libm::log10(x.abs() / (ROUNDING * size)).floor() + 1.0;
    if digits > 0.0 { format!("{x:.*e}", digits.min(16.0) as usize).parse().unwrap_or(x) } else { 0.0 }
}

impl Block {
    /// A field's matrix on one of its vectors.
    fn matrix(&self, field: &Field) -> DMatrix<f64> {
        field.matrix.select_rows(&self.vectors[0]).select_columns(&self.vectors[0])
    }

    /// The offset, if all its vectors have the same and nothing else moves.
    fn offset(&self, field: &Field, sizes: &[f64]) -> Option<DVector<f64>> {
        let mut rest = field.clone();
        let (first, size) = (field.offset.select_rows(&self.vectors[0]), sizes[self.vectors[0][0]]);
        for (k, &i) in self.vectors.iter().flat_map(|vector| vector.iter().enumerate()) {
            rest.offset[i] -= first[k];
            rest.matrix.row_mut(i).fill(0.0);
        }
        let most = ALIKE * (field.matrix.amax() + first.amax() / size);
        rest.offset
            .iter()
            .zip(sizes)
            .all(|(own, size)| own.abs() <= most * size)
            .then_some(first)
            .filter(|_| rest.matrix.amax() == 0.0)
    }

    /// The matrix and the offset, if the field turns its vectors in one plane about a common point.
    fn turn(&self, field: &Field, sizes: &[f64]) -> Option<(DMatrix<f64>, DVector<f64>)> {
        let (matrix, offset) = (self.matrix(field), self.offset(field, sizes)?);
        let turn = (&matrix - matrix.transpose()) * 0.5;
        let along = &offset + &turn * &turn * &offset;
        let is_plane = (&turn * &turn * &turn + &matrix).amax() < ALIKE && turn.amax() > 0.0;
        (is_plane && along.amax() < ALIKE * (sizes[self.vectors[0][0]] + offset.amax())).then_some((turn, offset))
    }
}

/// The axis of a turn in three dimensions.
fn axis(turn: &DMatrix<f64>) -> Option<DVector<f64>> {
    (turn.nrows() == 3).then(|| DVector::from_vec(vec![turn[(2, 1)], turn[(0, 2)], turn[(1, 0)]]))
}

/// With the size and the sign that are usual for what it does.
fn normalised(field: Field, probes: &Probes) -> Field {
    let turning = probes.blocks.iter().map(|block| block.matrix(&field)).find(|matrix| matrix.amax() > 0.0);
    let sliding =
        probes.blocks.iter().filter(|block| block.are_bodies).find_map(|block| block.offset(&field, &probes.sizes));
    let signed = |x: DVector<f64>| x.norm() * x[x.iamax()].signum();
    let size = match (turning, sliding) {
        (Some(matrix), _) => matrix.norm() * 0.5_f64.sqrt() * axis(&matrix).map_or(1.0, |axis| signed(axis).signum()),
        (_, Some(offset)) => signed(offset),
        _ => field.offset[field.offset.iamax()],
    };
    let (Field { matrix, offset }, sizes) = (field.times(1.0 / size), &probes.sizes);
    let reach = |i: usize| sizes[i] * f64::from(matrix.amax() > 0.0) + offset.amax();
    Field {
        offset: offset.map_with_location(|i, _, own| tidy(own, reach(i))),
        matrix: matrix.map_with_location(|i, j, own| tidy(own, (sizes[i] / sizes[j]).min(1.0))),
    }
}

/// The basis of the sums of the probes' fields that `rows` span: those with a matrix first, and about the origin as far
/// as the others allow.
pub fn basis(rows: DMatrix<f64>, probes: &Probes) -> Vec<(Field, Action)> {
    let ((rows, pivots), first_offset) = (echelon(rows), probes.fields.len() - probes.sizes.len());
    let field = |k: usize| {
        let kept = |x: &f64| if x.abs() > ROUNDING * rows.row(k).amax() { *x } else { 0.0 };
        Field::sum(&probes.fields, &rows.row(k).iter().map(kept).collect::<Vec<_>>())
    };
    let shifts: Vec<(usize, Field)> =
        pivots.iter().enumerate().filter_map(|(k, pivot)| Some((pivot.checked_sub(first_offset)?, field(k)))).collect();
    let about_origin = |k: usize| {
        let others = shifts.iter().filter(|_| pivots[k] < first_offset);
        others.fold(field(k), |own, (i, shift)| own.clone().plus(-own.offset[*i] / shift.offset[*i], shift))
    };
    let fields: Vec<Field> = (0..pivots.len()).map(|k| normalised(about_origin(k), probes)).collect();
    fields.iter().map(|field| (field.clone(), action(field, &fields, probes))).collect()
}

fn action(field: &Field, all: &[Field], Probes { blocks, sizes, .. }: &Probes) -> Action {
    let slide = |block: &Block, own: &Field| block.offset(own, sizes).filter(|_| own.matrix.amax() == 0.0);
    if field.matrix.amax() == 0.0 {
        return blocks
            .iter()
            .filter(|block| block.are_bodies)
            .find_map(|block| slide(block, field))
            .map_or(Action::Shift, Action::Slide);
    }
    let Some((block, own)) = blocks.iter().find_map(|block| Some((block, block.turn(field, sizes)?))) else {
        return Action::Other;
    };
    let point = |turns: &[(DMatrix<f64>, DVector<f64>)]| {
        let square: DMatrix<f64> = turns.iter().map(|(turn, _)| turn.tr_mul(turn)).sum();
        let damped = &square + DMatrix::identity(square.nrows(), square.nrows()) * 1e-9;
        let pull: DVector<f64> = turns.iter().map(|(turn, offset)| turn * offset).sum();
        let centre = invert(&damped, &damped.diagonal(), 0.0)? * pull;
        let size = sizes[block.vectors[0][0]];
        let is_fixed = turns.iter().all(|(turn, offset)| (turn * &centre + offset).amax() < ALIKE * size);
        is_fixed.then(|| centre.map(|own| tidy(own, size + centre.amax())))
    };
    let turns: Vec<_> = all.iter().filter_map(|other| block.turn(other, sizes)).collect();
    let is_free = all.iter().filter_map(|other| slide(block, other)).any(|step| (&own.0 * step).amax() > ALIKE);
    let (vector, axis) = (block.vectors[0].clone(), axis(&own.0));
    Action::Turn { vector, axis, centre: point(&turns).or_else(|| point(&[own])).filter(|_| !is_free) }
}
