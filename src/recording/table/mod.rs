//! A user's file: bytes → [`Table`] → a role for each column ([`Layout`]) → [`Recording`](super::Recording).

mod angles;
mod bodies;
mod cell;
mod channels;
mod choices;
mod columns;
mod delimited;
mod deviations;
mod dialect;
mod guess;
mod header;
mod horizons;
mod long_form;
pub mod quantity;
mod rates;
mod read;
mod runs;
mod side_by_side;
mod text;

pub use choices::{DataFile, Role};
pub use columns::{Column, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Table, check_size};
pub use guess::Layout;
pub use runs::least_rows;
