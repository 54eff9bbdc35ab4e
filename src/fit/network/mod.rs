//! From a recording to a network: its kind, its symmetries and its forces, finished by the fit of paths.

mod contest;
mod deepening;
mod design;
mod forces;
mod learning;
mod lessons;
mod part;
mod placing;
mod trial;
mod typed;

pub use design::{Kind, Settings};
pub use learning::{Winner, learn};
pub use lessons::Lessons;
pub use part::{Learned, Part};
pub use typed::with_found;
