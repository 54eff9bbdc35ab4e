//! Symmetries: the invariants that a network sees, and the generators whose charges it then conserves.

mod generator;
mod invariants;
mod layer;
mod space;
mod tape;

pub use generator::{ChargeKind, Generator};
pub use invariants::{Invariants, Quantity};
pub use layer::{Input, Layer, Node};
pub use space::{Ring, Space, Symmetry};
pub use tape::{Jet, Tape};
