//! Many experiments that differ in a few fields: definition → plan → reports → table and summary.

mod axis;
mod brief;
mod definition;
mod effort;
mod plan;
mod point;
mod results;
mod table;

pub use super::study::{Spread, score};
pub use definition::{MAX_POINTS, Random, Sweep};
pub use effort::Effort;
pub use plan::{Plan, Point, Shard, digest};
pub use point::PointRun;
pub use results::{Results, Row};
pub use table::Tables;
