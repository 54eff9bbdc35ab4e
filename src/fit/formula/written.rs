//! A fitted formula as a system that runs by itself.

use std::f64::consts::TAU;

use super::estimate::Estimate;
use super::law::{FittedLaw, LawSystem, Values};
use crate::error::{Error, Result};
use crate::expression::latex_name;
use crate::fit::measurements::Measurements;
use crate::fit::statement::Statement;
use crate::mechanics::State;
use crate::numeric::{distance, norm};
use crate::systems::formula::InputSamples;
use crate::systems::{Formula, System};

/// The law as a whole system, with the constants of `all` estimates.
pub fn written(
    data: &Measurements,
    statement: &Statement,
    first: &Estimate,
    all: Vec<Values>,
    warnings: &mut Vec<String>,
) -> Result<FittedLaw> {
    let ([coordinates, inputs], State { q, v }, mut formula) =
        (data.formula_names(), first.start(), Formula::default());
    let is_used = |k: &usize| first.parsed.parts.iter().any(|part| part.1.has_position(coordinates.len() + k));
    let (used, signals): (Vec<usize>, _) =
        ((0..inputs.len()).filter(is_used).collect(), first.rows.runs.first().map_or(&[][..], |run| &run.inputs));
    for &k in &used {
        let (samples, is_averaged) = InputSamples::of(&signals[k], used.len());
        formula.inputs.insert(inputs[k].clone(), samples);
        warnings.extend(
            is_averaged
                .then(|| format!("law.system holds the input {} in means of several rows, to stay small.", inputs[k])),
        );
    }
    formula.vectors =
        data.space.bodies.iter().map(|body| body.iter().map(|&i| coordinates[i].clone()).collect()).collect();
    formula.parameters = all[0].constants.iter().map(|own| (own.name.clone(), own.value)).collect();
    (formula.lagrangian, formula.forces, formula.coordinates) =
        (statement.lagrangian.clone(), statement.forces.clone(), coordinates);
    (formula.q, formula.v) = (Some(q), Some(v));
    formula.resolve().map_err(|error| {
        Error::File(format!("the fit ended on a formula that cannot run ({error}); give guesses, or other units"))
    })?;
    let angles =
        (0..formula.coordinates.len()).filter(|&i| data.motion.coordinates[i].turn.is_some() && repeats(&formula, i));
    formula.angles = angles.map(|i| formula.coordinates[i].clone()).collect();

    let mut law = FittedLaw {
        system: LawSystem::Formula(formula),
        deviations: all[0].constants.iter().map(|own| (own.name.clone(), own.deviation)).collect(),
        latex: String::new(),
        values: all[0].clone(),
        runs: if all.len() > 1 { all } else { Vec::new() },
        terms: Vec::new(),
        snapped: Vec::new(),
        view: None,
    };
    let side = |on: Option<&str>| on.map_or("L".into(), |name| format!("Q_{{{}}}", latex_name(name)));
    let equations: Vec<String> =
        law.expressions().into_iter().map(|(on, own)| format!("{} = {}", side(on), own.latex())).collect();
    law.latex = equations.join(", \\qquad ");
    Ok(law)
}

/// Whether a turn of this coordinate leaves the accelerations as they are.
fn repeats(formula: &Formula, coordinate: usize) -> bool {
    let (State { mut q, v }, mut dynamics) = (formula.start(), formula.dynamics());
    let [own, turned] = [0.3, TAU].map(|step| {
        let mut acceleration = vec![0.0; q.len()];
        q[coordinate] += step;
        dynamics.accelerate(0.0, &q, &v, &mut acceleration);
        acceleration
    });
    distance(&own, &turned) <= 1e-9 * norm(&own)
}
