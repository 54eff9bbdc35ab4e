//! A model's values for rows of states.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::Model;
use crate::error::{Error, Result, number};
use crate::mechanics::Slopes;
use crate::model::Batch;
use crate::numeric::{BLOCK, Real, dot};

/// What a model gives in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Observable {
    /// One number. Motion fixes it only up to a factor and a total derivative.
    Lagrangian,
    /// One for each coordinate, under the model's forces.
    Acceleration,
    /// p = ∂L/∂v, likewise.
    Momentum,
    /// One number: v·p − L. It shares the Lagrangian's factor, and has an arbitrary zero.
    Energy,
    /// One for each of [`Model::charges`].
    Charges,
}

/// Rows of states.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct States<'a> {
    /// The positions.
    pub q: &'a [f64],
    /// The velocities.
    pub v: &'a [f64],
    /// Each state's time since the first row of a recording. If it is empty, all are at 0.
    pub t: &'a [f64],
    /// Rows of the model's [`inputs`](Model::inputs). If it is empty, the recorded ones act.
    pub inputs: &'a [f64],
    /// Lets a network take many states in f32, which is about twice as fast and keeps about five digits.
    pub allows_f32: bool,
}

impl<'a> States<'a> {
    /// At the time 0.
    pub fn new(q: &'a [f64], v: &'a [f64]) -> Self {
        Self { q, v, t: &[], inputs: &[], allows_f32: false }
    }

    fn check(&self, dof: usize, inputs: usize) -> Result<()> {
        if !self.q.len().is_multiple_of(dof) {
            return Err(Error::field("q", format!("has {} numbers; give {dof} for each state", self.q.len())));
        } else if self.v.len() != self.q.len() {
            let message = format!("has {} numbers; give {}, as many as q has", self.v.len(), self.q.len());
            return Err(Error::field("v", message));
        }
        let rows = self.q.len() / dof;
        check_optional("t", self.t, rows)?;
        check_optional("inputs", self.inputs, rows * inputs)?;
        check_finite("q", self.q).and(check_finite("v", self.v))
    }

    fn time(&self, row: usize) -> f64 {
        self.t.get(row).copied().unwrap_or(0.0)
    }
}

pub(super) fn check_finite(name: &str, values: &[f64]) -> Result<()> {
    let Some(i) = values.iter().position(|x| !x.is_finite()) else { return Ok(()) };
    Err(Error::field(format!("{name}[{i}]"), format!("is {}; give a finite number", number(values[i]))))
}

/// Refuses values unless there are none, or so many finite ones.
pub(super) fn check_optional(name: &str, values: &[f64], count: usize) -> Result<()> {
    if values.is_empty() || values.len() == count {
        return check_finite(name, values);
    }
    Err(Error::field(name, format!("has {} numbers; give {count}, or none", values.len())))
}

type Watch<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

impl Model {
    /// The acceleration in each state, in rows like those of `q`. A drive acts as it did at the first row.
    pub fn acceleration(&self, q: &[f64], v: &[f64]) -> Result<Vec<f64>> {
        self.unwatched(Observable::Acceleration, States::new(q, v))
    }

    /// The Lagrangian in each state. Motion fixes it only up to a factor and a total derivative.
    pub fn lagrangian(&self, q: &[f64], v: &[f64]) -> Result<Vec<f64>> {
        self.unwatched(Observable::Lagrangian, States::new(q, v))
    }

    fn unwatched(&self, what: Observable, states: States) -> Result<Vec<f64>> {
        self.evaluate(what, states, |_| ControlFlow::Continue(())).map(Option::unwrap_or_default)
    }

    /// How many numbers it gives of that in each state.
    pub fn width(&self, what: Observable) -> usize {
        match what {
            Observable::Lagrangian | Observable::Energy => 1,
            Observable::Acceleration | Observable::Momentum => self.coordinates().len(),
            Observable::Charges => self.charges().len(),
        }
    }

