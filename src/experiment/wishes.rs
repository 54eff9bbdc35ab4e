//! What an experiment's goal lets a fit try.

use super::{Experiment, Goal, TrainingSettings};
use crate::fit::Wishes;
use crate::fit::network::Settings;
use crate::systems::Form;
use crate::systems::formula::MAX_COORDINATES;

impl Experiment {
    /// The form `auto` seeks none where there are too many coordinates for one.
    pub(super) fn seeks_formula(&self) -> bool {
        match self.model.goal {
            Some(Goal::Auto) => self.system.space().dof() <= MAX_COORDINATES && self.rollout.size.is_none(),
            goal => goal == Some(Goal::Law),
        }
    }

    /// A typed Lagrangian leaves no room for one, and nor does a projection.
    pub(super) fn seeks_network(&self) -> bool {
        self.model.goal != Some(Goal::Law)
            && self.data_file().is_none_or(|file| file.view.is_none())
            && self.model.formula.as_ref().is_none_or(|own| own.lagrangian.is_empty())
    }

    pub(super) fn network_settings(&self) -> Settings {
        let (model, TrainingSettings { seed, samples, noise, .. }) = (&self.model, self.training.clone());
        Settings { symmetry: model.symmetry.clone(), width: model.width, seed, samples, noise }
    }

    /// The trainings that it may try on a true system, the simplest first. Unless it is given symmetries, each has the
    /// system's own.
    pub(super) fn trainings(&self) -> Vec<Self> {
        let Some(profile) = self.system.true_system().ok().filter(|_| self.seeks_network()).map(|own| own.profile())
        else {
            return Vec::new();
        };
        let of = |form: Form| {
            let mut own = self.clone();
            (own.model.form, own.model.goal) = (form, None);
            // This form has many networks.
            own.model.width = own.model.width.div_ceil(if form == Form::Quadratic { 2 } else { 1 });
            own.model.symmetry.extend(profile.default_symmetry.iter().filter(|_| self.model.symmetry.is_empty()));
            (profile.forms.contains(&form) && own.check_model().is_ok()).then_some(own)
        };
        [Form::Mechanical, Form::Quadratic, Form::General].into_iter().filter_map(of).collect()
    }

    pub(super) fn wishes(&self) -> Wishes {
        let network = self.seeks_network().then(|| self.network_settings());
        Wishes { wants_formula: self.seeks_formula(), network, typed: self.model.formula.clone() }
    }
}
