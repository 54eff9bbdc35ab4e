//! Samples in no order. Where their states are as noisy as their accelerations, a law is judged by each sample's
//! distance from it (total least squares). Least squares alone would favour whichever law magnifies that noise least.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::accelerations::Accelerations;
use super::equations::{Equations, Wanted};
use super::noise::{self, Group};
use super::normal::Normal;
use super::solver::{Evidence, Guess, Pass};
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::Sample;
use crate::statistics::rms;

pub struct Scattered {
    plain: Accelerations,
    /// The one group of all coordinates, if the states are noisy.
    shared: Option<[Group; 1]>,
}

/// The law near one state, as `[coordinate][its miss of the sample, its slopes by the state, those by the columns]`.
fn linearised(equations: &mut Equations, sample: &Sample, step: &DVector<f64>, identity: &[f64]) -> DMatrix<f64> {
    let (local, width) = (step.len(), 1 + step.len() + equations.columns);
    let mut rows = vec![0.0; equations.dof * width];
    equations.evaluate(sample.q.iter().chain(&sample.v).zip(step).map(|(x, step)| x + step).chain([sample.t]));
    equations.write(identity, &mut rows);
    let mut all = DMatrix::from_row_slice(equations.dof, width, &rows);
    let miss = all.column(0) - DVector::from_column_slice(&sample.a) - all.columns(1, local) * step;
    all.set_column(0, &miss);
    all
}

/// Those rows where the law comes nearest to the sample, times what gives them the noise of one number.
fn nearest(equations: &mut Equations, sample: &Sample, identity: &[f64]) -> Option<DMatrix<f64>> {
    let (dof, mut step) = (equations.dof, DVector::zeros(2 * equations.dof));
    let mut at = |step: &DVector<f64>| {
        let rows = linearised(equations, sample, step, identity);
        let slopes = rows.columns(1, 2 * dof).into_owned();
        let spread = (&slopes * slopes.transpose() + DMatrix::identity(dof, dof)).cholesky()?;
        equations.is_regular().then_some((rows, slopes, spread))
    };
    let (rows, slopes, spread) = at(&step)?;
    step -= slopes.tr_mul(&spread.solve(&rows.column(0)));
    let (rows, later, spread) = at(&step)?;
    // A law that bends within the noise lies nearer to any cloud of samples, and must not gain by that.
    let bend = spread.l_dirty().solve_lower_triangular(&(later - slopes))?.norm();
    let scaled = spread.l_dirty().solve_lower_triangular(&rows.remove_columns(1, 2 * dof))?;
    Some(scaled * (1.0 + bend)).filter(|own| own.sum().is_finite())
}

impl Scattered {
    /// At most so many of the training samples.
    pub fn of(data: &Measurements, most: usize) -> Self {
        let plain = Accelerations::of(data, None, most);
        let size = rms(plain.samples.iter().flat_map(|sample| sample.a.clone())).max(f64::MIN_POSITIVE.sqrt());
        Self { shared: data.has_even_noise.then_some([Group { size, floor: 1e-6 * size }]), plain }
    }

    /// What their equations must give.
    pub fn wanted(data: &Measurements) -> Wanted {
        if data.has_even_noise { Wanted::Slopes } else { Wanted::Accelerations }
    }

    /// A guess with these constants.
    pub fn guess(&self, constants: Vec<f64>) -> Guess {
        Guess { constants, starts: Vec::new(), noise: self.groups().iter().map(|group| group.size).collect() }
    }
}

impl Evidence for Scattered {
    fn groups(&self) -> &[Group] {
        self.shared.as_ref().map_or(self.plain.groups(), |own| own)
    }

    fn extent(&self, equations: &Equations) -> (usize, u64) {
        if self.shared.is_none() {
            return self.plain.extent(equations);
        }
        let (dof, count, width) = (equations.dof, self.plain.samples.len(), 1 + 2 * equations.dof + equations.columns);
        let row = Normal::work(1 + equations.columns) + (100 + dof * width) as u64;
        (count, count as u64 * (2 * equations.work(width) + dof as u64 * row))
    }

    fn pass(&self, equations: &mut Equations, guess: &Guess, pieces: Range<usize>) -> Pass {
        let Some([Group { size, .. }]) = self.shared else { return self.plain.pass(equations, guess, pieces) };
        let (dof, columns, noise) = (equations.dof, equations.columns, guess.noise[0]);
        let (mut normal, mut residuals, width) = (Normal::new(0, columns), Vec::new(), 1 + 2 * dof + columns);
        let identity: Vec<f64> = (0..2 * dof * width).map(|i| f64::from(i % width == 1 + i / width)).collect();
        let lost = DMatrix::from_fn(dof, 1 + columns, |_, k| f64::from(k == 0) * 1e6 * size);
        for sample in &self.plain.samples[pieces.clone()] {
            let rows = nearest(equations, sample, &identity).unwrap_or_else(|| lost.clone()).transpose();
            for row in rows.as_slice().chunks(1 + columns) {
                residuals.push(row[0]);
                normal.add(row, noise::weight(row[0] / noise) / noise);
            }
        }
        normal.close(0, &[]);
        let work = self.extent(equations).1 / self.plain.samples.len().max(1) as u64 * pieces.len() as u64;
        Pass { residuals: vec![(0, residuals)], normal, growth: 1.0, work, runs: [0, 0], channels: 1 }
    }
}
