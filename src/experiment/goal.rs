//! The forms in which a fit chooses its own model.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::fit::Statement;
use crate::systems::Form;

/// What a fit is to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// A formula: the typed one, or else the best that is found.
    Law,
    /// The best of the networks' forms.
    Network,
    /// The better of the two.
    Auto,
}

/// `model.form`, as an experiment writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum FormName {
    /// See [`Form`].
    General,
    /// See [`Form`].
    Mechanical,
    /// See [`Form`].
    Quadratic,
    /// See [`Form`].
    Exact,
    /// See [`Goal`].
    Law,
    /// See [`Goal`].
    Network,
    /// See [`Goal`].
    Auto,
}

impl FormName {
    /// The goal's name, if there is one.
    pub fn of(form: Form, goal: Option<Goal>) -> Self {
        match (goal, form) {
            (Some(Goal::Law), _) => Self::Law,
            (Some(Goal::Network), _) => Self::Network,
            (Some(Goal::Auto), _) => Self::Auto,
            (None, Form::General) => Self::General,
            (None, Form::Mechanical) => Self::Mechanical,
            (None, Form::Quadratic) => Self::Quadratic,
            (None, Form::Exact) => Self::Exact,
        }
    }

    /// With a goal, the form is that of the first network that it may train.
    pub fn parts(self) -> (Form, Option<Goal>) {
        match self {
            Self::General => (Form::General, None),
            Self::Mechanical => (Form::Mechanical, None),
            Self::Quadratic => (Form::Quadratic, None),
            Self::Exact => (Form::Exact, None),
            Self::Law => (Form::Mechanical, Some(Goal::Law)),
            Self::Network => (Form::Mechanical, Some(Goal::Network)),
            Self::Auto => (Form::Mechanical, Some(Goal::Auto)),
        }
    }
}

/// `model.lagrangian`, `model.forces` and `model.guess`, as they were written.
type Typed = (Option<String>, Option<BTreeMap<String, String>>, Option<BTreeMap<String, f64>>);

/// What the `model` of an experiment asks for beyond a network's form. A typed formula needs no form.
pub(super) fn goal_and_formula(
    form: Option<FormName>,
    (lagrangian, forces, guess): Typed,
    from_file: bool,
) -> Result<(Option<Goal>, Option<Statement>)> {
    let lagrangian = lagrangian.filter(|text| !text.is_empty() || form != Some(FormName::Network));
    let (forces, guess) = (forces.unwrap_or_default(), guess.unwrap_or_default());
    let goal = form.map_or(lagrangian.is_some().then_some(Goal::Law), |name| name.parts().1);
    let (path, message) = match (goal, &lagrangian) {
        (None | Some(Goal::Network), Some(_)) => {
            ("model.form", "a network takes no formula; give law, or leave the formula out")
        }
        (Some(Goal::Network), None) if from_file && !forces.is_empty() => {
            return Ok((goal, Some(Statement { lagrangian: String::new(), forces, guess })));
        }
        (_, None) if !(forces.is_empty() && guess.is_empty()) => (
            "model.lagrangian",
            "forces and guesses belong to a formula; give its Lagrangian too, such as x'^2/2 - k*x^2/2, or fit a file with the form network",
        ),
        _ => return Ok((goal, lagrangian.map(|lagrangian| Statement { lagrangian, forces, guess }))),
    };
    Err(Error::field(path, message))
}