    /// One row for each state. `watch` is told every few rows how many are done; if it breaks off, the result is `None`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use noether_lab::{Model, Observable, States};
    ///
    /// # let bytes = include_bytes!("../../www/models/kepler-rotation-fast.safetensors");
    /// let (model, flat) = (Model::from_bytes(bytes)?, States::new(&[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0]));
    /// let charges = model.evaluate(Observable::Charges, flat, |_| ControlFlow::Continue(()))?.expect("nothing stops it");
    /// assert_eq!(model.charges()[0].formula, "x*p_y - y*p_x");
    /// assert!(charges[0] != 0.0 && charges[1..] == [0.0, 0.0]);
    /// # Ok::<(), noether_lab::Error>(())
    /// ```
    pub fn evaluate(
        &self,
        what: Observable,
        states: States,
        mut watch: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<Option<Vec<f64>>> {
        self.watched(what, states, &mut watch)
    }

    /// Not generic, so that the networks' code is optimised with this crate and not with the caller's.
    fn watched(&self, what: Observable, states: States, watch: Watch) -> Result<Option<Vec<f64>>> {
        let (dof, width) = (self.coordinates().len(), self.width(what));
        states.check(dof, self.inputs().len())?;
        let (rows, mut all) = (states.q.len() / dof, Vec::with_capacity(states.q.len() / dof * width));
        let is_forced =
            what == Observable::Acceleration && self.formula.as_ref().is_some_and(|own| !own.forces.is_empty());
        let flow = match self.network().filter(|_| !is_forced && 2 * rows > BLOCK) {
            Some(network) if states.allows_f32 => self.in_blocks::<f32>(network, (what, states), &mut all, watch),
            Some(network) => self.in_blocks::<f64>(network, (what, states), &mut all, watch),
            None => self.one_by_one((what, states), &mut all, watch),
        };
        if let Some(i) = all.iter().position(|x| !x.is_finite()) {
            let remedy = "keep to the range that it was trained on";
            return Err(Error::field("q", format!("the model is not finite in state {}; {remedy}", i / width)));
        }
        Ok(flow.is_continue().then_some(all))
    }

    fn one_by_one(&self, (what, states): (Observable, States), all: &mut Vec<f64>, watch: Watch) -> ControlFlow<()> {
        let (dof, count, mut dynamics) = (self.coordinates().len(), self.inputs().len(), self.dynamics(None));
        let (given, mut slopes) = (Rc::new(RefCell::new(vec![0.0; count])), Slopes::new(dof));
        if !states.inputs.is_empty() {
            let given = given.clone();
            dynamics = dynamics.with_input(count, Box::new(move |_, u| u.copy_from_slice(&given.borrow())));
        }
        for (row, (q, v)) in states.q.chunks(dof).zip(states.v.chunks(dof)).enumerate() {
            if row % BLOCK == 0 {
                watch(row)?;
            }
            if what == Observable::Acceleration {
                given.borrow_mut().iter_mut().zip(states.inputs.iter().skip(row * count)).for_each(|(to, &x)| *to = x);
                all.resize(all.len() + dof, 0.0);
                dynamics.accelerate(states.time(row), q, v, &mut all[row * dof..]);
            } else {
                dynamics.lagrangian().slopes(q, v, &mut slopes);
                self.derive(what, (states.time(row), q, v), &slopes, all);
            }
        }
        ControlFlow::Continue(())
    }

    /// With one state in each SIMD lane.
    fn in_blocks<T: Real>(
        &self,
        network: &crate::model::Model,
        (what, states): (Observable, States),
        all: &mut Vec<f64>,
        watch: Watch,
    ) -> ControlFlow<()> {
        let dof = self.coordinates().len();
        let (mut batch, mut slopes) = (Batch::<T, BLOCK>::new(&network.architecture), Slopes::new(dof));
        batch.load(&network.weights);
        for (block, (q, v)) in states.q.chunks(BLOCK * dof).zip(states.v.chunks(BLOCK * dof)).enumerate() {
            watch(block * BLOCK)?;
            let rows = || q.chunks(dof).zip(v.chunks(dof)).enumerate();
            for (lane, (q, v)) in rows() {
                batch.lagrangian.state.iter_mut().zip(q.iter().chain(v)).for_each(|(to, &x)| to.0[lane] = T::of(x));
            }
            let lagrangian = batch.forced();
            if what == Observable::Acceleration {
                lagrangian.accelerate();
                rows().for_each(|(lane, _)| all.extend(lagrangian.acceleration.iter().map(|own| own.0[lane].wide())));
                continue;
            }
            lagrangian.differentiate();
            for (lane, (q, v)) in rows() {
                slopes.value = lagrangian.value.0[lane].wide();
                slopes
                    .momentum
                    .iter_mut()
                    .zip(&lagrangian.slopes[dof..])
                    .for_each(|(to, own)| *to = own.0[lane].wide());
                self.derive(what, (states.time(block * BLOCK + lane), q, v), &slopes, all);
            }
        }
        ControlFlow::Continue(())
    }

    /// Appends what follows from the Lagrangian's value and its momentum.
    fn derive(&self, what: Observable, (t, q, v): (f64, &[f64], &[f64]), slopes: &Slopes, all: &mut Vec<f64>) {
        match what {
            Observable::Lagrangian => all.push(slopes.value),
            Observable::Momentum => all.extend(&slopes.momentum),
            Observable::Energy => all.push(dot(v, &slopes.momentum) - slopes.value),
            Observable::Charges => all.extend(self.charges().iter().map(|own| own.at(t, q, &slopes.momentum))),
            Observable::Acceleration => {}
        }
    }
}
