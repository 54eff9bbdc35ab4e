//! The fit of a law through a projection: on the sky, or by a camera.

use nalgebra::{DMatrix, DVector};

use super::estimate::{Beside, Estimate, Start};
use super::law::FittedLaw;
use super::quantity::Quantity;
use super::seen::{Figure, Seen};
use super::{camera, star};
use crate::error::Result;
use crate::fit::measurements::Measurements;
use crate::fit::paths::View;
use crate::fit::slices::Slices;
use crate::fit::statement::Statement;
use crate::numeric::{root, solve};
use crate::recording::table::ViewKind;

/// What a friction must gain in χ².
const COST: f64 = 9.0;
/// The step of a figure's derivative, in deviations.
const STEP: f64 = 0.01;

/// The view of this kind, if these measurements can have it.
pub fn view(data: &Measurements, kind: ViewKind) -> Option<View> {
    match kind {
        ViewKind::Sky => data.motion.depth.as_ref().map(|depth| star::view(data, depth)),
        ViewKind::Camera => camera::view(data),
    }
}

/// A formula, the terms of a view's usual law in words, and its fit.
type Through<'a> = (Statement, Vec<String>, Estimate<'a>);

/// The `typed` formula, or else the view's usual law.
pub async fn fit<'a>(
    data: &'a Measurements,
    kind: ViewKind,
    typed: Option<&Statement>,
    slices: &Slices,
) -> Result<Option<Through<'a>>> {
    let Some(view) = view(data, kind) else { return Ok(None) };
    let fit = async |(statement, terms): (Statement, Vec<String>), start: Start| {
        let estimate = Estimate::of(data, None, (&statement, Beside::View(view.clone())), start, slices).await?;
        Ok(estimate.map(|own| (statement, terms, own)))
    };
    if let Some(typed) = typed {
        return fit((typed.clone(), Vec::new()), Start::Sought).await;
    } else if let Some(depth) = &data.motion.depth {
        let terms = vec!["a power law about a centre, which is assumed".into()];
        return fit((star::law(data, depth), terms), Start::Near).await;
    }
    let Some((_, _, mut all)) = fit(camera::law(data, &view, &|_| true), Start::Near).await? else { return Ok(None) };
    let (covariance, names) = (all.covariance().await.matrix, &all.parsed.constants);
    // In a small swing the size of the angle is open, and with it another friction can pass for the linear one.
    let mut sets = vec![vec![1], frictions(names.len(), &all.top().fitted.guess.constants, &covariance)];
    sets.dedup();
    let mut fits = Vec::new();
    for set in sets {
        let law = camera::law(data, &view, &|name| set.iter().any(|&i| names[i] == name));
        fits.extend(fit(law, Start::Near).await?.map(|own| (set.len(), own)));
    }
    let independent = all.quality().independent();
    let score = |(count, own): &(usize, Through)| independent * own.2.quality().misfit + COST * *count as f64;
    Ok(fits.into_iter().min_by(|a, b| score(a).total_cmp(&score(b))).map(|own| own.1))
}

/// Of the `count` constants but the first, the set that is worth keeping, and positive when the others are zero.
fn frictions(count: usize, values: &[f64], covariance: &DMatrix<f64>) -> Vec<usize> {
    let scored = |bits: usize| {
        let (kept, dropped): (Vec<usize>, Vec<usize>) = (1..count).partition(|i| bits >> (i - 1) & 1 == 1);
        let (own, sizes) = (
            covariance.select_rows(&dropped).select_columns(&dropped),
            DVector::from_fn(dropped.len(), |k, _| values[dropped[k]]),
        );
        let pull = solve(&own, &own.diagonal(), 0.0, &sizes)?;
        let after = covariance.select_columns(&dropped) * &pull;
        kept.iter().all(|&i| values[i] > after[i]).then(|| (sizes.dot(&pull) + COST * kept.len() as f64, kept))
    };
    (0..1 << (count - 1)).filter_map(scored).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec::new(), |best| best.1)
}

/// The figures of a finished fit whose constants have this `covariance`. None is fixed unless all of the `law`'s are.
pub fn seen(
    data: &Measurements,
    estimate: &Estimate,
    (kind, law): (ViewKind, &FittedLaw),
    covariance: &DMatrix<f64>,
) -> Seen {
    let (has_usual_law, is_fixed) = (!law.terms.is_empty(), law.deviations.values().all(Option::is_some));
    let (fitted, start) = (&estimate.top().fitted, estimate.start());
    let (block, constants, state) = (
        &fitted.pass.normal.blocks[0],
        DVector::from_column_slice(&fitted.guess.constants),
        DVector::from_vec([start.q, start.v].concat()),
    );
    let figures = |constants: DVector<f64>, state: DVector<f64>| match kind {
        ViewKind::Sky => star::figures(data, &estimate.parsed, constants.as_slice(), state.as_slice()),
        ViewKind::Camera => camera::figures(data, constants.as_slice(), has_usual_law, state.as_slice()),
    };
    // The best start follows the constants, and has a noise of its own beside that.
    let (of_constants, response) = (root(covariance) * STEP, block.response(0.0).remove_column(0));
    let of_start = block.root(0.0).transpose() * (STEP * fitted.quality.correlation.sqrt());
    let moved = of_constants.column_iter().map(|step| figures(&constants + step, &state - &response * step));
    let moved: Vec<Vec<Figure>> =
        moved.chain(of_start.column_iter().map(|step| figures(constants.clone(), &state + step))).collect();
    let own: Vec<Figure> = figures(constants, state).into_iter().filter(|own| own.1.is_finite()).collect();
    let quantity = |(name, value, unit): Figure| {
        let change =
            |other: &Vec<Figure>| other.iter().find(|own| own.0 == name).map_or(f64::NAN, |own| (own.1 - value) / STEP);
        let deviation = moved.iter().map(|other| change(other).powi(2)).sum::<f64>().sqrt();
        let most = match name {
            "velocity of the centre" => f64::INFINITY,
            "exponent" => 1.0,
            // Only its cosine shows, so noise alone gives a small angle that seems several deviations from zero.
            "tilt" | "inclination" => value / 6.0,
            _ => value.abs(),
        };
        Quantity { name: name.into(), value, deviation: Some(deviation).filter(|&own| is_fixed && own < most), unit }
    };
    let mut figures: Vec<Quantity> = own.into_iter().map(quantity).collect();
    let depth = data.motion.depth.as_ref();
    let first = estimate.parsed.constants.len();
    let scale = fitted.guess.constants.get(first).map(|&own| [own, covariance[(first, first)].sqrt()]);
    let unknown = depth.map_or(vec![camera::UNKNOWN.into()], |_| star::withhold(data, scale, &mut figures));
    // An exponent that the formula writes out is no measurement.
    figures.retain(|own| own.name != "exponent" || own.deviation.is_none_or(|small| small > 1e-7 * own.value.abs()));
    Seen { kind, figures, unknown }
}
