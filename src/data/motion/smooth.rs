//! Local polynomial regression: a value and two derivatives from the rows around one, at any spacing.

use std::ops::Range;

use nalgebra::{SMatrix, SVector};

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
        let mut moments = [0.0; 2 * TERMS - 1];
        let mut projections = SVector::<f64, TERMS>::zeros();
        for i in window {
            let (u, y) = ((self.t[i] - middle) * scale, self.y[i] - self.y[row]);
            let mut power = 1.0 - u * u;
            for (k, moment) in moments.iter_mut().enumerate() {
                *moment += power;
                if k < TERMS {
                    projections[k] += power * y;
                }
                power *= u;
            }
        }
        let normal = SMatrix::<f64, TERMS, TERMS>::from_fn(|i, j| moments[i + j]).cholesky()?;
        let u = (self.t[row] - middle) * scale;
        let (mut value, mut slope, mut half_curvature) = (0.0, 0.0, 0.0);
        for coefficient in normal.solve(&projections).iter().rev() {
            half_curvature = half_curvature * u + slope;
            slope = slope * u + value;
            value = value * u + coefficient;
        }
        let powers = SVector::<f64, TERMS>::from_fn(|k, _| u.powi(k as i32));
        let leverage = (1.0 - u * u) * powers.dot(&normal.solve(&powers));
        let derivatives = [self.y[row] + value, slope * scale, 2.0 * half_curvature * scale * scale];
        Some(Local { derivatives, surprise: -value / (1.0 - leverage) })
    }
}

/// The half-width with which the `probes` (a series and a row) are best predicted from their neighbours, and the RMS
/// error of that prediction. Of widths that do about as well the narrowest wins: noise in the derivatives averages out
/// in training, and bias does not.
pub fn choose_half_width(probes: &[(Series, usize)]) -> (usize, f64) {
    let longest = probes.iter().map(|(series, _)| series.t.len()).max().unwrap_or(0);
    let halves = std::iter::successors(Some(MIN_HALF), |half| Some(half + half.div_ceil(4)));
    let mut errors: Vec<(usize, f64)> = Vec::new();
    let mut least = f64::INFINITY;
    for half in halves.take_while(|&half| half == MIN_HALF || half <= MAX_HALF.min(longest / 4)) {
        let surprises = probes.iter().filter_map(|(series, row)| series.fit(*row, half)).map(|local| local.surprise);
        let error = crate::data::robust::rms(surprises);
        errors.push((half, error));
        least = least.min(error);
        if error > 2.0 * least || error.is_nan() {
            break;
        }
    }
    // The error levels off at the noise, so for a fine recording "as well" has to be strict.
    let good = |&(half, error): &(usize, f64)| error <= least * (1.0 + 0.3 / half as f64);
    let best = errors.iter().position(|entry| entry.1 == least).unwrap_or(0);
    errors[best.saturating_sub(2)..].iter().copied().find(good).unwrap_or(errors[0])
}
