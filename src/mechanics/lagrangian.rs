//! What a Lagrangian provides, true or learned.

use serde::{Deserialize, Serialize};

/// Positions and velocities.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct State {
    /// Positions.
    pub q: Vec<f64>,
    /// Velocities.
    pub v: Vec<f64>,
}

impl State {
    /// The state whose positions and then velocities are `flat`.
    pub fn from_flat(flat: &[f64]) -> Self {
        let (q, v) = flat.split_at(flat.len() / 2);
        Self { q: q.to_vec(), v: v.to_vec() }
    }
}

/// A Lagrangian and its first derivatives at one state.
#[derive(Clone, Debug, PartialEq)]
pub struct Slopes {
    /// L.
    pub value: f64,
    /// p = ∂L/∂v.
    pub momentum: Vec<f64>,
    /// dp/dt: ∂L/∂q, plus any force that was applied.
    pub force: Vec<f64>,
}

impl Slopes {
    /// Room for `dof` coordinates.
    pub fn new(dof: usize) -> Self {
        Self { value: 0.0, momentum: vec![0.0; dof], force: vec![0.0; dof] }
    }
}

/// How far the mass matrix M = ∂²L/∂v∂v is from singular.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Regularity {
    /// Whether det M > 0. A change along a path means that M was singular in between.
    pub positive: bool,
    /// Skeel's condition number.
    pub condition: f64,
}

impl Regularity {
    /// Of a constant diagonal mass matrix.
    pub const CONSTANT: Self = Self { positive: true, condition: 1.0 };
}

/// A Lagrangian L(q, v), with whatever room it needs to be evaluated without allocating.
pub trait Lagrangian {
    /// The number of coordinates.
    fn dof(&self) -> usize;

    /// The value, the momentum and the force.
    fn slopes(&mut self, q: &[f64], v: &[f64], slopes: &mut Slopes);

    /// Solves the Euler–Lagrange equations for the acceleration.
    fn accelerate(&mut self, q: &[f64], v: &[f64], acceleration: &mut [f64]) -> Regularity;

    /// [`Self::slopes`], with `applied` added to the force.
    fn slopes_under(&mut self, q: &[f64], v: &[f64], applied: &[f64], slopes: &mut Slopes) {
        self.slopes(q, v, slopes);
        slopes.force.iter_mut().zip(applied).for_each(|(force, applied)| *force += applied);
    }

    /// [`Self::accelerate`], with `applied` on the right-hand side.
    fn accelerate_under(&mut self, q: &[f64], v: &[f64], applied: &[f64], acceleration: &mut [f64]) -> Regularity {
        let (regularity, mut gain) = (self.accelerate(q, v, acceleration), applied.to_vec());
        self.solve_mass(&mut gain);
        acceleration.iter_mut().zip(gain).for_each(|(acceleration, gain)| *acceleration += gain);
        regularity
    }

    /// Replaces `x` by M⁻¹x, with the mass matrix of the last [`Self::accelerate`].
    fn solve_mass(&mut self, x: &mut [f64]);

    /// The mass of each coordinate in an explicit kinetic term Σ½mv², where there is one.
    fn masses(&self) -> Option<Vec<f64>>;
}
