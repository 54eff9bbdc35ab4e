//! Smoothed accelerations. They are biased by a few per cent, but need no start, and so give a path fit its first guess.

use std::ops::Range;

use super::equations::Equations;
use super::noise::{self, Group};
use super::normal::Normal;
use super::solver::{Evidence, Guess, Pass};
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::Sample;
use crate::statistics::{probes, rms};

/// What smoothing leaves wrong in an acceleration, at least.
const BIAS: f64 = 3e-3;

pub struct Accelerations {
    pub samples: Vec<Sample>,
    /// The inputs at each.
    pub inputs: Vec<Vec<f64>>,
    /// One for each coordinate.
    groups: Vec<Group>,
}

impl Accelerations {
    /// At most so many from the training rows of one run, or of all.
    pub fn of(data: &Measurements, run: Option<usize>, most: usize) -> Self {
        let all: Vec<&Sample> =
            data.motion.training.iter().filter(|sample| run.is_none_or(|run| sample.run == run)).collect();
        let mut samples: Vec<Sample> = probes(0..all.len(), most).map(|i| all[i].clone()).collect();
        // A speed of exactly zero has no direction for a friction to oppose.
        samples.iter_mut().flat_map(|sample| &mut sample.v).for_each(|v| *v += 1e-100);
        let of_run = |run: &[Sample]| {
            let signals = data.inputs(run[0].run);
            run.iter()
                .map(|sample| signals.iter().map(|signal| signal.piece(sample.t).at(sample.t)).collect())
                .collect::<Vec<_>>()
        };
        let sizes: Vec<f64> = (0..data.space.dof()).map(|i| rms(samples.iter().map(|sample| sample.a[i]))).collect();
        let group = |i: usize| {
            let body = data.space.bodies.iter().find(|body| body.contains(&i)).cloned().unwrap_or(vec![i]);
            let least = 1e-6 * sizes.iter().fold(1e-100, |top: f64, &size| top.max(size));
            let size = rms(body.iter().map(|&j| sizes[j]));
            let size = if size > 0.0 { size } else { least };
            Group { size, floor: size * if data.is_unordered() { 1e-6 } else { BIAS } }
        };
        let inputs = samples.chunk_by(|a, b| a.run == b.run).flat_map(of_run).collect();
        Self { groups: (0..sizes.len()).map(group).collect(), inputs, samples }
    }

    /// A guess with these constants.
    pub fn guess(&self, constants: Vec<f64>) -> Guess {
        Guess { constants, starts: Vec::new(), noise: self.groups.iter().map(|group| group.size).collect() }
    }
}

impl Evidence for Accelerations {
    fn groups(&self) -> &[Group] {
        &self.groups
    }

    fn extent(&self, equations: &Equations) -> (usize, u64) {
        let each = equations.work(0) + equations.dof as u64 * Normal::work(1 + equations.columns);
        (self.samples.len(), self.samples.len() as u64 * each)
    }

    fn pass(&self, equations: &mut Equations, guess: &Guess, pieces: Range<usize>) -> Pass {
        let (mut normal, width) = (Normal::new(0, equations.columns), 1 + equations.columns);
        let mut residuals: Vec<_> = (0..equations.dof).map(|i| (i, Vec::with_capacity(pieces.len()))).collect();
        let mut rows = vec![0.0; equations.dof * width];
        for (sample, inputs) in self.samples[pieces.clone()].iter().zip(&self.inputs[pieces.clone()]) {
            equations.evaluate(sample.q.iter().chain(&sample.v).chain([&sample.t]).chain(inputs).copied());
            equations.write(&[], &mut rows);
            for (row, (i, residuals)) in rows.chunks_mut(width).zip(&mut residuals) {
                row[0] -= sample.a[*i];
                if !row[0].is_finite() || !equations.is_regular() {
                    row.fill(0.0);
                    row[0] = 1e6 * self.groups[*i].size;
                }
                residuals.push(row[0]);
                normal.add(row, noise::weight(row[0] / guess.noise[*i]) / guess.noise[*i]);
            }
        }
        normal.close(0, &[]);
        let work = self.extent(equations).1 / self.samples.len().max(1) as u64 * pieces.len() as u64;
        Pass { channels: residuals.len(), residuals, normal, growth: 1.0, work, runs: [0, 0] }
    }
}
