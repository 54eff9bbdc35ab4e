//! The rows cut into stretches, each followed by a path from a start of its own.

use std::ops::Range;

use super::equations::Equations;
use super::flow::{Course, Flow};
use super::noise::{self, Group};
use super::normal::Normal;
use super::rows::{Rows, RunRows};
use super::solver::{Evidence, Fitted, Guess, Pass, Problem};
use crate::recording::{Observation, Projected};

/// The error that a whole path may have, as a share of the noise, by the integrator's own cautious estimate.
const ACCURACY: f64 = 0.05;
/// The least factor on that.
const LEAST_SLACK: f64 = 3e-4;
/// About the evaluations of a law in one time scale of a path.
const USUAL_STAGES: f64 = 25.0;

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// Its place among the rows' runs.
    pub run: usize,
    /// The index of its start.
    pub knot: usize,
    pub from: f64,
    /// It has the rows before this time.
    pub until: f64,
}

impl Stretch {
    /// Which of these times are its own.
    fn within(&self, t: &[f64]) -> Range<usize> {
        t.partition_point(|&t| t < self.from)..t.partition_point(|&t| t < self.until)
    }
}

#[derive(Clone)]
pub struct Stretches<'a> {
    pub rows: &'a Rows,
    pub all: Vec<Stretch>,
    /// Multiplies the integrator's tolerance.
    pub slack: f64,
}

/// One sample beside a path.
pub struct Visit<'a> {
    pub channel: usize,
    pub t: f64,
    /// The path's value less the sample's, and its derivatives. Where the path has broken down it is far off, and
    /// nothing moves it.
    pub row: &'a [f64],
}

impl<'a> Stretches<'a> {
    /// About this long, as far as the knots allow.
    pub fn of_length(rows: &'a Rows, length: f64) -> Self {
        let mut all: Vec<Stretch> = Vec::new();
        for (index, run) in rows.runs.iter().enumerate() {
            let (first, span) = (run.knots[0].1, run.end - run.knots[0].1);
            let (parts, mut latest) = ((span / length).round().max(1.0), -1.0);
            for &(knot, from) in &run.knots {
                let part = if length > 0.0 { ((from - first) / span * parts).floor() } else { latest + 1.0 };
                if part > latest || latest < 0.0 {
                    if let Some(before) = all.last_mut().filter(|before| before.run == index) {
                        before.until = from;
                    }
                    all.push(Stretch { run: index, knot, from, until: f64::INFINITY });
                    latest = part.max(0.0);
                }
            }
        }
        Self { rows, all, slack: 1.0 }
    }

    /// The end of each run, at least this long if the run is.
    pub fn last(rows: &'a Rows, length: f64) -> Self {
        let of = |(index, run): (usize, &RunRows)| {
            let (knot, from) = *run.knots.iter().rfind(|knot| run.end - knot.1 >= length).unwrap_or(&run.knots[0]);
            Stretch { run: index, knot, from, until: f64::INFINITY }
        };
        Self { rows, all: rows.runs.iter().enumerate().map(of).collect(), slack: 1.0 }
    }

    /// The same with a finer tolerance, if the integrator's error shows in a fit on these. Where a force
    /// is sharp, that error loses or gains energy as a friction would.
    pub async fn finer(&self, problem: &mut Problem, fitted: &Fitted) -> Option<Self> {
        let finer = Self { slack: 0.1 * self.slack, ..self.clone() };
        (finer.slack > LEAST_SLACK && problem.differs(fitted, &finer).await).then_some(finer)
    }

