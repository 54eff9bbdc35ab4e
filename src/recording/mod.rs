//! What was measured, and what each measurement says of the state. Arrays and tables are two ways to get a recording.

mod channel;
mod ephemeris;
mod mend;
mod observation;
mod projection;
mod runs;
mod series;
mod states;
pub mod table;

pub use channel::{Channel, ChannelRole};
pub use ephemeris::Ephemeris;
pub use observation::Observation;
pub use projection::{Projected, Projection};
pub(crate) use runs::Trimmed;
pub(crate) use runs::places;
pub use runs::{MAX_COORDINATES, Recording};
pub use series::{Series, unwrap};
pub use states::States;
