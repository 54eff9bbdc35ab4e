//! A path with its derivatives by its start and by the constants: the 5(4) pair of Dormand and Prince (1980), whose
//! step follows the motion, with quintic Hermite interpolation to the rows' times.
//!
//! A step ends where a `sign` jumps. The derivatives then jump too, by the change in the time of that jump.

use super::equations::Equations;
use crate::mechanics::{Piece, Signal};

const TIMES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const STAGES: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];

/// What a path runs under.
pub struct Course<'a> {
    pub inputs: &'a [Signal],
    /// The error that a step may have in each position and in each velocity.
    pub tolerances: Vec<f64>,
    /// A path that needs more steps, besides one for each sample of an input, is given up.
    pub most_steps: usize,
}

/// Each array has a row for each position and then for each velocity. A row holds the value, its derivatives by the
/// start, and those by the equations' columns.
pub struct Flow<'a> {
    equations: &'a mut Equations,
    pub width: usize,
    /// At the start of the last step, and at its end.
    states: [Vec<f64>; 2],
    rates: [Vec<f64>; 7],
    pieces: Vec<Piece>,
    /// What each switch's argument was when it last counted as zero.
    zeros: Vec<f64>,
    /// The last step's start and its length.
    step: (f64, f64),
    /// The length to try next.
    stride: f64,
    /// How far the path is known.
    pub reached: f64,
    /// The switch that jumps there.
    jump: Option<usize>,
    steps: usize,
    pub work: u64,
}

impl<'a> Flow<'a> {
    /// `stride` is the first step to try.
    pub fn new(equations: &'a mut Equations, stride: f64) -> Self {
        let width = 1 + 2 * equations.dof + equations.columns;
        let zeros = vec![0.0; 2 * equations.dof * width];
        Self {
            states: std::array::from_fn(|_| zeros.clone()),
            rates: std::array::from_fn(|_| zeros.clone()),
            zeros: vec![0.0; equations.signs.len()],
            pieces: Vec::new(),
            step: (0.0, 0.0),
            reached: 0.0,
            jump: None,
            steps: 0,
            work: 0,
            equations,
            width,
            stride,
        }
    }

    /// Begins a path from q and v at the time `t`.
    pub fn start(&mut self, course: &Course, t: f64, start: &[f64]) {
        self.states[1].fill(0.0);
        for (i, row) in self.states[1].chunks_mut(self.width).enumerate() {
            (row[0], row[1 + i]) = (start[i], 1.0);
        }
        self.pieces = course.inputs.iter().map(|signal| signal.piece(t)).collect();
        (self.reached, self.jump, self.steps) = (t, None, 0);
        self.equations.stick(Vec::new());
        self.zeros.fill(0.0);
        self.evaluate(t, 6);
        if !self.zeros.is_empty() {
            self.equations.signs = (0..self.zeros.len()).map(|k| self.equations.argument(k).signum()).collect();
            self.evaluate(t, 6);
        }
    }

    /// The rates at the end state.
    fn evaluate(&mut self, t: f64, stage: usize) {
        let state = &self.states[1];
        let inputs = self.pieces.iter().map(|piece| piece.at(t));
        self.equations.evaluate(state.iter().step_by(self.width).copied().chain([t]).chain(inputs));
        let (velocities, accelerations) = self.rates[stage].split_at_mut(state.len() / 2);
        velocities.copy_from_slice(&state[state.len() / 2..]);
        self.equations.write(state, accelerations);
    }

