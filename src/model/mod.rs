//! A Lagrangian made of networks, its drag, and its file.

mod architecture;
mod batch;
mod design;
mod drag;
mod evaluator;
mod file;
mod learned;
mod neighbourhood;
mod sink;
mod statistics;
mod term;

pub use architecture::{Architecture, Inertia, MAX_DENSE_DOF, MAX_INPUTS, MAX_WIDTH, Site, Sites, Term};
pub use batch::Batch;
pub use design::Design;
pub use evaluator::LagrangianEvaluator;
pub use file::{FORCED_VERSION, LAW_VERSION, damaged, header_alone, read_header};
pub use learned::Model;
pub use neighbourhood::Neighbourhood;
pub use sink::Sink;
pub use statistics::Coverage;

#[doc(hidden)]
pub use crate::compat::mechanics::in_model::*;
pub use crate::compat::model::*;
