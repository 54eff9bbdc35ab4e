//! A fit's answer for a terminal.

use super::content::{Answer, Line};
use super::symmetries::SymmetryList;
use crate::experiment::TestScore;
use crate::fit::Verdict;

/// Runners-up that are listed.
const LISTED: usize = 3;
/// Correlations from this size on are listed.
const STRONG: f64 = 0.9;

fn table(lines: &[Line]) -> Vec<String> {
    let width = lines.iter().map(|line| line.name.chars().count()).max().unwrap_or(0);
    let of = |Line { name, values, .. }: &Line| match &values[..] {
        [value] => {
            vec![format!("  {name:width$} {} {value}", if value.starts_with(char::is_alphabetic) { "is" } else { "=" })]
        }
        _ => values.iter().zip(1..).map(|(value, run)| format!("  {name:width$} in run {run}: {value}")).collect(),
    };
    lines.iter().flat_map(of).collect()
}

impl Answer {
    /// Paragraphs of a few lines. A poor fit's constants are left to the report.
    pub fn summary(&self, test: Option<&TestScore>) -> String {
        let is_poor = self.verdict == Verdict::Poor;
        let heading =
            (is_poor && !self.equations.is_empty()).then(|| "The closest formula, which is no result:".to_owned());
        let law = heading.clone().into_iter().chain(self.equations.iter().map(|own| format!("  {}", own.text)));
        let described = (heading.is_none() && !self.description.is_empty()).then(|| format!("  {}", self.description));
        let strong = self.correlations.iter().zip(&self.constants).enumerate().flat_map(|(i, (row, own))| {
            let later = row
                .iter()
                .zip(&self.constants)
                .skip(i + 1)
                .filter(|pair| pair.0.trim_start_matches('−').parse().is_ok_and(|size: f64| size >= STRONG));
            later.map(|(value, other)| format!("{} and {} {value}", own.name, other.name))
        });
        let strong: Vec<String> = strong.collect();
        let numbers = [
            table(&self.constants),
            table(&self.figures),
            Vec::from_iter((!strong.is_empty()).then(|| format!("  strong correlations: {}", strong.join(", ")))),
        ];
        let tested = test.into_iter().flat_map(|test| {
            let notes = test.warnings.iter().filter(|own| !self.warnings.contains(own)).map(|own| format!("  {own}"));
            [format!("On {}: {}. {}", test.file, test.verdict.name(), test.verdict_reason)].into_iter().chain(notes)
        });
        let others = self.alternatives.iter().take(if is_poor { 0 } else { LISTED }).map(|own| {
            own.equations
                .iter()
                .fold(format!("  {}", own.words), |all, equation| format!("{all}\n    {}", equation.text))
        });
        let others: Vec<String> = others.collect();
        let paragraphs = [
            law.chain(described).collect(),
            if is_poor { Vec::new() } else { numbers.concat() },
            [format!("{}: {}", self.verdict.name(), self.reason)]
                .into_iter()
                .chain(self.advice.clone())
                .chain(tested)
                .collect(),
            self.symmetries.as_ref().map_or(Vec::new(), SymmetryList::lines),
            (!others.is_empty()).then(|| "Runners-up:".to_owned()).into_iter().chain(others).collect(),
            self.warnings.iter().map(|warning| format!("Note: {warning}")).collect(),
        ];
        let text = paragraphs
            .iter()
            .filter(|lines| !lines.is_empty())
            .map(|lines: &Vec<String>| lines.join("\n"))
            .collect::<Vec<_>>()
            .join("\n\n");
        // A column's name or unit must not steer the terminal.
        text.replace(|c: char| c.is_control() && c != '\n', " ")
    }
}
