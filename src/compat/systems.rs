//! `systems`, when a data file was one of them.

use crate::error::Result;
pub use crate::experiment::SystemSpec;
use crate::experiment::{FILE_FORMS, Source};
use crate::mechanics::{ClosedForm, Differentiated, Lagrangian, State, square};
use crate::numeric::Dual;
pub use crate::recording::table::{DataFile, Role};
use crate::symmetry::Space;
use crate::systems::{Profile, System};

impl SystemSpec {
    /// The system itself. A file stands in as free motion.
    #[doc(hidden)]
    #[deprecated = "use `source`, `true_system` or `space`"]
    pub fn system(&self) -> &dyn System {
        match self.source() {
            Source::System(system) => system,
            Source::File(file) => file,
        }
    }
}

struct Free;

impl ClosedForm for Free {
    fn lagrangian<D: Dual>(&self, _q: &[D], v: &[D]) -> D {
        square(v) * 0.5
    }
}

impl System for DataFile {
    fn resolve(&mut self) -> Result<()> {
        self.check()
    }

    fn space(&self) -> Space {
        self.space.clone()
    }

    fn profile(&self) -> Profile {
        Profile {
            symmetries: self.space.admitted(),
            default_symmetry: Vec::new(),
            forms: FILE_FORMS.into(),
            t_end: 128.0,
            reference_dt: 0.01,
            sampled_time: 0.0,
            family: (1, 0.0),
        }
    }

    fn default_noise(&self) -> f64 {
        0.0
    }

    fn start(&self) -> State {
        State::from_flat(&vec![0.0; 2 * self.space.dof()])
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        Box::new(Differentiated::new(Free, self.space.dof()))
    }
}
