//! Many experiments that differ in a few fields: definition → plan → reports → table and summary.

mod axis;
mod definition;
mod effort;
mod plan;
mod results;
mod summary;
mod table;

pub use definition::{MAX_POINTS, Random, Sweep};
pub use effort::Effort;
pub use plan::{Plan, Point, Shard, digest, point_run};
pub use results::{Results, Row, failed_report};
pub use summary::{Spread, score};
