//! Where an experiment's motion comes from: a true system or a file.

use serde::Serialize;
use serde_json::Value;

use super::LearnedSystem;
use crate::error::{Error, Result};
use crate::json::parse_at;
use crate::recording::table::DataFile;
use crate::symmetry::Space;
use crate::systems::{Chain, Formula, Kepler, LorentzOscillator, NBody, Schwarzschild, System, TwoParticle};

/// The two kinds of source. Each has its own pipeline.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A known law, which is simulated.
    System(&'a dyn System),
    /// Measurements, which are fitted.
    File(&'a DataFile),
}

/// Whether this build has more than the first figure needs. If not, the linker drops what only the other systems use.
pub const IS_WHOLE: bool = !cfg!(all(feature = "starter", target_arch = "wasm32"));

const fn is_built(name: &str) -> bool {
    IS_WHOLE || matches!(name.as_bytes(), b"kepler")
}

macro_rules! sources {
    ($($name:literal => $kind:ident($source:ident)),* $(,)?) => {
        /// The `system` of an experiment: a name and its parameters.
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[cfg_attr(feature = "types", derive(ts_rs::TS))]
        #[serde(tag = "name")]
        pub enum SystemSpec {
            $(#[doc = concat!("`", $name, "`")] #[serde(rename = $name)] $source($source)),*
        }

        impl SystemSpec {
            /// Every name.
            pub const NAMES: &[&str] = &[$($name),*];

            /// Its name.
            pub fn name(&self) -> &'static str {
                match self { $(Self::$source(_) => $name),* }
            }

            /// Whether it is a true system or a file.
            pub fn source(&self) -> Source<'_> {
                match self {
                    $(Self::$source(source) if const { is_built($name) } => Source::$kind(source),)*
                    _ => unreachable!("only a source that is built is read"),
                }
            }

            fn source_mut(&mut self) -> SourceMut<'_> {
                match self {
                    $(Self::$source(source) if const { is_built($name) } => SourceMut::$kind(source),)*
                    _ => unreachable!("only a source that is built is read"),
                }
            }

            fn named(name: &str, parameters: Value) -> Option<Result<Self>> {
                match name {
                    $($name if const { is_built($name) } => Some(parse_at("system", parameters).map(Self::$source)),)*
                    _ => None,
                }
            }
        }
    };
}

sources! {
    "kepler" => System(Kepler),
    "schwarzschild" => System(Schwarzschild),
    "two_particle" => System(TwoParticle),
    "formula" => System(Formula),
    "data" => File(DataFile),
    "n_body" => System(NBody),
    "chain" => System(Chain),
    "lorentz_oscillator" => System(LorentzOscillator),
    "network" => System(LearnedSystem),
}

enum SourceMut<'a> {
    System(&'a mut dyn System),
    File(&'a mut DataFile),
}

impl SystemSpec {
    /// Reads and checks a source, and fills in its defaults.
    pub fn from_value(mut value: Value) -> Result<Self> {
        let name = value.as_object_mut().and_then(|fields| fields.shift_remove("name"));
        let mut spec = name.as_ref().and_then(|name| Self::named(name.as_str()?, value)).ok_or_else(|| {
            let found = name.map_or("missing".into(), |name| format!("{name} is no known system"));
            let names = Self::NAMES.join(", ");
            Error::field("system.name", format!(r#"{found}; give one of {names}, as in {{"name": "kepler"}}"#))
        })??;
        match spec.source_mut() {
            SourceMut::System(system) => system.resolve()?,
            SourceMut::File(file) => file.check()?,
        }
        Ok(spec)
    }

    /// The true system, for work that needs one.
    pub fn true_system(&self) -> Result<&dyn System> {
        match self.source() {
            Source::System(system) => Ok(system),
            Source::File(_) => Err(Error::field("system", "a file has no true Lagrangian; run the experiment whole")),
        }
    }

    /// The coordinates. Those of a file are known once it is read.
    pub fn space(&self) -> Space {
        match self.source() {
            Source::System(system) => system.space(),
            Source::File(file) => file.space.clone(),
        }
    }

    /// The same system with another number of bodies or sites, for a rollout.
    pub fn resized(&self, size: usize) -> Result<Self> {
        let mut resized = self.clone();
        match resized.source_mut() {
            SourceMut::System(system) => system.resize(size)?,
            SourceMut::File(_) => {
                return Err(Error::field("rollout.size", "a file has its own number of bodies; leave this out"));
            }
        }
        Ok(resized)
    }
}
