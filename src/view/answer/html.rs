//! A fit's answer as HTML that needs no style sheet and no script, as a notebook shows it.

use super::content::{Answer, Line};
use super::equation::Equation;
use crate::fit::Verdict;

fn text(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Set in a text font, as on the page. Without a mathematical one, a velocity's dot would vanish into its letter.
fn styled(mathml: &str) -> String {
    mathml
        .replace("<math>", r#"<math displaystyle="true" style="font-family:Georgia,serif">"#)
        .replace("<mi>", r#"<mi style="font-style:italic;text-transform:none">"#)
        .replace("<mo>˙", r#"<mo style="translate:0.1em -0.12em">˙"#)
}

fn formula(equation: &Equation) -> String {
    styled(&equation.mathml.join("<wbr>"))
}

fn row(Line { name, mathml, values }: &Line) -> String {
    let cell = |inner: String| format!("<td style=\"text-align:left;padding-right:1.5em\">{inner}</td>");
    let of_run =
        |(value, run): (&String, usize)| if values.len() > 1 { format!("run {run}: {value}") } else { value.into() };
    let cells: String = values.iter().zip(1..).map(|own| cell(text(&of_run(own)))).collect();
    format!("<tr>{}{cells}</tr>", cell(mathml.as_deref().map_or_else(|| text(name), styled)))
}

impl Answer {
    /// A poor fit's constants are left to the report.
    pub fn html(&self) -> String {
        let (is_poor, mut html) = (self.verdict == Verdict::Poor, String::new());
        let paragraph = |words: &str| format!("<p>{}</p>", text(words));
        if is_poor && !self.equations.is_empty() {
            html += &paragraph("The closest formula, which is no result:");
        }
        html.extend(self.equations.iter().map(|own| format!("<p style=\"font-size:1.3em\">{}</p>", formula(own))));
        if !is_poor {
            let rows: String = self.constants.iter().chain(&self.figures).map(row).collect();
            html += &format!("{}<table style=\"margin-left:0\">{rows}</table>", paragraph(&self.description));
        }
        let reason = format!("{} {}", self.reason, self.advice.as_deref().unwrap_or(""));
        html += &format!("<p><strong>Verdict: {}.</strong> {}</p>", self.verdict.name(), text(reason.trim_end()));
        let found = self.symmetries.iter().flat_map(|all| &all.found).map(|own| {
            let charge = own.charge.as_ref().map(|charge| format!(" Charge: {}", formula(charge)));
            format!("{} {}{}", text(&own.words), text(&own.remarks.join(" ")), charge.unwrap_or_default())
        });
        let notes = self.warnings.iter().map(|warning| format!("Note: {}", text(warning)));
        let items: String = found.chain(notes).map(|item| format!("<li>{item}</li>")).collect();
        if items.is_empty() { html } else { format!("{html}<ul>{items}</ul>") }
    }
}
