//! A rough forecast of a point's time. The page scales it by what finished points took on the visitor's device.

use serde::Serialize;

use crate::error::Result;
use crate::experiment::Experiment;
use crate::integrate::Integrator;
use crate::systems::Form;
use crate::train::Method;

/// Seconds on one nominal core.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Effort {
    /// Of training, which points may share.
    pub training: f64,
    /// Of sampling, scoring and integrating, which each point does for itself.
    pub rollout: f64,
}

impl Effort {
    /// From the counts of steps, samples, coordinates and weights.
    pub fn of(experiment: &Experiment) -> Result<Self> {
        let (system, rollout) = (experiment.rollout_system()?, &experiment.rollout);
        let (space, steps) = (experiment.system.system().space(), rollout.steps() as f64);
        let dof = system.system().space().dof() as f64;
        let true_steps = steps * (rollout.dt / system.system().profile().reference_dt).ceil().max(1.0);
        let truth = 0.004 + 1e-7 * dof * dof * (true_steps + 2.0 * steps);
        if experiment.model.form == Form::Exact {
            return Ok(Self { training: 0.0, rollout: 2.0 * truth });
        }
        let architecture = experiment.design().outline(&space)?;
        let weights = architecture.weight_count() as f64;
        let sites = architecture.terms.iter().map(|term| term.sites_on(&space).len()).max().unwrap_or(1) as f64;
        // One sample's pass through the network, with a tangent for each coordinate of a site.
        let pass = 1e-9 * (weights + 600.0) * sites * (1.0 + (space.dof() as f64).min(8.0)) / 8.0;
        let samples = experiment.training.samples.map_or(f64::INFINITY, f64::from);
        let step = match experiment.training.method {
            Method::Paper => 300.0 * pass,
            Method::Fast => 6.0 * samples.min(4096.0) * pass + 1e-10 * weights * weights * (1000.0 + weights / 3.0),
        };
        let passes = if rollout.integrator == Integrator::Rk4 { 30.0 } else { 90.0 };
        Ok(Self {
            training: f64::from(experiment.training.steps) * step,
            rollout: truth + (1e5 + passes * steps) * pass,
        })
    }
}
