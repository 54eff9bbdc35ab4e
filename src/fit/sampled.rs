//! The formula of a simulated system, from its noisy samples.

use super::formula::{Discovered, discover, refine};
use super::measurements::Measurements;
use super::slices::Slices;
use super::statement::Statement;
use super::symmetries::bodies;
use crate::error::Result;
use crate::numeric::random::Purpose;
use crate::recording::States;
use crate::symmetry::Space;
use crate::train::Samples;

/// The samples that a formula is chosen on.
const CHOSEN_ON: u32 = 4096;

/// Some of them, as a file of samples in no order would give them.
pub fn measurements(space: &Space, samples: &Samples) -> Result<Measurements> {
    let (rows, dof) = (samples.rows_of(&samples.draw(Purpose::Guesses, 0, CHOSEN_ON)), samples.dof);
    let column = |i: usize| rows.iter().skip(i).step_by(3 * dof).map(|&x| f64::from(x)).collect();
    let [q, v, a] = [0, 1, 2].map(|part| (part * dof..(part + 1) * dof).map(column).collect());
    let has_noise = samples.input_noise.iter().any(|&own| own > 0.0);
    Measurements::of_states(Space { bodies: bodies(space), ..space.clone() }, States { q, v, a }, has_noise)
}

/// The `typed` formula, or else the best that is found, with its constants from all `samples`. `data` are their
/// [`measurements`], and `exact` the table that they come from.
pub async fn law(
    data: &Measurements,
    typed: Option<&Statement>,
    [samples, exact]: [&Samples; 2],
    slices: &Slices,
    tell: &dyn Fn(Statement),
) -> Result<Discovered> {
    let mut fit = discover(data, typed, slices, tell).await?;
    tell(fit.law.statement(0));
    refine(&mut fit, data, [samples, &exact.without_noise()], slices).await;
    Ok(fit)
}
