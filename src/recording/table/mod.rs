//! A user's file: bytes → [`Table`] → a role for each column ([`Layout`]) → [`Recording`](super::Recording).

mod angles;
mod bodies;
mod cell;
mod channels;
mod choices;
mod clocks;
mod columns;
mod container;
mod coupling;
mod delimited;
mod deviations;
mod dialect;
mod fractions;
mod guess;
mod header;
mod horizons;
mod layout;
mod long_form;
mod paired;
pub mod quantity;
mod rates;
mod read;
mod repeats;
mod runs;
mod sets;
mod side_by_side;
mod stacking;
mod stamps;
mod states;
mod text;
pub(crate) mod units;

pub use cell::seconds;
pub use choices::{DataFile, Ends, Role};
pub use columns::{Column, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Sheet, Table, check_size};
pub use layout::Layout;
pub use runs::least_rows;
