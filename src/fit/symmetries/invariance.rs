//! The fields under which a Lagrangian changes by a total derivative alone. That change is linear in the field, so they
//! are a null space.

use nalgebra::{DMatrix, DVector};

use super::probes::{Field, Probes};
use crate::mechanics::{Lagrangian, Slopes, State};
use crate::numeric::{dot, invert};

/// A change under this share of the Lagrangian's own is rounding.
const ROUNDING: f64 = 1e-9;
/// One under this share may be within the error bars of fitted constants.
const SLIGHT: f64 = 0.03;
/// By how much χ² may rise for a symmetry: at all, and for each condition that it sets on the constants.
const RISE: [f64; 2] = [6.0, 2.0];
/// The step of a derivative by a constant, in its deviations.
pub const STEP: f64 = 0.01;

/// A Lagrangian whose constants are moved from their fitted values by so many independent deviations.
pub type Doubted<'a> = &'a dyn Fn(&[f64]) -> Option<Box<dyn Lagrangian>>;

pub struct Invariance<'a> {
    probes: &'a Probes,
    lagrangian: Doubted<'a>,
    /// Of each probe: one over the size of its changes, or zero where the Lagrangian is no number.
    weights: Vec<f64>,
    /// Q and R of the gauges' weighted total derivatives.
    gauges: (DMatrix<f64>, DMatrix<f64>),
}

/// `[probe][field]`: δL, or no number where L is none.
fn changes(probes: &Probes, fields: &[Field], mut lagrangian: Box<dyn Lagrangian>) -> DMatrix<f64> {
    let (mut all, mut slopes) =
        (DMatrix::repeat(probes.states.len(), fields.len(), f64::NAN), Slopes::new(lagrangian.dof()));
    for (row, State { q, v }) in probes.states.iter().enumerate() {
        lagrangian.slopes(q, v, &mut slopes);
        for (column, field) in fields.iter().enumerate().filter(|_| slopes.value.is_finite()) {
            all[(row, column)] =
                dot(&slopes.force, field.at(q).as_slice()) + dot(&slopes.momentum, field.rate(v).as_slice());
        }
    }
    all
}

/// The singular values, the least first, with their vectors as columns.
fn weakest(matrix: &DMatrix<f64>) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let svd = matrix.clone().qr().r().try_svd(false, true, 1e-15, 2000)?;
    let order: Vec<usize> = (0..matrix.ncols()).rev().collect();
    Some((order.iter().map(|&k| svd.singular_values[k]).collect(), svd.v_t?.select_rows(&order).transpose()))
}

/// What orthonormal columns do not span of these.
fn beyond(basis: &DMatrix<f64>, columns: DMatrix<f64>) -> DMatrix<f64> {
    &columns - basis * basis.tr_mul(&columns)
}

impl<'a> Invariance<'a> {
    /// None if the Lagrangian is a number at too few of the probes.
    pub fn new(probes: &'a Probes, lagrangian: Doubted<'a>, doubts: usize) -> Option<Self> {
        let all = changes(probes, &probes.fields, lagrangian(&vec![0.0; doubts])?);
        let largest = all.row_iter().map(|row| row.norm()).filter(|size| size.is_normal()).reduce(f64::max);
        let weight = |size: f64| {
            let size = if size == 0.0 { largest.unwrap_or(1.0) } else { size };
            if size.is_normal() { 1.0 / (size * (all.nrows() as f64).sqrt()) } else { 0.0 }
        };
        let weights: Vec<f64> = all.row_iter().map(|row| weight(row.norm())).collect();
        let rate = |row: usize, k: usize| {
            let State { q, v } = &probes.states[row];
            weights[row] * dot(probes.gauges[k].at(q).as_slice(), v)
        };
        let gauges = DMatrix::from_fn(weights.len(), probes.gauges.len(), rate).qr().unpack();
        let are_enough =
            weights.iter().filter(|&&own| own > 0.0).count() > 10 + probes.fields.len() + probes.gauges.len();
        are_enough.then_some(Self { probes, lagrangian, weights, gauges })
    }