    /// One step, at most to `end`. False if the path has broken down.
    pub fn advance(&mut self, course: &Course, end: f64) -> bool {
        let t = self.reached;
        if let Some(switch) = self.jump.take() {
            self.switch(switch);
        }
        for (piece, signal) in self.pieces.iter_mut().zip(course.inputs).filter(|(piece, _)| piece.end <= t) {
            (*piece, self.steps) = (signal.piece(t), self.steps.saturating_sub(1));
        }
        let end = self.pieces.iter().fold(end, |end, piece| end.min(piece.end));
        self.states.swap(0, 1);
        self.rates.swap(0, 6);
        loop {
            self.steps += 1;
            self.work += 6 * self.equations.work(self.width);
            let is_last = t + 1.05 * self.stride >= end;
            let length = if is_last { end - t } else { self.stride };
            if self.steps > course.most_steps || t + length <= t {
                return false;
            }
            let error = self.attempt(t, length, &course.tolerances);
            // The fourth root is near enough to the fifth, and far cheaper.
            let factor = if error.is_nan() { 0.2 } else { (0.85 / error.sqrt().sqrt()).clamp(0.2, 4.0) };
            if !is_last || factor < 1.0 {
                self.stride = length * factor;
            }
            if error <= 1.0 {
                (self.step, self.reached) = ((t, length), if is_last { end } else { t + length });
                let is_regular = self.equations.is_regular();
                self.find_jump();
                return is_regular;
            }
        }
    }

    /// The step's error, in units of its tolerance.
    fn attempt(&mut self, t: f64, length: f64, tolerances: &[f64]) -> f64 {
        for (stage, (weights, time)) in STAGES.into_iter().zip(TIMES).enumerate() {
            let [before, after] = &mut self.states;
            after.copy_from_slice(before);
            for (weight, rate) in weights.iter().zip(&self.rates) {
                after.iter_mut().zip(rate).for_each(|(x, rate)| *x += length * weight * rate);
            }
            self.evaluate(t + time * length, stage + 1);
        }
        let miss =
            |i: usize| ERROR.iter().zip(&self.rates).map(|(weight, rate)| weight * rate[i * self.width]).sum::<f64>();
        tolerances.iter().enumerate().map(|(i, tolerance)| (length * miss(i) / tolerance).powi(2)).sum::<f64>().sqrt()
    }

    /// What multiplies q's change, v at both ends and a at both ends, in the position or in the velocity at `t`.
    fn weights(&self, t: f64, of_velocity: bool) -> [f64; 5] {
        let (h, s) = (self.step.1, (t - self.step.0) / self.step.1);
        let (r, ss) = (1.0 - s, s * s);
        let [change, v0, v1, a0, a1] = match of_velocity {
            false => [
                ss * s * (10.0 - 15.0 * s + 6.0 * ss),
                s * r * r * r * (1.0 + 3.0 * s),
                -ss * s * r * (4.0 - 3.0 * s),
                0.5 * ss * r * r * r,
                0.5 * ss * s * r * r,
            ],
            true => [
                30.0 * ss * r * r,
                r * r * (1.0 + 2.0 * s - 15.0 * ss),
                ss * (-12.0 + 28.0 * s - 15.0 * ss),
                0.5 * s * r * r * (2.0 - 5.0 * s),
                0.5 * ss * r * (3.0 - 5.0 * s),
            ]
            .map(|weight| weight / h),
        };
        [change, v0 * h, v1 * h, a0 * h * h, a1 * h * h]
    }

    /// Writes the start of a position's row, or of a velocity's, at a time within the last step.
    pub fn interpolate(&self, index: usize, t: f64, row: &mut [f64]) {
        let (dof, count) = (self.equations.dof, row.len());
        let (w, keep) = (self.weights(t, index >= dof), f64::from(index < dof));
        let [q, v] = [index % dof, dof + index % dof].map(|i| i * self.width..i * self.width + count);
        let [q0, q1] = [0, 1].map(|end| &self.states[end][q.clone()]);
        let [v0, v1] = [0, 1].map(|end| &self.states[end][v.clone()]);
        let [a0, a1] = [0, 6].map(|end| &self.rates[end][v.clone()]);
        for (k, x) in row.iter_mut().enumerate() {
            *x = keep * q0[k] + w[0] * (q1[k] - q0[k]) + w[1] * v0[k] + w[2] * v1[k] + w[3] * a0[k] + w[4] * a1[k];
        }
    }

