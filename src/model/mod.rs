//! A Lagrangian made of networks, and its files.

mod architecture;
mod design;
mod evaluator;
mod file;
mod learned;
mod neighbourhood;
mod published;
mod statistics;
mod term;

pub use architecture::{Architecture, Inertia, MAX_DENSE_DOF, MAX_INPUTS, MAX_WIDTH, Site, Sites, Term};
pub use design::Design;
pub use evaluator::{Evaluator, Sink};
pub use learned::{Model, Precision};
pub use neighbourhood::Neighbourhood;
pub use published::read_published;
pub use statistics::Coverage;
