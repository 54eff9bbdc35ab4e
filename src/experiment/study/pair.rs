//! One experiment with its symmetry and without.

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::experiment::{Experiment, SystemSpec};
use crate::fit::symmetries::Symmetries;
use crate::symmetry::Symmetry;
use crate::systems::formula::Verdict;
use crate::systems::{Form, Formula};

/// The experiment without a symmetry, and with one: its own, or else its system's. Where a formula has only symmetries
/// that cannot be named, the best network finds them.
pub fn without_and_with(experiment: &Experiment) -> Result<[Experiment; 2]> {
    let with_model = |model: Value| {
        let mut written = json!(experiment);
        written["model"] = model;
        Experiment::from_value(written)
    };
    let with_symmetry = |symmetry: Value| {
        let mut model = json!(experiment.model);
        model["symmetry"] = symmetry;
        with_model(model)
    };
    let formula = if let SystemSpec::Formula(formula) = &experiment.system { Some(formula) } else { None };
    let (own, mut usual) = (&experiment.model, experiment.system.true_system()?.profile().default_symmetry);
    let holds = |&(name, verdict): &(Symmetry, Verdict)| verdict == Verdict::Holds && name != Symmetry::Reflection;
    usual.extend(formula.iter().flat_map(|formula| formula.verdicts()).filter(holds).map(|own| own.0));
    if own.form == Form::Exact {
        return Err(Error::field("model.form", "the true Lagrangian is not learned; choose a network's form"));
    }
    if own.goal.is_some() {
        let form = formula.map(Formula::simplest_form);
        return Ok([with_model(json!({"symmetry": [], "form": form, "drag": own.drag}))?, experiment.clone()]);
    }
    let has_other = || formula.and_then(Symmetries::of_formula).is_some_and(|all| !all.found.is_empty());
    let with = match () {
        () if !own.symmetry.is_empty() => experiment.clone(),
        () if !usual.is_empty() => with_symmetry(json!(usual))?,
        () if has_other() => with_model(json!({"form": "network"}))?,
        () => return Err(Error::File("this system has no continuous symmetry to build in; learn it as it is".into())),
    };
    Ok([with_symmetry(json!([]))?, with])
}
