//! A dense network `inputs → width → width → 1` with softplus, and its derivatives in closed form.

mod backward;
mod dense;
mod expansion;
mod forward;
mod kernels;
mod shape;
mod softplus;

pub use backward::Backward;
pub use expansion::Expansion;
pub use forward::Forward;
pub use shape::Shape;
