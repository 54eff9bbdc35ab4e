//! Local polynomial regression: a value and two derivatives from the rows around one, at any spacing.

use std::ops::Range;

use nalgebra::{SMatrix, SVector};

use crate::statistics::rms;

/// Coefficients of the polynomial, which has degree 8.
const TERMS: usize = 9;
/// The fewest rows on each side of a window's centre.
pub const MIN_HALF: usize = 5;
/// The most.
const MAX_HALF: usize = 2000;

/// One coordinate against time, in one stretch without a gap.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    /// Strictly rising.
    pub t: &'a [f64],
    /// As long as `t`.
    pub y: &'a [f64],
}

/// A polynomial's value and derivatives at one row.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// y, dy/dt and d²y/dt².
    pub derivatives: [f64; 3],
    /// How far the row lies from the polynomial fitted without it.
    pub surprise: f64,
}

/// The sums of w uᵏ and of w uᵏ y over a window, with the weight w = 1 − u².
#[derive(Default)]
struct Sums {
    moments: [f64; 2 * TERMS - 1],
    projections: [f64; TERMS],
}

impl Sums {
    /// Several rows at once are twice as fast, since one's powers need not wait for another's. The digits are the same.
    #[inline(always)]
    fn add<const ROWS: usize>(&mut self, u: [f64; ROWS], y: [f64; ROWS]) {
        let mut powers = u.map(|u| 1.0 - u * u);
        for (k, moment) in self.moments.iter_mut().enumerate() {
            for row in 0..ROWS {
                *moment += powers[row];
                if let Some(projection) = self.projections.get_mut(k) {
                    *projection += powers[row] * y[row];
                }
                powers[row] *= u[row];
            }
        }
    }
}

impl Series<'_> {
    /// `2 half + 1` rows about `row`, shifted or cut to lie within the stretch.
    fn window(&self, row: usize, half: usize) -> Range<usize> {
        let end = (row.saturating_sub(half) + 2 * half + 1).min(self.t.len());
        end.saturating_sub(2 * half + 1)..end
    }

    /// The weighted least-squares fit around `row`.
    pub fn fit(&self, row: usize, half: usize) -> Option<Local> {
        let window = self.window(row, half);
        let (first, last) = (self.t[window.start], self.t[window.end - 1]);
        // u runs over (−1, 1), which keeps the normal equations well conditioned.
        let (middle, scale) = (0.5 * (first + last), 2.0 / (last - first) / (1.0 + 2.0 / window.len() as f64));
        // A clip of a few rows takes a lower degree.
        let terms = if window.len() > 2 * MIN_HALF { TERMS } else { window.len().div_ceil(2).max(3).min(window.len()) };
        let mut sums = Sums::default();
        let ((t, last_t), (y, last_y)) = (self.t[window.clone()].as_chunks::<4>(), self.y[window].as_chunks::<4>());
        let (across, up) = (|t: f64| (t - middle) * scale, |y: f64| y - self.y[row]);
        t.iter().zip(y).for_each(|(t, y)| sums.add(t.map(across), y.map(up)));
        last_t.iter().zip(last_y).for_each(|(&t, &y)| sums.add([across(t)], [up(y)]));
        let Sums { moments, mut projections } = sums;
        projections[terms..].fill(0.0);
        let moment = |i: usize, j: usize| if i.max(j) < terms { moments[i + j] } else { f64::from(i == j) };
        let normal = SMatrix::<f64, TERMS, TERMS>::from_fn(moment).cholesky()?;
        let u = across(self.t[row]);
        let (mut value, mut slope, mut half_curvature) = (0.0, 0.0, 0.0);
        for coefficient in normal.solve(&SVector::from(projections)).iter().rev() {
            half_curvature = half_curvature * u + slope;
            slope = slope * u + value;
            value = value * u + coefficient;
        }
        let powers = SVector::<f64, TERMS>::from_fn(|k, _| if k < terms { u.powi(k as i32) } else { 0.0 });
        let leverage = (1.0 - u * u) * powers.dot(&normal.solve(&powers));
        let derivatives = [self.y[row] + value, slope * scale, 2.0 * half_curvature * scale * scale];
        Some(Local { derivatives, surprise: -value / (1.0 - leverage) })
    }
}

/// Rows that must lie on each side of a row, since a polynomial's derivatives are poor near the ends of its window.
pub fn margin(half: usize) -> usize {
    half * 2 / 3
}

/// The half-width for the derivative of this `order` at the `probes` (a series and a row), and the series' noise.
///
/// Widening the window changes the derivative less and less while it removes noise, and more and more once it removes
/// signal. The width where it changes least is taken (the quasi-optimality rule). Unlike cross-validation, that rule
/// also copes with a tracker's errors, which are smooth over several rows.
pub fn choose_half_width(probes: &[(Series, usize)], order: usize) -> (usize, f64) {
    let fits = |half: usize| {
        let inside = |series: &Series, row: usize| row.min(series.t.len() - 1 - row) >= margin(half);
        let fit = |(series, row): &(Series, usize)| series.fit(*row, half).filter(|_| inside(series, *row));
        probes.iter().map(fit).collect::<Vec<_>>()
    };
    let surprise = |fits: &[Option<Local>]| rms(fits.iter().flatten().map(|local| local.surprise));
    let (mut half, mut narrow) = (MIN_HALF, fits(MIN_HALF));
    let (mut best, mut least_change, mut noise) = (half, f64::INFINITY, surprise(&narrow));
    while half < MAX_HALF {
        let wider = half + half.div_ceil(4);
        let wide = fits(wider);
        let pairs = narrow.iter().zip(&wide).filter_map(|(a, b)| a.zip(*b));
        let change = rms(pairs.clone().map(|(a, b)| a.derivatives[order] - b.derivatives[order]));
        // Stop where gaps leave too few rows, or where the fit no longer follows the path.
        if 2 * pairs.count() <= probes.len() || change.is_nan() || change > 2.0 * least_change {
            break;
        } else if change < least_change {
            (best, least_change) = (half, change);
        }
        if surprise(&wide) > 4.0 * noise {
            break;
        }
        (half, noise, narrow) = (wider, noise.min(surprise(&wide)), wide);
    }
    (best, noise)
}
