//! A rollout, thinned for drawing.

use serde::Serialize;

/// One quantity along the path.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Curve {
    /// The report's key without `max_`: `dL_nn`, `dE_true`, `position_error`, `twin_distance`.
    pub name: String,
    /// At each of the trace's times, the largest value since the time before. It ends where a path that it needs ends.
    pub values: Vec<f64>,
    /// Whether the charge started near zero, so that the drift is relative to its mean size on the path.
    pub stands_in: bool,
}

/// One system's energy and the work of its forces along the model's path, at each of the trace's times that the path
/// reached. Both are signed, begin at zero, and are in that system's own unit of energy.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Balance {
    /// E(t) − E(0).
    pub energy: Vec<f64>,
    /// W(t).
    pub work: Vec<f64>,
    /// What δE is relative to. A learned Lagrangian's unit is arbitrary, so two balances compare only when divided by it.
    pub scale: f64,
}

/// Paths and curves at common times. A path that stopped has fewer points than there are times.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Trace {
    /// The number of coordinates.
    pub dof: usize,
    /// The times.
    pub t: Vec<f64>,
    /// The model's positions, `[time][coordinate]`.
    pub q: Vec<f64>,
    /// Its velocities.
    pub v: Vec<f64>,
    /// The true positions.
    pub true_q: Vec<f64>,
    /// The twin's.
    pub twin_q: Vec<f64>,
    /// Drifts and distances.
    pub curves: Vec<Curve>,
    /// The first of the times at which the model's path lay outside its training data.
    pub t_outside: Option<f64>,
    /// Of the model, if it has a force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance_nn: Option<Balance>,
    /// Of the true system, if it has forces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance_true: Option<Balance>,
}

impl Curve {
    pub(super) fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), values: Vec::new(), stands_in: false }
    }

    /// Adds a value that belongs to the trace's time with this index.
    pub(super) fn note(&mut self, index: usize, value: f64) {
        match self.values.get_mut(index) {
            Some(peak) => *peak = peak.max(value),
            None => self.values.push(value),
        }
    }
}

impl Trace {
    /// The curve with this name.
    pub fn curve(&self, name: &str) -> Option<&Curve> {
        self.curves.iter().find(|curve| curve.name == name)
    }

    /// Its largest value.
    #[inline(never)] // A copy at each call would add to the page's first load.
    pub fn peak(&self, name: &str) -> Option<f64> {
        self.curve(name)?.values.iter().copied().reduce(f64::max).filter(|peak| peak.is_finite())
    }
}
