//! What a reader of a fitted formula should know.

use super::law::{Alternative, FittedLaw};
use crate::expression::Expression;
use crate::fit::paths::Quality;
use crate::fit::statement::Parsed;

/// Of the terms that a slip of the pen has left without any of the `count` coordinates and inputs.
pub fn idle_terms(parsed: &Parsed, count: usize) -> Vec<String> {
    let moves = |term: &Expression| term.has_time() || (0..count).any(|i| term.has_position(i) || term.has_velocity(i));
    let terms = parsed.parts.iter().flat_map(|(on, part)| part.summands().into_iter().map(move |term| (on, term)));
    // A force of one name is meant as a constant.
    let idle = terms.filter(|(on, term)| !moves(term) && (on.is_none() || term.to_string().contains('*')));
    let remedy = "all its names were taken as constants. Write * between two names, and a velocity with a prime";
    idle.map(|(_, term)| format!("The term {:.60} holds no coordinate: {remedy}.", term.to_string())).collect()
}

/// Of a runner-up that cannot be ruled out. Such a law lacks the `conditional` constants.
pub fn tie(alternatives: &[Alternative], conditional: &[String], is_allowed_for: bool) -> Option<String> {
    let allowance = match conditional {
        [] if is_allowed_for => "The deviations allow for that.".into(),
        [] => "The deviations hold only if this law is the right one.".into(),
        [name] => format!("The value and deviation of {name} hold only if this law is the right one."),
        names => format!("The values and deviations of {} hold only if this law is the right one.", names.join(", ")),
    };
    let cause = "The data cannot tell this law from the first runner-up; a wider motion, or less noise, would.";
    alternatives.iter().any(|other| other.is_tied).then(|| format!("{cause} {allowance}"))
}

/// Of its constants, its runs and its residuals.
pub fn remarks(law: &FittedLaw, quality: Quality, parts_disagree: bool) -> Vec<String> {
    let open: Vec<&str> =
        law.values.constants.iter().filter(|own| own.deviation.is_none()).map(|own| own.name.as_str()).collect();
    let structure = match parts_disagree {
        true => {
            "Parts of the recording give different constants, so the law is not exact. The deviations include that spread."
        }
        false => {
            "The residuals are correlated, so the law or the measurement is not exact. The deviations allow for that."
        }
    };
    let remarks = [
        (!open.is_empty()).then(|| {
            format!(
                "The data cannot fix {}. Write a number in place of one, or record a wider motion.",
                open.join(", ")
            )
        }),
        (!law.runs.is_empty())
            .then(|| "The runs share the law but differ in its constants, so each has its own.".into()),
        (!quality.is_white()).then(|| structure.into()),
    ];
    remarks.into_iter().flatten().collect()
}
