//! A sweep's results as charts and a table, and the supplement's answer from one.

mod answer;
mod chart;
mod curves;
mod dimension;
mod explorer;
mod findings;
mod heat;
mod parallel;
mod run;
mod scale;
mod table;

pub use answer::Answer;
pub(crate) use dimension::Dimension;
pub use explorer::{Explorer, Look, Shown};
