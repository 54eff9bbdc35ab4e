//! What was measured, and what each measurement says of the state. Arrays and tables are two ways to get a recording.

mod channel;
mod ephemeris;
mod observation;
mod runs;
mod series;
pub mod table;

pub use channel::{Channel, ChannelRole};
pub use ephemeris::Ephemeris;
pub use observation::Observation;
pub use runs::{MAX_COORDINATES, Recording};
pub use series::{Series, unwrap};
