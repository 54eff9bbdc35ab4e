//! A trained network as a system of its own, which can be started anywhere, simulated and swept.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, check_range};
use crate::mechanics::{Dynamics, Lagrangian, State};
use crate::model::Model;
use crate::numeric::Precision;
use crate::symmetry::Space;
use crate::systems::{Form, Formula, Profile, System, check_state};

/// The system `network`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(deny_unknown_fields, expecting = "an object")]
pub struct LearnedSystem {
    /// The start's position.
    q: Vec<f64>,
    /// The start's velocity.
    v: Vec<f64>,
    /// About one radian of its period.
    time_scale: f64,
    /// A model file, in Base64.
    model: String,
    /// A formula whose forces and inputs act on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "types", ts(optional))]
    driven_as: Option<Box<Formula>>,
    #[serde(skip)]
    loaded: Option<Box<Model>>,
}

impl LearnedSystem {
    pub(super) fn new(model: &Model, beside: Option<&Formula>, State { q, v }: State, time_scale: f64) -> Result<Self> {
        Ok(Self {
            q,
            v,
            time_scale,
            model: STANDARD.encode(model.to_bytes(Value::Null)?),
            driven_as: beside.filter(|own| !own.forces.is_empty()).map(|own| own.clone().into()),
            loaded: Some(model.clone().into()),
        })
    }
}

impl System for LearnedSystem {
    fn resolve(&mut self) -> Result<()> {
        let damaged = |cause: String| Error::field("system.model", format!("{cause}; copy the whole system again"));
        let bytes = STANDARD.decode(&self.model).map_err(|_| damaged("it is not a model file in Base64".into()))?;
        self.loaded = Some(Model::from_bytes(&bytes).map_err(|error| damaged(error.to_string()))?.0.into());
        let dof = self.space().dof();
        if self.driven_as.as_mut().is_some_and(|own| own.resolve().is_err() || own.coordinates.len() != dof) {
            return Err(Error::field(
                "system.driven_as",
                "it is no formula in the network's coordinates; copy the whole system again",
            ));
        }
        check_range("system.time_scale", self.time_scale, 1e-9, 1e12)?;
        check_state("system", self, &self.start())
    }

    fn space(&self) -> Space {
        self.loaded.as_ref().map_or(Space::plain(["q"]), |model| model.architecture.space.clone())
    }

    fn profile(&self) -> Profile {
        Profile {
            symmetries: self.space().admitted(),
            default_symmetry: self.loaded.iter().flat_map(|model| model.architecture.symmetry.clone()).collect(),
            forms: vec![Form::Exact, Form::General, Form::Mechanical, Form::Quadratic],
            t_end: 32.0 * self.time_scale,
            reference_dt: self.default_dt(),
            sampled_time: 64.0 * self.time_scale,
            family: (1, 0.1),
        }
    }

    fn start(&self) -> State {
        State { q: self.q.clone(), v: self.v.clone() }
    }

    fn lagrangian(&self) -> Box<dyn Lagrangian> {
        self.dynamics().into_lagrangian()
    }

    fn dynamics(&self) -> Dynamics {
        let own = self.loaded.as_ref().expect("a system is resolved before it is used").dynamics(Precision::F64);
        if let Some(formula) = &self.driven_as { formula.dynamics_on(own.into_lagrangian()) } else { own }
    }

    fn unlearned_forces(&self, drag: bool) -> Option<String> {
        self.driven_as.as_ref()?.unlearned_forces(drag)
    }

    fn default_dt(&self) -> f64 {
        0.02 * self.time_scale
    }
}
