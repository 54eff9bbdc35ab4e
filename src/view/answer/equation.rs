//! Formulas as text and as MathML.

use serde::Serialize;

use super::copies::in_text;
use crate::expression::{Expression, mathml_name};
use crate::fit::Statement;

/// One side of a law, or a charge.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Equation {
    /// Such as "L = x'^2/2" or "force on x: -c*x'".
    pub text: String,
    /// `<math>` elements, between which a line may break. A name in them is only ever the text of an `<mi>`.
    pub mathml: Vec<String>,
}

impl Equation {
    /// Without a left side.
    pub fn bare(expression: &Expression) -> Self {
        Self { text: expression.to_string(), mathml: expression.mathml_terms() }
    }

    /// The force on a coordinate, or else the Lagrangian.
    pub fn of(on: Option<&str>, expression: &Expression) -> Self {
        let side = on.map_or("<mi>L</mi><mo>=</mo>".into(), |name| {
            format!("<mtext>force on\u{a0}</mtext>{}<mtext>:\u{2003}</mtext>", mathml_name(name))
        });
        let mut mathml = expression.mathml_terms();
        mathml[0].insert_str("<math>".len(), &side);
        Self { text: in_text(on, expression), mathml }
    }
}

/// The Lagrangian, if there is one, and the forces, in these coordinates and inputs.
pub fn equations([coordinates, inputs]: &[Vec<String>; 2], statement: &Statement) -> Vec<Equation> {
    let forces = coordinates.iter().filter_map(|name| Some((Some(name.as_str()), statement.forces.get(name)?)));
    let read = |(on, text): (Option<&str>, &String)| {
        Some(Equation::of(on, &Expression::open(text, [coordinates, inputs], on.is_some(), &mut Vec::new()).ok()?))
    };
    [(None, &statement.lagrangian)].into_iter().chain(forces).filter_map(read).collect()
}
