//! True systems, one file each, and the list that an experiment chooses from.

mod chain;
mod data_file;
pub mod formula;
mod kepler;
mod lorentz;
mod n_body;
mod schwarzschild;
mod system;
mod two_particle;

use serde::Serialize;
use serde_json::Value;

pub use chain::{Chain, Field};
pub use data_file::{DataFile, Role};
pub use formula::Formula;
pub use kepler::Kepler;
pub use lorentz::LorentzOscillator;
pub use n_body::{Interaction, NBody};
pub use schwarzschild::Schwarzschild;
pub use system::{DEFAULT_DT, DEFAULT_NOISE, Form, Profile, System, check_state};
pub use two_particle::TwoParticle;

use crate::error::{Error, Result};
use crate::json::parse_at;

macro_rules! systems {
    ($($name:literal => $system:ident),* $(,)?) => {
        /// The `system` of an experiment: a name and its parameters.
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[cfg_attr(feature = "types", derive(ts_rs::TS))]
        #[serde(tag = "name")]
        pub enum SystemSpec {
            $(#[doc = concat!("`", $name, "`")] #[serde(rename = $name)] $system($system)),*
        }

        impl SystemSpec {
            /// Every system's name.
            pub const NAMES: &[&str] = &[$($name),*];

            /// This system's name.
            pub fn name(&self) -> &'static str {
                match self { $(Self::$system(_) => $name),* }
            }

            /// The system itself.
            pub fn system(&self) -> &dyn System {
                match self { $(Self::$system(system) => system),* }
            }

            fn system_mut(&mut self) -> &mut dyn System {
                match self { $(Self::$system(system) => system),* }
            }

            fn named(name: &str, parameters: Value) -> Option<Result<Self>> {
                match name {
                    $($name => Some(parse_at("system", parameters).map(Self::$system)),)*
                    _ => None,
                }
            }
        }
    };
}

systems! {
    "kepler" => Kepler,
    "schwarzschild" => Schwarzschild,
    "two_particle" => TwoParticle,
    "formula" => Formula,
    "data" => DataFile,
    "n_body" => NBody,
    "chain" => Chain,
    "lorentz_oscillator" => LorentzOscillator,
}

impl SystemSpec {
    /// Reads and checks a system, and fills in its defaults.
    pub fn from_value(mut value: Value) -> Result<Self> {
        let name = value.as_object_mut().and_then(|fields| fields.shift_remove("name"));
        let mut spec = name.as_ref().and_then(|name| Self::named(name.as_str()?, value)).ok_or_else(|| {
            let found = name.map_or("missing".into(), |name| format!("{name} is no known system"));
            let names = Self::NAMES.join(", ");
            Error::field("system.name", format!(r#"{found}; give one of {names}, as in {{"name": "kepler"}}"#))
        })??;
        spec.system_mut().resolve()?;
        Ok(spec)
    }

    /// The same system with another number of bodies or sites, for a rollout.
    pub fn resized(&self, size: usize) -> Result<Self> {
        let mut resized = self.clone();
        resized.system_mut().resize(size)?;
        Ok(resized)
    }
}
