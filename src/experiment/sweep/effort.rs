//! A rough forecast of a run's time. The page and the command scale it by the pace that they measure.

use serde::Serialize;

use crate::error::Result;
use crate::experiment::{Experiment, Goal, Source, SystemSpec};
use crate::fit::Measurements;
use crate::integrate::Integrator;
use crate::model::{Architecture, Model};
use crate::numeric::random::Purpose;
use crate::symmetry::Space;
use crate::systems::Form;
use crate::train::Method;

/// Seconds on one nominal core, in a browser.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Effort {
    /// Of making the samples and training, which points may share.
    pub training: f64,
    /// Of scoring and integrating, which each point does for itself.
    pub rollout: f64,
}

impl Effort {
    /// From the counts of steps, samples, coordinates and weights. An experiment on a file is given with its table.
    pub fn of(experiment: &Experiment) -> Result<Self> {
        if experiment.model.form == Form::Exact {
            return Ok(Self { training: 0.0, rollout: rollout(experiment, None)? });
        }
        if let Some(first) = experiment
            .model
            .goal
            .filter(|_| !experiment.seeks_formula())
            .and_then(|_| experiment.trainings().into_iter().next())
        {
            return Self::of(&first);
        }
        if matches!(experiment.model.goal, Some(Goal::Law | Goal::Auto)) {
            let search = if experiment.model.formula.is_some() { 0.1 } else { 1.0 };
            let rollout = if experiment.data_file().is_some() { 0.1 } else { rollout(experiment, None)? };
            return Ok(Self { training: search * experiment.system.space().dof() as f64, rollout });
        }
        let architecture = experiment.design().outline(&experiment.system.space())?;
        let steps = f64::from(experiment.training.steps) * training_step(experiment, &architecture);
        Ok(Self { training: sampling(experiment) + steps, rollout: rollout(experiment, Some(&architecture))? })
    }

    /// Of a run that is given its model, and so does not train.
    pub fn with_model(experiment: &Experiment, model: &Model) -> Result<Self> {
        Ok(Self { training: 0.0, rollout: rollout(experiment, Some(&model.architecture))? })
    }
}

/// What a model's networks cost on some coordinates.
struct Networks {
    /// Of the term that has the most.
    sites: f64,
    /// How many passes of one small network a sample is worth: what the fast method divides its batch by.
    passes: f64,
    /// Seconds for one sample's gradient, in a batch.
    gradient: f64,
    /// Seconds for one state's acceleration, alone.
    acceleration: f64,
}

impl Networks {
    fn on(space: &Space, architecture: &Architecture) -> Self {
        let mut all = Self { sites: 1.0, passes: 0.0, gradient: 0.0, acceleration: 0.0 };
        for term in &architecture.terms {
            let (sites, dof) = (term.sites_on(space).len() as f64, term.layer.dof as f64);
            // A potential needs no mass matrix.
            let (passes, per_weight, overhead) = match term.layer.is_potential() {
                true => (0.5, 0.7e-9, 0.4e-6),
                false => ((dof / 4.0).max(1.0), 1e-9 * (1.0 + dof / 16.0), 2.5e-6),
            };
            let gradient = sites * per_weight * (term.shape().weight_count() as f64 + 600.0);
            all.sites = all.sites.max(sites);
            all.passes += sites * passes;
            all.gradient += gradient;
            all.acceleration += 0.8 * gradient + overhead;
        }
        all
    }
}

/// One RK4 step of the true system.
fn true_step(system: &SystemSpec) -> f64 {
    let dof = system.space().dof() as f64;
    match system {
        SystemSpec::Chain(_) => 1e-7 * dof,
        SystemSpec::NBody(_) => 1e-7 * dof + 5e-9 * dof * dof,
        SystemSpec::Formula(_) => 1e-6 + 3e-7 * dof * dof,
        _ => 1e-7 * dof * dof,
    }
}

/// One table of exact samples.
fn sampling(experiment: &Experiment) -> f64 {
    let Source::System(system) = experiment.system.source() else { return 0.05 };
    let family = experiment.family(Purpose::Starts);
    0.05 + f64::from(family.starts) * family.steps(&system.profile()) * true_step(&experiment.system)
}

fn training_step(experiment: &Experiment, architecture: &Architecture) -> f64 {
    let Networks { passes, gradient, .. } = Networks::on(&architecture.space, architecture);
    if experiment.training.method == Method::Paper {
        return 128.0 * gradient;
    }
    let in_file = experiment.measurements.as_ref().map_or(f64::INFINITY, |data| data.motion.training.len() as f64);
    let samples = experiment.training.samples.map_or(in_file, |most| in_file.min(most.into()));
    let (weights, dof) = (architecture.weight_count() as f64, architecture.space.dof() as f64);
    // A batch's gradient, then the rows of the Jacobian, their products and a factorisation.
    let batch = samples.min(16_384.0 / passes.max(1.0)).max(64.0);
    let rows = (2.0 * weights).max(1536.0).min(samples * dof).max(16.0 * dof);
    (batch + 0.5 * rows) * gradient + 7e-11 * weights * weights * (rows + weights)
}

/// Of a model with this architecture, or of the true Lagrangian.
fn rollout(experiment: &Experiment, architecture: Option<&Architecture>) -> Result<f64> {
    let (system, settings) = (experiment.rollout_system()?, &experiment.rollout);
    let evaluations = if settings.integrator == Integrator::Rk4 { 4.0 } else { 12.0 };
    let Source::System(truth) = system.source() else {
        // Until the file is read, the length of a rollout stands in for that of its prediction.
        let steps = |data: &Measurements| data.forecast_steps(experiment.forecast_stepping(data).dt);
        let steps = experiment.measurements.as_deref().map_or(settings.steps() as f64, steps);
        let acceleration = architecture.map_or(0.0, |model| Networks::on(&system.space(), model).acceleration);
        return Ok((steps * evaluations + 10_000.0) * acceleration);
    };
    let (steps, true_step) = (settings.steps() as f64, true_step(&system));
    let substeps = (settings.dt / truth.profile().reference_dt).ceil();
    let Some(architecture) = architecture else {
        return Ok(0.002 + steps * (substeps.max(4.0) + 1.0 + evaluations / 2.0) * true_step);
    };
    let acceleration = Networks::on(&system.space(), architecture).acceleration;
    let Networks { sites, gradient, .. } = Networks::on(&experiment.system.space(), architecture);
    let unseen = if experiment.training.starts > 1 { sampling(experiment) } else { 0.0 };
    let scoring = 81_920.0 / (sites / 32.0).ceil().min(64.0) * gradient / 3.0;
    // The path, its twin and its charges, beside the truth.
    Ok(unseen + scoring + steps * ((2.0 * evaluations + 1.0) * acceleration + (substeps + 1.0) * true_step))
}
