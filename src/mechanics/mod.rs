//! Lagrangians, forces, their sum, and the quantities that they conserve or change.

mod differentiated;
mod dynamics;
mod force;
mod lagrangian;
mod ledger;
mod newtonian;
mod signal;
mod switches;
mod work;

pub use differentiated::{ClosedForm, Differentiated, square};
pub use dynamics::Dynamics;
pub use force::{Force, Input, Moment};
pub use lagrangian::{Lagrangian, Regularity, Slopes, State};
pub use ledger::{Ledger, Scale};
pub use newtonian::{Newtonian, Potential};
pub use signal::{Piece, Signal};

#[doc(hidden)]
pub use crate::compat::mechanics::in_mechanics::*;