    /// q and v at a time within the last step.
    pub fn state(&self, t: f64) -> Vec<f64> {
        let mut state = vec![0.0; 2 * self.equations.dof];
        state.chunks_mut(1).enumerate().for_each(|(i, value)| self.interpolate(i, t, value));
        state
    }

    /// Negative once the switch has to change, at the state that was last evaluated.
    fn margin(&self, switch: usize) -> f64 {
        match self.equations.holding(switch) {
            Some((sign, _)) => 1.0 - sign.abs(),
            None => self.equations.signs[switch] * (self.equations.argument(switch) - self.zeros[switch]),
        }
    }

    fn margin_at(&mut self, switch: usize, t: f64) -> f64 {
        let state = self.state(t);
        self.equations.evaluate(state.into_iter().chain([t]).chain(self.pieces.iter().map(|piece| piece.at(t))));
        self.work += self.equations.work(0);
        self.margin(switch)
    }

    /// Cuts the last step just after its first jump, which the Illinois method finds.
    fn find_jump(&mut self) {
        for switch in (0..self.zeros.len()).filter(|&k| self.margin(k) < 0.0).collect::<Vec<_>>() {
            let (mut times, mut last) = ([self.step.0, self.reached], 2);
            let mut margins = times.map(|t| self.margin_at(switch, t));
            if margins[1] >= 0.0 {
                continue;
            }
            for _ in 0..24 {
                let share = if margins[0] > 0.0 { margins[0] / (margins[0] - margins[1]) } else { 0.25 };
                let t = times[0] + share.clamp(1e-4, 1.0 - 1e-4) * (times[1] - times[0]);
                let margin = self.margin_at(switch, t);
                let side = usize::from(margin < 0.0);
                margins[1 - side] *= if side == last { 0.5 } else { 1.0 };
                (times[side], margins[side], last) = (t, margin, side);
                if times[1] - times[0] < 1e-8 * self.step.1 {
                    break;
                }
            }
            (self.reached, self.jump) = (times[1], Some(switch));
        }
    }

    /// Lets a switch stick, slip or change its sign where the path has got to.
    fn switch(&mut self, switch: usize) {
        let (t, dof, width) = (self.reached, self.equations.dof, self.width);
        let mut state = self.states[1].clone();
        state.chunks_mut(width).enumerate().for_each(|(i, row)| self.interpolate(i, t, row));
        self.states[1] = state;
        self.evaluate(t, 0);
        self.zeros[switch] = self.equations.argument(switch);
        let others: Vec<usize> = self.equations.stuck().iter().copied().filter(|&k| k != switch).collect();
        if let Some((sign, _)) = self.equations.holding(switch) {
            self.equations.signs[switch] = sign.signum();
            self.equations.stick(others);
            return self.evaluate(t, 6);
        }
        let slopes = self.equations.crossing(switch);
        let (by_state, by_constant) = slopes[1..].split_at(2 * dof);
        let mut sticks = by_state[dof..].iter().any(|&slope| slope != 0.0);
        if sticks {
            self.equations.stick([&others[..], &[switch]].concat());
            self.evaluate(t, 6);
            sticks = self.equations.holding(switch).is_some_and(|(sign, brakes)| brakes && sign.abs() < 1.0);
        }
        if !sticks {
            self.equations.signs[switch] *= -1.0;
            self.equations.stick(others);
            self.evaluate(t, 6);
        }
        let along = |rows: &[f64], k: usize| {
            by_state.iter().zip(rows.chunks(width)).map(|(slope, row)| slope * row[k]).sum::<f64>()
        };
        let speed = slopes[0] + along(&self.rates[0], 0);
        for k in (1..width).filter(|_| speed != 0.0) {
            let direct = k.checked_sub(1 + 2 * dof).and_then(|column| by_constant.get(column)).unwrap_or(&0.0);
            let delay = -(along(&self.states[1], k) + direct) / speed;
            for row in (dof..2 * dof).map(|i| i * width) {
                self.states[1][row + k] += (self.rates[0][row] - self.rates[6][row]) * delay;
            }
        }
        self.evaluate(t, 6);
    }
}