    fn weighted(&self, fields: &[Field], doubts: &[f64]) -> Option<DMatrix<f64>> {
        let all = changes(self.probes, fields, (self.lagrangian)(doubts)?);
        Some(all.map_with_location(|row, _, own| if own.is_finite() { own * self.weights[row] } else { 0.0 }))
    }

    /// The changes that are no total derivative.
    fn defects(&self, doubts: &[f64]) -> Option<DMatrix<f64>> {
        Some(beyond(&self.gauges.0, self.weighted(&self.probes.fields, doubts)?))
    }

    /// The `count` sums of the probes' fields that are nearest to being symmetries, as rows.
    pub fn nearest(&self, doubts: &[f64], count: usize) -> Option<DMatrix<f64>> {
        Some(weakest(&self.defects(doubts)?)?.1.columns(0, count).transpose())
    }

    /// ∇F, where δL = dF/dt under a symmetry.
    pub fn gauge(&self, field: &Field, doubts: &[f64]) -> Option<Field> {
        let (spanned, (basis, triangle)) = (self.weighted(std::slice::from_ref(field), doubts)?, &self.gauges);
        let mut factors = triangle.solve_upper_triangular(&basis.tr_mul(&spanned))?;
        let size = (0..field.offset.len())
            .map(|i| field.at(&self.probes.states[0].q)[i].abs() / self.probes.sizes[i])
            .sum::<f64>();
        let is_rounding = |k: usize, factor: f64| factor.abs() * triangle.column(k).norm() < 1e3 * ROUNDING * size;
        factors.iter_mut().enumerate().filter(|(k, own)| is_rounding(*k, **own)).for_each(|(_, own)| *own = 0.0);
        Some(Field::sum(&self.probes.gauges, factors.as_slice()))
    }

    /// The numbers of symmetries with the constants as they are, and with the most that fit the rows as well; and those
    /// constants.
    pub fn count(&self, doubts: usize) -> Option<([usize; 2], Vec<f64>)> {
        let mut at = vec![0.0; doubts];
        let sizes = weakest(&self.defects(&at)?)?.0;
        let exact = sizes.iter().filter(|&&size| size < ROUNDING).count();
        let mut most = exact;
        // Two turns of a vector bring the third with them, so a count that fails does not end the search.
        for count in (exact + 1..=sizes.len()).take_while(|count| doubts > 0 && sizes[count - 1] < SLIGHT).take(6) {
            if let Some(nearer) = self.symmetric_constants(doubts, count) {
                (most, at) = (count, nearer);
            }
        }
        Some(([exact, most], at))
    }

    /// The nearest constants that give so many symmetries, by Gauss–Newton, unless the rows tell them from the fitted ones.
    fn symmetric_constants(&self, doubts: usize, count: usize) -> Option<Vec<f64>> {
        let (mut at, mut before) = (DVector::zeros(doubts), f64::INFINITY);
        loop {
            let defects = self.defects(at.as_slice())?;
            let (sizes, vectors) = weakest(&defects)?;
            if sizes[count - 1] < ROUNDING {
                return Some(at.as_slice().to_vec());
            } else if sizes[count - 1] > 0.3 * before {
                return None;
            }
            // The fields may change as well, which makes up for whatever the other fields' defects span.
            let (own, others) =
                (vectors.columns(0, count), (&defects * vectors.columns(count, sizes.len() - count)).qr().q());
            let left = |all: &DMatrix<f64>| DVector::from_column_slice(beyond(&others, all * own).as_slice());
            let slope = |k: usize| {
                let moved = DVector::from_fn(doubts, |i, _| at[i] + f64::from(i == k) * STEP);
                Some(left(&(self.defects(moved.as_slice())? - &defects)) / STEP)
            };
            let slopes = DMatrix::from_columns(&(0..doubts).map(slope).collect::<Option<Vec<_>>>()?);
            let (square, ridge) = (slopes.tr_mul(&slopes), 1e-10 * slopes.norm_squared());
            let damped = &square + DMatrix::identity(doubts, doubts) * ridge;
            let inverse = invert(&damped, &damped.diagonal(), 0.0)?;
            at = &inverse * slopes.tr_mul(&(&slopes * &at - left(&defects)));
            before = sizes[count - 1];
            (at.norm_squared() < RISE[0] + RISE[1] * (inverse * square).trace()).then_some(())?;
        }
    }
}
