//! Training: its samples, one file for each method, and what a backend does for them.

mod backend;
mod cpu_adam;
mod crewed;
mod device;
mod fast;
mod history;
mod objective;
mod paper;
mod samples;
mod trainer;

pub use backend::{Backend, BackendName, Cpu};
pub use crewed::Crewed;
pub use device::{AdamDevice, AdamJob, FlowJob, Objective, ObjectiveJob, Order, Sums};
pub use fast::MAX_FAST_WEIGHTS;
pub use history::LossHistory;
pub use objective::CpuObjective;
pub use paper::{AdamState, BATCH, BETAS, EPSILON, MAX_GRADIENT, Schedule};
pub use pollster::block_on;
pub use samples::{Draw, JITTER_BLOCK, Samples};
pub use trainer::{Method, Trainer, TrainingState};
