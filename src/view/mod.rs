//! What the page shows of results, as data: names, verdicts, charts and tables. Nothing here knows of JavaScript.

pub mod answer;
pub mod chart;
pub mod claims;
pub mod fields;
pub mod file;
pub mod sweep;
pub(crate) mod words;
