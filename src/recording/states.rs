//! Samples with no path through them.

/// Positions, velocities and accelerations in no order, each as `[coordinate][sample]`.
#[derive(Clone, Debug, PartialEq)]
pub struct States {
    /// In the order of the recording's coordinates.
    pub q: Vec<Vec<f64>>,
    /// In the positions' units per unit of time.
    pub v: Vec<Vec<f64>>,
    /// Likewise.
    pub a: Vec<Vec<f64>>,
}