    /// How a path over `span` with so many rows is to be integrated, at these noise levels.
    pub(super) fn course(&self, run: &'a RunRows, noise: &[f64], span: f64, rows: usize) -> Course<'a> {
        let relative = run.channels.iter().map(|channel| noise[channel.group] / self.rows.groups[channel.group].size);
        // An error in the energy shifts the phase with the square of the time.
        let radians = 1.0 + span / self.rows.time_scale;
        let share = (self.slack * ACCURACY * relative.fold(1.0, f64::min) / (radians * (1.0 + radians / 15.0)))
            .clamp(1e-12, 3e-5);
        let most_steps = 100 + 4 * rows.min(10_000) + (radians / share.sqrt().sqrt()) as usize;
        Course { inputs: &run.inputs, tolerances: run.sizes.iter().map(|size| share * size).collect(), most_steps }
    }

    /// Follows one stretch, and shows each of its samples. Gives the growth of a change in its start.
    pub(super) fn follow(
        &self,
        flow: &mut Flow,
        stretch: &Stretch,
        guess: &Guess,
        mut visit: impl FnMut(Visit),
    ) -> f64 {
        let run = &self.rows.runs[stretch.run];
        let mut left: Vec<_> = run.channels.iter().map(|channel| stretch.within(&channel.t)).collect();
        let last = left.iter().zip(&run.channels).filter_map(|(rows, channel)| Some(channel.t[rows.clone().last()?]));
        let end = last.fold(stretch.from + 1e-3 * self.rows.time_scale, f64::max);
        let course = self.course(run, &guess.noise, end - stretch.from, left[0].len());
        let local = run.sizes.len();
        flow.start(&course, stretch.from, &guess.starts[stretch.knot * local..][..local]);
        let (mut row, mut is_alive, observations) =
            (vec![0.0; flow.width], true, self.rows.observations_at(&guess.constants));
        while is_alive && flow.reached < end {
            is_alive = flow.advance(&course, end);
            for (channel, (measured, left)) in run.channels.iter().zip(&mut left).enumerate() {
                while left.start < left.end && (measured.t[left.start] <= flow.reached || !is_alive) {
                    let (i, t) = (left.start, measured.t[left.start]);
                    left.start += 1;
                    if is_alive {
                        observe(flow, (&observations[channel], self.rows.seeing), t, &mut row);
                        row[0] -= measured.values[i];
                    }
                    if !is_alive || !row[..=local].iter().all(|x| x.is_finite()) {
                        row.fill(0.0);
                        row[0] = 3.0 * self.rows.groups[measured.group].size;
                    } else if let Some(turn) = self.rows.turns[channel] {
                        row[0] -= turn * (row[0] / turn).round();
                    }
                    if let Some(precisions) = &measured.precisions {
                        row.iter_mut().for_each(|x| *x *= precisions[i]);
                    }
                    visit(Visit { channel, t, row: &row });
                }
            }
        }
        let growth = |i: usize| {
            flow.interpolate(i, end, &mut row);
            row[1..].iter().zip(&run.sizes).map(|(slope, size)| slope.abs() * size / run.sizes[i]).fold(0.0, f64::max)
        };
        (0..local / 2).filter(|_| is_alive).map(growth).fold(1.0, f64::max)
    }
}

/// What a channel reads on the path at a time within its last step, with the derivatives. Unless there are no
/// columns, the last `seeing` of them are the constants of the view.
#[inline]
pub(super) fn observe(flow: &Flow, (observation, seeing): (&Observation, usize), t: f64, row: &mut [f64]) {
    if let Observation::Coordinate { index, unit } = *observation {
        flow.interpolate(index, t, row);
        if unit != 1.0 {
            row.iter_mut().for_each(|x| *x /= unit);
        }
        return;
    }
    let (state, mut part) = (flow.state(t), row.to_vec());
    if let Observation::Projection(own) = observation {
        let (dof, first) = (state.len() / 2, row.len().saturating_sub(seeing));
        let (value, slope, by_coefficients) = own.at(&state[..dof], &state[dof..]);
        flow.interpolate(
            match own.of {
                Projected::Circle(i) => i,
                Projected::Velocity(i) => dof + i,
            },
            t,
            row,
        );
        row.iter_mut().for_each(|x| *x *= slope);
        row[0] = value;
        let free = own.constants.iter().zip(by_coefficients).filter(|_| first > 2 * dof);
        return free
            .filter_map(|(place, slope)| Some((first + (*place)?, slope)))
            .for_each(|(column, slope)| row[column] = slope);
    }
    let (q, mut direction) = (&state[..state.len() / 2], vec![0.0; state.len() / 2]);
    row.fill(0.0);
    for i in 0..q.len() {
        direction[i] = 1.0;
        let (value, slope) = observation.of(q, &direction);
        direction[i] = 0.0;
        flow.interpolate(i, t, &mut part);
        row.iter_mut().zip(&part).for_each(|(x, part)| *x += slope * part);
        row[0] = value;
    }
}

impl Evidence for Stretches<'_> {
    fn groups(&self) -> &[Group] {
        &self.rows.groups
    }

    fn extent(&self, equations: &Equations) -> (usize, u64) {
        let width = 1 + 2 * equations.dof + equations.columns;
        let of = |stretch: &Stretch| {
            let run = &self.rows.runs[stretch.run];
            let rows: usize = run.channels.iter().map(|channel| stretch.within(&channel.t).len()).sum();
            let radians = (stretch.until.min(run.end) - stretch.from) / self.rows.time_scale;
            rows as u64 * Normal::work(width) + (1 + (USUAL_STAGES * radians) as u64) * equations.work(width)
        };
        (self.all.len(), self.all.iter().map(of).sum())
    }

    fn pass(&self, equations: &mut Equations, guess: &Guess, pieces: Range<usize>) -> Pass {
        let stretches = &self.all[pieces];
        let mut normal = Normal::new(2 * equations.dof, equations.columns);
        let mut flow = Flow::new(equations, 0.1 * self.rows.time_scale);
        let (mut residuals, mut growth) = (Vec::new(), 1.0_f64);
        for of_run in stretches.chunk_by(|a, b| a.run == b.run) {
            let run = &self.rows.runs[of_run[0].run];
            let mut own: Vec<_> = run.channels.iter().map(|channel| (channel.group, Vec::new())).collect();
            for stretch in of_run {
                growth = growth.max(self.follow(&mut flow, stretch, guess, |Visit { channel, row, .. }| {
                    let (group, residuals) = &mut own[channel];
                    residuals.push(row[0]);
                    normal.add(row, noise::weight(row[0] / guess.noise[*group]) / guess.noise[*group]);
                }));
                normal.close(stretch.knot, &run.sizes);
            }
            residuals.extend(own);
        }
        let rows: usize = residuals.iter().map(|series| series.1.len()).sum();
        let work = flow.work + Normal::work(flow.width) * (rows + 8 * stretches.len()) as u64;
        let runs = [stretches.first(), stretches.last()].map(|stretch| stretch.map_or(0, |own| own.run));
        let channels = self.rows.runs.get(runs[0]).map_or(0, |run| run.channels.len());
        Pass { work, residuals, normal, growth, runs, channels }
    }
}
