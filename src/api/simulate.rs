//! A model's path from any start, at any times.

use std::ops::ControlFlow;

use super::evaluate::{check_finite, check_optional};
use super::{Model, Trajectory};
use crate::error::{Error, Result, check_range, number, rounded};
use crate::experiment::Outcome;
use crate::integrate::{Adaptive, Integrator, Path, Stepping, Stop};
use crate::mechanics::{Signal, State};
use crate::model::Coverage;
use crate::systems::System;

/// As in an experiment.
const MAX_STEPS: f64 = 1e8;
/// After so many steps, their pace tells how many a whole path takes.
const TRIAL_STEPS: u64 = 100_000;
/// No step that is chosen is longer than this share of the path, or so many usual steps of a formula.
const LONGEST: [f64; 2] = [1.0 / 64.0, 20.0];

/// A path that is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Course<'a> {
    /// The position at the first time.
    pub q: &'a [f64],
    /// The velocity there.
    pub v: &'a [f64],
    /// The times, which rise or fall. A recording's model counts them from its first row.
    pub t: &'a [f64],
    /// The method.
    pub integrator: Integrator,
    /// The longest step. Without one, the steps follow the motion, and err by about 10⁻⁸ in each radian of it.
    pub dt: Option<f64>,
    /// A row of the model's [`inputs`](Model::inputs) at each time, with cubics between. If it is empty, the recorded
    /// ones act, and keep their last values after the recording's end.
    pub inputs: &'a [f64],
}

impl<'a> Course<'a> {
    /// By RK4, with steps that follow the motion.
    pub fn new(q: &'a [f64], v: &'a [f64], t: &'a [f64]) -> Self {
        Self { q, v, t, integrator: Integrator::Rk4, dt: None, inputs: &[] }
    }

    /// Gives the time from its start to its end.
    fn check(&self, dof: usize, inputs: usize) -> Result<f64> {
        for (name, values) in [("q", self.q), ("v", self.v)] {
            if values.len() != dof {
                return Err(Error::field(name, format!("has {} numbers; give {dof}", values.len())));
            }
            check_finite(name, values)?;
        }
        check_finite("t", self.t)?;
        check_optional("inputs", self.inputs, self.t.len() * inputs)?;
        let (first, last) = self
            .t
            .first()
            .zip(self.t.last())
            .ok_or_else(|| Error::field("t", "is empty; give the start's time first"))?;
        let span = last - first;
        if let Some(i) = (1..self.t.len()).find(|&i| (self.t[i] - self.t[i - 1]) * span.signum() <= 0.0) {
            let message = format!(
                "{} does not go on from the time before it; sort the times, and give each once",
                number(self.t[i])
            );
            return Err(Error::field(format!("t[{i}]"), message));
        }
        self.dt.map_or(Ok(span), |dt| check_range("dt", dt, 1e-300, 1e300).map(|()| span))
    }

    fn signals(&self) -> Option<Vec<Signal>> {
        let count = self.inputs.len() / self.t.len();
        let signal = |k: usize| {
            let (mut t, mut values) =
                (self.t.to_vec(), Vec::from_iter(self.inputs.iter().skip(k).step_by(count).copied()));
            if !t.is_sorted() {
                t.reverse();
                values.reverse();
            }
            Signal::new(t, values)
        };
        (count > 0).then(|| (0..count).map(signal).collect())
    }
}

/// A model's path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulated {
    /// Its states at those of the times that it reached.
    pub trajectory: Trajectory,
    /// How it ended.
    pub outcome: Outcome,
    /// Why it ended early, and what to try.
    pub message: Option<String>,
    /// When a network's inputs first left the range that they had in training.
    pub t_outside: Option<f64>,
}

enum Steps {
    Even(Path, f64),
    Chosen(Adaptive),
}

impl Steps {
    fn path(&self) -> &Path {
        match self {
            Self::Even(path, _) => path,
            Self::Chosen(own) => own.path(),
        }
    }

    /// One step, and whether it has arrived.
    fn towards(&mut self, end: f64) -> std::result::Result<bool, Stop> {
        match self {
            Self::Even(path, dt) => {
                let span = end - path.time();
                let left = ((span / *dt).abs() * (1.0 - 1e-6)).ceil();
                path.step_to(if left > 1.0 { path.time() + span / left } else { end }).map(|_| left <= 1.0)
            }
            Self::Chosen(own) => own.step_towards(end).map(|()| own.path().time() == end),
        }
    }
}

