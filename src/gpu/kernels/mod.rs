//! The CubeCL kernels. A workgroup takes one sample or one trajectory, and its units are the network's hidden units.

pub mod adam;
mod backward;
mod drag;
pub mod draw;
mod dynamics;
mod elementary;
mod explicit;
mod forward;
mod jet;
pub mod rk4;
pub mod sample;
mod solve;
pub mod sums;
mod workspace;
