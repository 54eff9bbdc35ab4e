//! True systems, one file each. `experiment/source.rs` has the list that an experiment chooses from.

mod chain;
pub mod formula;
mod kepler;
mod lorentz;
mod n_body;
mod schwarzschild;
mod system;
mod two_particle;

pub use chain::{Chain, Field};
pub use formula::Formula;
pub use kepler::Kepler;
pub use lorentz::LorentzOscillator;
pub use n_body::{Interaction, NBody};
pub use schwarzschild::Schwarzschild;
pub use system::{DEFAULT_DT, DEFAULT_NOISE, Form, Profile, System, check_state};
pub use two_particle::TwoParticle;

pub use crate::compat::systems::*;