fn check_steps(steps: f64) -> Result<()> {
    let [count, limit] = [rounded(steps, 2), number(MAX_STEPS)];
    let message = format!("it takes about {count} steps and the limit is {limit}; end sooner, or give a longer dt");
    if steps <= MAX_STEPS { Ok(()) } else { Err(Error::field("t", message)) }
}

impl Model {
    /// Integrates it. A path that breaks down is an outcome here, not an error.
    ///
    /// `watch` is told after each step what share of the time is done. If it breaks off, the result is `None`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// # let bytes = include_bytes!("../../www/models/kepler-rotation-fast.safetensors");
    /// let course = noether_lab::Course::new(&[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0], &[0.0, 0.1]);
    /// let path = noether_lab::Model::from_bytes(bytes)?.simulate(course, |_| ControlFlow::Continue(()))?;
    /// assert!((path.expect("nothing stops it").trajectory.q[3] - 0.1_f64.cos()).abs() < 1e-4);
    /// # Ok::<(), noether_lab::Error>(())
    /// ```
    pub fn simulate(&self, course: Course, mut watch: impl FnMut(f64) -> ControlFlow<()>) -> Result<Option<Simulated>> {
        let dof = self.coordinates().len();
        let span = course.check(dof, self.inputs().len())?;
        let mut steps = self.steps(course, span)?;
        let mut coverage = self.network().map(|own| Coverage::new(&own.architecture));
        let trajectory = Trajectory { dof, t: Vec::new(), q: Vec::new(), v: Vec::new() };
        let mut result = Simulated { trajectory, outcome: Outcome::Completed, message: None, t_outside: None };
        let mut watch_range = |path: &Path, t_outside: &mut Option<f64>| {
            if coverage.take_if(|own| !own.contains(&path.state().q, &path.state().v)).is_some() {
                *t_outside = Some(path.time());
            }
        };
        watch_range(steps.path(), &mut result.t_outside);
        let mut count = 0;
        for &end in course.t {
            let mut has_arrived = end == course.t[0];
            while !has_arrived {
                match steps.towards(end) {
                    Ok(is_there) => has_arrived = is_there,
                    Err(stop) => {
                        let message =
                            format!("the path ends at t = {}: {}", rounded(steps.path().time(), 6), stop.explanation());
                        return Ok(Some(Simulated { outcome: stop.into(), message: Some(message), ..result }));
                    }
                }
                watch_range(steps.path(), &mut result.t_outside);
                let share = (steps.path().time() - course.t[0]) / span;
                count += 1;
                if count % TRIAL_STEPS == 0 {
                    check_steps(count as f64 / share)?;
                }
                if watch(share).is_break() {
                    return Ok(None);
                }
            }
            let State { q, v } = steps.path().state();
            result.trajectory.t.push(end);
            result.trajectory.q.extend(q);
            result.trajectory.v.extend(v);
        }
        Ok(Some(result))
    }

    fn steps(&self, course: Course, span: f64) -> Result<Steps> {
        let (dynamics, start) = (self.dynamics(course.signals()), State { q: course.q.into(), v: course.v.into() });
        if span < 0.0 && !dynamics.signs().is_empty() {
            return Err(Error::field("t", "a body that can stick has no one past; give rising times"));
        }
        let stepping = Stepping { integrator: course.integrator, ..Stepping::reference(span.abs()) };
        let path = Path::of(dynamics, start, stepping).starting_at(course.t[0]).of_true_system();
        if let Some(dt) = course.dt {
            return check_steps(span.abs() / dt).map(|()| Steps::Even(path, dt));
        }
        let usual =
            self.formula.iter().filter(|_| self.network().is_none()).map(|own| LONGEST[1] * own.profile().reference_dt);
        let recorded =
            self.formula.iter().filter(|_| course.inputs.is_empty()).filter_map(|own| Some(own.input_times()?.1));
        let longest = usual.chain(recorded).fold(LONGEST[0] * span.abs(), f64::min);
        check_steps(if span == 0.0 { 0.0 } else { span.abs() / longest })?;
        if span != 0.0 && f64::EPSILON * course.t[0].abs() > 1e-3 * longest {
            return Err(Error::field(
                "t",
                "the times are too large to tell its steps apart; count them from the start",
            ));
        }
        Ok(Steps::Chosen(Adaptive::new(path, longest)))
    }
}
