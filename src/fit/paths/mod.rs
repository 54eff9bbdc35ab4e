//! Multiple shooting: the constants of a law, and a free start for each stretch of the rows, by Levenberg–Marquardt.

mod accelerations;
mod covariance;
mod ending;
mod equations;
mod flow;
mod ladder;
mod noise;
mod normal;
mod rows;
mod solver;
mod stretches;

pub use accelerations::Accelerations;
pub use covariance::Covariance;
pub use ending::Ending;
pub use equations::{Equations, Sides, Wanted};
pub use ladder::{FEW_PERIODS, Level, Rung, climb, longer};
pub use noise::Quality;
pub use normal::Quadratic;
pub use rows::{Rows, RunRows};
pub use solver::{Evidence, Guess, Problem, moved};
pub use stretches::Stretches;

#[cfg(test)]
mod tests;
