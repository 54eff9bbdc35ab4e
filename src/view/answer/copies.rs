//! A law to paste elsewhere.

use serde::Serialize;

use super::numbers::{measured, with_unit};
use crate::expression::{Expression, latex_name, python_name};
use crate::fit::formula::{FittedLaw, Quantity};

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Copies {
    pub text: String,
    /// For amsmath.
    pub latex: String,
    /// For NumPy.
    pub python: String,
}

/// "64.05 ± 0.02 s⁻²", or that the data do not fix it.
pub fn stated(quantity: &Quantity) -> String {
    let text = |deviation| with_unit(measured(quantity.value, deviation), quantity.unit.as_deref());
    quantity.deviation.map_or("not fixed by the data".into(), text)
}

/// The Lagrangian, or the force on a coordinate.
pub fn in_text(on: Option<&str>, expression: &Expression) -> String {
    on.map_or(format!("L = {expression}"), |name| format!("force on {name}: {expression}"))
}

/// Plain text with ±, × and superscripts, for math mode. Whatever else is no number is set as text.
fn in_latex(text: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    let word = |word: &str| {
        let (base, power) = word.split_at(word.trim_end_matches(|c| RAISED.contains(c)).len());
        let power: String = power
            .chars()
            .flat_map(|c| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c))
            .map(|pair| pair.1)
            .collect();
        let base = match base {
            "±" => "\\pm".into(),
            "×" => "\\times".into(),
            _ if base.chars().all(|c| c.is_ascii_digit() || "().−".contains(c)) => base.replace('−', "-"),
            _ => format!("\\,\\text{{{}}}", base.replace(|c: char| !c.is_alphanumeric() && !"/().°".contains(c), " ")),
        };
        if power.is_empty() { base } else { format!("{base}^{{{power}}}") }
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// Its equations and then its constants, one on each line.
pub fn law_in_text(law: &FittedLaw) -> String {
    let constants = law.values.constants.iter().chain(&law.values.combinations);
    let equations = law.expressions().into_iter().map(|(on, own)| in_text(on, &own));
    equations.chain(constants.map(|own| format!("{} = {}", own.name, stated(own)))).map(|line| line + "\n").collect()
}

/// The same as rows of LaTeX.
pub fn law_in_latex(law: &FittedLaw) -> String {
    let row = |own: &Quantity| format!(" \\\\\n  {} = {}", latex_name(&own.name), in_latex(&stated(own)));
    law.values.constants.iter().map(row).fold(law.latex.clone(), |all, row| all + &row)
}

impl Copies {
    /// Each copy carries the `verdict`, which is one line.
    pub fn of(law: &FittedLaw, verdict: &str) -> Self {
        let of_run = (!law.runs.is_empty()).then(|| format!("The constants are those of run 1 of {}.", law.runs.len()));
        let remarks: Vec<String> = [verdict.replace(char::is_control, " ")].into_iter().chain(of_run).collect();
        let comment = |mark: &str| remarks.iter().map(|remark| format!("{mark}{remark}\n")).collect::<String>();
        let (formula, parts, constants) = (law.formula(), law.expressions(), &law.values.constants);
        let state: Vec<String> = ["", "_dot"]
            .iter()
            .flat_map(|end| formula.coordinates.iter().map(move |name| python_name(name) + end))
            .collect();
        let values: String = constants
            .iter()
            .map(|own| {
                format!(
                    "{} = {:?}  # {}\n",
                    python_name(&own.name),
                    own.value,
                    stated(own).replace(char::is_control, " ")
                )
            })
            .collect();
        let force =
            |name: &String| parts.iter().find(|part| part.0 == Some(name)).map_or("0.0".into(), |part| part.1.python());
        let mut python = format!(
            "{}import numpy as np\n\n{values}\n\ndef lagrangian({}):\n    return {}\n",
            comment("# "),
            state.join(", "),
            parts[0].1.python()
        );
        if parts.len() > 1 {
            let given: Vec<String> = ["t".into()]
                .into_iter()
                .chain(state)
                .chain(formula.inputs.keys().map(|name| python_name(name)))
                .collect();
            let forces: Vec<String> = formula.coordinates.iter().map(force).collect();
            python += &format!("\n\ndef forces({}):\n    return [{}]\n", given.join(", "), forces.join(", "));
        }
        Self {
            text: law_in_text(law) + &comment(""),
            latex: format!("{}\\begin{{gather*}}\n  {}\n\\end{{gather*}}\n", comment("% "), law_in_latex(law)),
            python,
        }
    }
}
