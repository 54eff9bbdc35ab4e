//! Integrators, one file each. Any of them takes any [`Dynamics`](crate::mechanics::Dynamics).

mod adaptive;
mod flow;
mod guard;
mod path;
mod reference;
mod rk4;
mod stepper;
mod switching;
mod variational;

pub use adaptive::Adaptive;
pub use flow::{CpuFlow, Flow, Pending, Segment};
pub use guard::{Bounds, MAX_CONDITION, Stop};
pub use path::{Integrator, Path, Stepping};
