//! A potential that is shared among pairs or bonds. Its mass matrix is diagonal, so nothing is solved, and a state may
//! be far larger than a workgroup's memory. So these kernels pass their results on in buffers.

pub mod forces;
pub mod slopes;
pub mod stages;
