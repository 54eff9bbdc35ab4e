//! Refuses an experiment whose fields do not go together.

use super::{BackendChoice, Experiment, Goal, RolloutSettings};
use crate::error::{Error, Result};
use crate::integrate::Integrator;
use crate::mechanics::Slopes;
use crate::numeric::{Precision, largest};
use crate::systems::formula::MAX_COORDINATES;
use crate::systems::{Form, check_state};
use crate::train::{MAX_FAST_WEIGHTS, Method};

const MAX_TRAINED_DOF: usize = 256;

/// Refuses settings that mean nothing for a file.
pub(super) fn check_for_file(experiment: &Experiment) -> Result<()> {
    let rollout = &experiment.rollout;
    let start = "a prediction starts where the training rows end; leave this out";
    for (path, wrong, message) in [
        ("rollout.q", rollout.q.is_some(), start),
        ("rollout.v", rollout.v.is_some(), start),
        ("rollout.size", rollout.size.is_some(), "a file has its own number of bodies; leave this out"),
        (
            "rollout.dt",
            !(1e-4..=1.0).contains(&rollout.dt),
            "for a file it is a share of the motion's time scale; give a value from 0.0001 to 1",
        ),
        (
            "model.form",
            experiment.data_file().is_some_and(|file| file.view.is_some())
                && !matches!(experiment.model.goal, Some(Goal::Law | Goal::Auto)),
            "a projection does not show the states that a network learns from; give law, or leave system.view out",
        ),
        ("training.starts", experiment.training.starts > 1, "a file's runs are its starts; leave this out"),
        (
            "rollout.backend",
            rollout.backend == Some(BackendChoice::WebGpu),
            "a file is predicted on the CPU; leave this out",
        ),
    ] {
        if wrong {
            return Err(Error::field(path, message));
        }
    }
    Ok(())
}

pub(super) fn check_start(experiment: &Experiment) -> Result<()> {
    let (spec, start) = (experiment.rollout_system()?, experiment.rollout_start()?);
    check_state("rollout", spec.true_system()?, &start)?;
    let mut slopes = Slopes::new(start.q.len());
    spec.true_system()?.lagrangian().slopes(&start.q, &start.v, &mut slopes);
    if (slopes.value + largest(&slopes.force) + largest(&slopes.momentum)).is_finite() {
        return Ok(());
    }
    Err(Error::field(
        "rollout",
        "the true Lagrangian is not a finite number at this start; change rollout.q or rollout.v",
    ))
}

/// Refuses a true system that no formula can be sought for.
pub(super) fn check_law(experiment: &Experiment) -> Result<()> {
    match experiment.model.formula.as_ref().map_or(experiment.model.goal, |_| Some(Goal::Law)) {
        Some(Goal::Law) if experiment.system.space().dof() > MAX_COORDINATES => Err(Error::field(
            "model.form",
            format!("a formula has at most {MAX_COORDINATES} coordinates; choose network, or a smaller system"),
        )),
        Some(Goal::Law) if experiment.rollout.size.is_some() => {
            Err(Error::field("rollout.size", "a formula has its own number of coordinates; leave this out"))
        }
        _ => Ok(()),
    }
}

fn check_model(experiment: &Experiment) -> Result<()> {
    let may_need_none = experiment.model.form == Form::Exact
        || experiment.seeks_formula()
        || experiment.model.goal == Some(Goal::Auto) && experiment.data_file().is_some()
        || experiment.model.goal.is_some() && !experiment.trainings().is_empty();
    if may_need_none { Ok(()) } else { check_network(experiment) }
}

fn check_network(experiment: &Experiment) -> Result<()> {
    let architecture = experiment.design().outline(&experiment.system.space())?;
    let shared = architecture.terms.iter().all(|term| term.sites != crate::model::Sites::Whole);
    if experiment.rollout.size.is_some() && !shared {
        return Err(Error::field("rollout.size", "one dense network fits one size; add the permutation symmetry"));
    }
    if experiment.rollout.size.is_some() && architecture.drag_range().len() > 1 {
        return Err(Error::field(
            "model.drag",
            "each body has its own drag, so their number is fixed; drop it or rollout.size",
        ));
    }
    let weights = architecture.weight_count();
    if experiment.training.method == Method::Fast && weights > MAX_FAST_WEIGHTS {
        let message = format!("the model has {weights} weights and the fast method takes {MAX_FAST_WEIGHTS}");
        return Err(Error::field(
            "model.width",
            format!("{message}; lower the width, or set training.method to paper"),
        ));
    }
    Ok(())
}

pub(super) fn check_backend(experiment: &Experiment) -> Result<()> {
    let RolloutSettings { integrator, precision, .. } = experiment.rollout;
    let job = match (experiment.model.form, integrator, precision) {
        (Form::Exact, ..) => "a true system",
        (_, Integrator::Variational, _) => "the variational integrator",
        (.., Precision::F64) => "f64",
        _ => return Ok(()),
    };
    if experiment.rollout_backend() != BackendChoice::WebGpu {
        return Ok(());
    }
    let message = format!("WebGPU integrates networks by RK4 in f32, and cannot do {job}");
    Err(Error::field("backend", format!("{message}; set backend to auto, or rollout.backend to cpu")))
}

impl Experiment {
    /// Refuses a model that is too large, or that its symmetry leaves nothing to learn.
    pub fn check_model(&self) -> Result<()> {
        check_model(self)
    }

    /// Refuses a system that is too large to train on, though a trained model could run it.
    pub fn check_trainable(&self) -> Result<()> {
        let dof = self.system.space().dof();
        if dof <= MAX_TRAINED_DOF || self.model.form == Form::Exact {
            return Ok(());
        }
        let message = format!("training takes at most {MAX_TRAINED_DOF} coordinates, and there are {dof}");
        Err(Error::field("system", format!("{message}; train on fewer, and set rollout.size to run more")))
    }
}
