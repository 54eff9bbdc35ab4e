//! The jobs that a backend is given, and the devices that it makes for them.

use std::rc::Rc;

use super::{AdamState, Draw, Samples, Schedule};
use crate::integrate::{Pending, Stepping};
use crate::mechanics::State;
use crate::model::{Architecture, Model};

/// Training by the paper's method.
pub struct AdamJob<'a> {
    /// The model.
    pub architecture: &'a Architecture,
    /// Step `s` trains on `samples.draw(Purpose::Training, s, BATCH)`.
    pub samples: &'a Rc<Samples>,
    /// The learning rates, and the number of steps.
    pub schedule: Schedule,
    /// Where to start.
    pub state: &'a AdamState,
}

/// Takes Adam steps.
pub trait AdamDevice {
    /// Takes `steps` steps from `state`, as the job or the last call left it, and gives each one's loss.
    /// A GPU may take another number, within the schedule, to pace its read-backs.
    /// `state` is updated if the call succeeds and untouched if it fails, so it is always a checkpoint.
    fn advance<'a>(&'a mut self, state: &'a mut AdamState, steps: u32) -> Pending<'a, Vec<f32>>;
}

/// Training by the fast method.
pub struct ObjectiveJob<'a> {
    /// The model.
    pub architecture: &'a Architecture,
    /// Its data.
    pub samples: &'a Rc<Samples>,
}

/// How much of [`Sums`] is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// The two losses.
    Loss,
    /// And the gradient.
    Gradient,
    /// And the Gauss–Newton matrix.
    Curvature,
}

/// Means over a draw's samples and their components. A sample's residual is r = predicted − measured acceleration, its
/// Jacobian by the weights J, and its weight ω = 1/(1 + |r|²/c²) for the robust scale c.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sums {
    /// Of |r|².
    pub mse: f64,
    /// Of Cauchy's c² log(1 + |r|²/c²), which is |r|² for an infinite c.
    pub loss: f64,
    /// Of 2ω Jᵀr: the gradient of `loss`.
    pub gradient: Vec<f64>,
    /// Of 2ω JᵀJ, row-major. Only the lower triangle is read.
    pub curvature: Vec<f64>,
}

/// The loss as a function of the weights.
pub trait Objective {
    /// The sums at `weights` over `draw`. `robust` is c², and may be infinite.
    fn evaluate<'a>(&'a mut self, weights: &'a [f32], draw: Draw, robust: f32, order: Order) -> Pending<'a, Sums>;

    /// The sums over each of several draws. A GPU reads them all back at once.
    fn evaluate_all<'a>(
        &'a mut self,
        weights: &'a [f32],
        draws: &'a [(Draw, Order)],
        robust: f32,
    ) -> Pending<'a, Vec<Sums>> {
        Box::pin(async move {
            let mut all = Vec::with_capacity(draws.len());
            for &(draw, order) in draws {
                all.push(self.evaluate(weights, draw, robust, order).await?);
            }
            Ok(all)
        })
    }

    /// Tells what will be asked after the next call, if that call's weights are kept. A GPU reads both back at once.
    fn expect(&mut self, _draws: &[(Draw, Order)], _robust: f32) {}
}

/// Integration of a model.
pub struct FlowJob<'a> {
    /// The model.
    pub model: &'a Model,
    /// Where its paths begin.
    pub starts: &'a [State],
    /// How they advance.
    pub stepping: Stepping,
    /// How many steps each will take in all.
    pub steps: u64,
}
