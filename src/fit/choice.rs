//! A formula, a network, or the better of the two.

use super::formula::{Alternative, Discovered, discover};
use super::measurements::Measurements;
use super::network::{Kind, Lessons, Settings, learn};
use super::paths::Quality;
use super::predictor::Predictor;
use super::slices::Slices;
use super::statement::Statement;
use super::symmetries::propose;
use crate::error::Result;

/// A formula that follows the training rows to this share of the motion leaves a network nothing worth its time.
const CLOSE: f64 = 1e-3;
/// Unless its own residuals are noise alone, a network must bring the error down to this share.
const GAIN: f64 = 0.5;
/// If they are, it must gain this much in χ².
const SURE: f64 = 100.0;
/// One that has a symmetry more, or is one potential in place of a patchwork, may lose this much.
const AS_WELL: f64 = 10.0;

/// What a fit may try.
pub struct Wishes {
    pub wants_formula: bool,
    pub network: Option<Settings>,
    /// The visitor's formula, or forces alone for a network.
    pub typed: Option<Statement>,
}

fn is_driven(fit: &Discovered) -> bool {
    fit.law.expressions().iter().any(|part| part.1.has_time())
}

/// The number of a formula's symmetries whose charges no drive changes.
fn charges(data: &Measurements, formula: &Discovered) -> usize {
    let all = Predictor::of_law(formula.clone()).ok().and_then(|own| own.symmetries(data));
    all.map_or(0, |all| all.found.iter().filter(|own| own.conserved || !is_driven(formula)).count())
}

/// Whether it has so many constants besides its frictions that it may only imitate a potential, as a series does.
fn is_patchwork(formula: &Discovered) -> bool {
    let (own, parts) = (formula.law.formula(), formula.law.expressions());
    let terms = parts
        .iter()
        .flat_map(|(on, part)| part.summands().into_iter().filter(move |term| on.is_none() || term.has_time()));
    let terms: Vec<_> = terms.collect();
    (0..own.parameters.len()).filter(|&i| terms.iter().any(|term| term.has_constant(i))).count()
        >= 3 * own.coordinates.len() + 2
}

/// Whether it leaves a network nothing to gain: in its error, or in a symmetry that the measurements suggest.
fn is_enough(data: &Measurements, formula: &Discovered) -> bool {
    let is_noise = formula.quality.is_white()
        && formula.law.runs.is_empty()
        && formula.is_whole
        && !is_patchwork(formula)
        && !data.is_unordered();
    formula.law.view.is_some()
        || (is_noise || formula.quality.error() < CLOSE) && propose(data)[0].charges() <= charges(data, formula)
}

/// How two fits do on the longest stretches that both were fitted to.
fn beside(formula: &Discovered, network: &Discovered) -> [Quality; 2] {
    let common = [formula, network]
        .map(|own| own.levels.last().map_or(0.0, |level| level.0))
        .into_iter()
        .fold(f64::INFINITY, f64::min);
    [formula, network]
        .map(|own| own.levels.iter().rfind(|level| level.0 <= 1.5 * common).map_or(own.quality, |level| level.1))
}

/// From the training rows alone. `tell` hears of each formula that leads.
pub async fn choose(
    data: &Measurements,
    wishes: &Wishes,
    (lessons, slices): (&Lessons, &Slices),
    tell: &dyn Fn(Statement),
) -> Result<Discovered> {
    let formula =
        if wishes.wants_formula { Some(discover(data, wishes.typed.as_ref(), slices, tell).await) } else { None };
    let (settings, formula) = match (&wishes.network, formula) {
        (Some(settings), formula) if !formula.iter().flatten().any(|own| is_enough(data, own)) => (settings, formula),
        (_, formula) => return formula.expect("a fit wishes for a formula or a network"),
    };
    formula.iter().flatten().for_each(|own| tell(own.law.statement(0)));
    let (mut formula, (mut network, proposal)) =
        match (formula, learn(data, (settings, wishes.typed.as_ref()), lessons, slices).await) {
            (Some(Ok(formula)), Ok(network)) => (formula, network),
            (Some(Err(error)), Ok((mut network, _))) => {
                network.warnings.push(format!("A network stands in, since {error}."));
                return Ok(network);
            }
            (Some(formula), Err(_)) => return formula,
            (None, network) => return network.map(|own| own.0),
        };
    let [own, other] = beside(&formula, &network);
    let ratio = other.error() / own.error();
    let (gain, has_more) =
        (other.independent() * (own.misfit - other.misfit), proposal.charges() > charges(data, &formula));
    let is_plain = network.network.iter().all(|own| Kind::of(&own.model) == Kind::Mechanical) && !is_driven(&network);
    let is_preferred = has_more || is_plain && is_patchwork(&formula);
    if ratio < GAIN || other.is_white() && !data.is_unordered() && gain > if is_preferred { -AS_WELL } else { SURE } {
        network.alternatives.insert(0, Alternative::of_formula(formula.law.statement(0), 1.0 / ratio, None));
        return Ok(network);
    }
    formula.rejected = network.rejected.iter().map(|(own, misfit)| (own.clone(), misfit * ratio)).collect();
    formula.rejected.extend(has_more.then_some((proposal, ratio)));
    let lost = network.network.iter().map(|own| &own.model);
    formula
        .alternatives
        .extend(lost.map(|model| Alternative::of_network(Kind::of(model).name(), model.weights.len(), ratio)));
    Ok(formula)
}
