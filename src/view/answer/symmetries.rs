//! The symmetries that were found, and those that were rejected, for people.

use serde::Serialize;

use super::equation::Equation;
use super::numbers::{measured, rounded};
use crate::expression::Expression;
use crate::fit::symmetries::{FoundSymmetry, RejectedSymmetry};

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct SymmetryLine {
    pub words: String,
    pub charge: Option<Equation>,
    /// How well its centre and its direction are known, and how well a simulation kept its charge.
    pub remarks: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct SymmetryList {
    pub found: Vec<SymmetryLine>,
    /// One sentence for each.
    pub rejected: Vec<String>,
}

fn line(coordinates: &[String], own: &FoundSymmetry) -> SymmetryLine {
    let centre = own.centre.as_ref().zip(own.centre_deviations.as_ref()).map(|(centre, deviations)| {
        let part = |(&x, &deviation): (&f64, &f64)| {
            if deviation > 0.0 { measured(x, deviation) } else { x.to_string().replace('-', "−") }
        };
        let what = if own.direction.is_some() { "The axis passes through" } else { "The centre is" };
        format!("{what} ({}).", centre.iter().zip(deviations).map(part).collect::<Vec<_>>().join(", "))
    });
    let direction =
        own.direction_deviation.map(|degrees| format!("The direction is known to {}°.", rounded(degrees, 1)));
    let drift = own
        .drift
        .filter(|_| own.conserved)
        .map(|drift| format!("Along the path it changes by {} of its size.", rounded(drift, 2)));
    let charge = Expression::open(&own.charge, [coordinates, &[]], false, &mut Vec::new()).ok();
    SymmetryLine {
        words: own.words.clone(),
        charge: charge.as_ref().map(Equation::bare),
        remarks: [centre, direction, drift].into_iter().flatten().collect(),
    }
}

impl SymmetryList {
    pub fn of(coordinates: &[String], found: &[FoundSymmetry], rejected: &[RejectedSymmetry]) -> Self {
        Self {
            found: found.iter().map(|own| line(coordinates, own)).collect(),
            rejected: rejected.iter().map(|own| format!("{}: {}.", own.name, own.reason)).collect(),
        }
    }

    /// For a terminal.
    pub(super) fn lines(&self) -> Vec<String> {
        let heading = if self.found.is_empty() { "No continuous symmetry was found." } else { "Symmetries:" };
        let found = self.found.iter().flat_map(|own| {
            let details = own.charge.iter().map(|charge| format!("charge: {}", charge.text)).chain(own.remarks.clone());
            [format!("  {}", own.words)].into_iter().chain(details.map(|text| format!("    {text}")))
        });
        let rejected = self.rejected.iter().map(|own| format!("  Rejected. {own}"));
        [heading.to_owned()].into_iter().chain(found).chain(rejected).collect()
    }
}
