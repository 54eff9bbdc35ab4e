//! A fit's answer as data.

use serde::Serialize;

use super::copies::{Copies, in_text, stated};
use super::numbers::{measured, rounded, with_unit};
use crate::experiment::{Assessment, Report, Run};
use crate::expression::{Expression, mathml_name};
use crate::fit::formula::{Alternative, FittedLaw, Quantity, Snapped, raised};
use crate::fit::{Edits, Measurements, Statement, Verdict};
use crate::model::Model;
use crate::view::words::counted;

/// One side of a law.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Equation {
    /// Such as "L = x'^2/2" or "force on x: -c*x'".
    pub text: String,
    /// `<math>` elements, between which a line may break. A name in them is only ever the text of an `<mi>`.
    pub mathml: Vec<String>,
}

/// A constant, or a figure such as the period.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "AnswerLine"))]
pub struct Line {
    pub name: String,
    /// The name as a `<math>` element, if it is a symbol.
    pub mathml: Option<String>,
    /// One for each run if the runs differ, and else one.
    pub values: Vec<String>,
}

/// Another formula, or a network.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "OtherLaw"))]
pub struct Other {
    pub equations: Vec<Equation>,
    pub words: String,
    /// What to fit for it.
    pub formula: Option<Statement>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FitAnswer"))]
pub struct Answer {
    pub verdict: Verdict,
    pub reason: String,
    pub advice: Option<String>,
    /// Empty for a network.
    pub equations: Vec<Equation>,
    /// The terms in words, or what the network is.
    pub description: String,
    pub constants: Vec<Line>,
    /// The period and the like. A poor fit has none.
    pub figures: Vec<Line>,
    /// Of the first constants with each other, row by row.
    pub correlations: Vec<Vec<String>>,
    pub alternatives: Vec<Other>,
    /// The law without each of its terms, which is the one equation.
    pub less: Vec<Other>,
    /// The law with each of some more terms.
    pub more: Vec<Other>,
    /// The law without its constants' values.
    pub formula: Option<Statement>,
    pub copies: Option<Copies>,
    pub warnings: Vec<String>,
}

fn equation(on: Option<&str>, expression: &Expression) -> Equation {
    let side = on.map_or("<mi>L</mi><mo>=</mo>".into(), |name| {
        format!("<mtext>force on\u{a0}</mtext>{}<mtext>:\u{2003}</mtext>", mathml_name(name))
    });
    let mut mathml = expression.mathml_terms();
    mathml[0].insert_str("<math>".len(), &side);
    Equation { text: in_text(on, expression), mathml }
}

/// The Lagrangian and the forces of a formula for these measurements.
pub fn equations(data: &Measurements, statement: &Statement) -> Vec<Equation> {
    let names = data.formula_names();
    let parts = statement.parse(&names).map_or(Vec::new(), |parsed| parsed.parts);
    parts.iter().map(|(on, expression)| equation(on.map(|i| names[0][i].as_str()), expression)).collect()
}

fn constants(law: &FittedLaw) -> Vec<Line> {
    let line = |own: &Quantity, is_symbol: bool| {
        let all = (0..law.runs.len().max(1)).map(|run| law.values_of(run));
        let of = all.map(|values| {
            values
                .constants
                .iter()
                .chain(&values.combinations)
                .find(|other| other.name == own.name)
                .map_or("–".into(), stated)
        });
        let mathml = is_symbol.then(|| format!("<math>{}</math>", mathml_name(&own.name)));
        Line { name: own.name.clone(), mathml, values: of.collect() }
    };
    let named = law.values.constants.iter().filter(|own| law.formula().parameters.contains_key(&own.name));
    named.map(|own| line(own, true)).chain(law.values.combinations.iter().map(|own| line(own, false))).collect()
}

fn figures(data: &Measurements, report: &Report, law: Option<&FittedLaw>) -> Vec<Line> {
    let (length, rate) = (data.motion.coordinates[0].unit.as_deref(), data.recording.rate_unit());
    let of_gm = length.zip(rate).map(|(length, rate)| format!("{} {}", raised(length, 3.0), raised(rate, -2.0)));
    let snapped = |own: &Snapped| {
        let free = own.deviation.map_or("not fixed by the data".into(), |deviation| measured(own.free, deviation));
        let is_apart = own.deviation.is_some_and(|deviation| (own.free - own.exponent).abs() > 5.0 * deviation);
        let remark = if is_apart { ", too near to matter" } else { "" };
        ("exponent of the force", format!("{} (if free: {free}{remark})", own.exponent.to_string().replace('-', "−")))
    };
    let has_gm = law.is_some_and(|law| law.deviations.contains_key("GM") && data.space.bodies.len() == 1);
    let gm = report.gm.filter(|_| !has_gm && report.exponent.is_some_and(|exponent| (exponent + 2.0).abs() < 0.05));
    let of_networks = [
        report.exponent.map(|exponent| ("exponent of the force", format!("{exponent:.3}").replace('-', "−"))),
        report.drag.map(|drag| ("drag γ", with_unit(rounded(drag, 3), rate.map(|rate| raised(rate, -1.0)).as_deref()))),
    ];
    // The period of a swing changes as it dies down.
    let is_damped = law.map_or(report.drag.is_some(), |law| !law.formula().forces.is_empty());
    let which = match (is_damped, data.motion.splits.len() > 1) {
        (false, false) => "period",
        (true, false) => "last period",
        (false, true) => "period of run 1",
        (true, true) => "last period of run 1",
    };
    let period =
        report.period.map(|period| (which, with_unit(rounded(period, 4), data.recording.time_unit.as_deref())));
    let name = if data.space.bodies.len() > 1 { "GM of the pair" } else { "GM" };
    let all = period
        .into_iter()
        .chain(law.into_iter().flat_map(|law| &law.snapped).map(snapped))
        .chain(of_networks.into_iter().flatten().filter(|_| law.is_none()));
    let all =
        all.chain(gm.map(|gm| (name, with_unit(rounded(gm, if law.is_some() { 4 } else { 5 }), of_gm.as_deref()))));
    all.map(|(name, value)| Line { name: name.into(), mathml: None, values: vec![value] }).collect()
}

fn other(data: &Measurements, own: &Alternative) -> Other {
    let fit = match own.misfit {
        0.99..1.01 => "fits as closely".into(),
        _ => format!("{} times the error", rounded(own.misfit, 3)),
    };
    let what = if own.formula.is_some() {
        counted(own.size, "constant")
    } else {
        format!("a {} network of {} weights", own.form, own.size)
    };
    Other {
        equations: own.formula.iter().flat_map(|formula| equations(data, formula)).collect(),
        words: format!("{what}, {fit}{}", if own.is_tied { "; the data cannot rule it out" } else { "" }),
        formula: own.formula.clone().map(bare),
    }
}

fn bare(mut statement: Statement) -> Statement {
    statement.guess.clear();
    statement
}

impl Answer {
    /// Of a finished run on a file.
    pub fn of(run: &Run) -> Option<Self> {
        let (data, mut report) = (run.experiment().measurements.as_deref()?, run.report());
        let Assessment { verdict, verdict_reason, advice, law, alternatives, .. } = report.assessment.take()?;
        let network = |model: Model| {
            let (own, drag) = (&model.architecture, if report.drag.is_some() { " and a linear drag" } else { "" });
            format!("A network of the {} form, with {} weights{drag}.", own.form.name(), model.weights.len())
        };
        let listed = |law: &FittedLaw| {
            if law.terms.is_empty() { String::new() } else { format!("Terms: {}.", law.terms.join("; ")) }
        };
        let ([names, _], statement) = (data.formula_names(), law.as_ref().map(|law| law.statement(0)));
        let Edits { less, more } = statement.as_ref().map(|law| Edits::of(data, law)).unwrap_or_default();
        let less = less.into_iter().map(|(on, term, formula)| {
            let words = on.map_or(format!("{term} in L"), |i| format!("{term} on {}", names[i]));
            Other {
                equations: vec![Equation { text: term.to_string(), mathml: term.mathml_terms() }],
                words,
                formula: Some(formula),
            }
        });
        let correlation = |own: &Option<f64>| {
            own.map_or("–".into(), |own| format!("{:.2}", own + 0.0).replace("-0.00", "0.00").replace('-', "−"))
        };
        Some(Self {
            equations: statement.iter().flat_map(|statement| equations(data, statement)).collect(),
            description: law.as_ref().map(listed).or(run.model().map(network)).unwrap_or_default(),
            constants: law.iter().flat_map(constants).collect(),
            figures: if verdict == Verdict::Poor { Vec::new() } else { figures(data, &report, law.as_ref()) },
            correlations: law
                .iter()
                .flat_map(|law| &law.values.correlations)
                .map(|row| row.iter().map(correlation).collect())
                .collect(),
            alternatives: alternatives.iter().map(|own| other(data, own)).collect(),
            less: less.collect(),
            more: more
                .into_iter()
                .map(|(words, formula)| Other { equations: Vec::new(), words, formula: Some(formula) })
                .collect(),
            formula: statement.map(bare),
            copies: law.as_ref().map(|law| Copies::of(law, &format!("{}: {verdict_reason}", verdict.name()))),
            warnings: report.warnings,
            reason: verdict_reason,
            verdict,
            advice,
        })
    }
}
