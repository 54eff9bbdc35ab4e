//! What a Lagrangian is, and the quantities that it conserves.

mod differentiated;
mod lagrangian;
mod ledger;
mod newtonian;

pub use differentiated::{Differentiated, Dual, Expression, square};
pub use lagrangian::{Lagrangian, Regularity, Slopes, State};
pub use ledger::{Ledger, Scale};
pub use newtonian::{Newtonian, Potential};
