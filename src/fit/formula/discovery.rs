//! A recording → a formula, typed or found → its constants, for all runs or for each → the law.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

use super::estimate::{Beside, Estimate, RunFit, Start};
use super::law::{Alternative, FittedLaw, LawSystem, Snapped, Values};
use super::remarks::{idle_terms, remarks, tie};
use super::through;
use crate::error::{Error, Result};
use crate::expression::latex_name;
use crate::fit::measurements::Measurements;
use crate::fit::network::{Learned, Part};
use crate::fit::paths::{Freedom, Quality};
use crate::fit::search::{Found, Rival, search};
use crate::fit::slices::Slices;
use crate::fit::statement::{Statement, check_size};
use crate::fit::symmetries::Proposal;
use crate::mechanics::State;
use crate::model::Model;
use crate::numeric::{distance, norm};
use crate::recording::Observation;
use crate::recording::table::ViewKind;
use crate::systems::formula::InputSamples;
use crate::systems::{Formula, System};

/// Runs may each have their own constants if they are at most so many, and most have at least so many training rows.
const SEPARATE: [usize; 2] = [500, 30];

/// Unless its residuals are noise alone, a fit through a camera must be so many times as close as a plain one.
const CLOSER: f64 = 1.5;

/// The most work of the fit of all a network's weights.
const LOOSE_WORK: u64 = 1_500_000_000;

/// A law, and how it follows the training rows.
#[derive(Clone, Debug)]
pub struct Discovered {
    pub law: FittedLaw,
    /// One for each of the motion's runs.
    pub runs: Vec<RunFit>,
    /// Of the run that it follows worst, if each has its own constants.
    pub quality: Quality,
    pub alternatives: Vec<Alternative>,
    pub warnings: Vec<String>,
    /// Whether the search found a quite different law that does as well.
    pub is_open: bool,
    /// Whether one path follows each run.
    pub is_whole: bool,
    /// If there are networks, the `law` holds only the masses and the forces.
    pub network: Option<Learned>,
    /// For each length of stretch that it was fitted on, how well. Empty if each run has its own constants.
    pub levels: Vec<(f64, Quality)>,
    /// The larger symmetries that lost, each with its network's error over this model's.
    pub rejected: Vec<(Proposal, f64)>,
    /// What each channel measures, with any projection as it was fitted.
    pub observations: Vec<Observation>,
}

impl Discovered {
    /// A law from elsewhere, before it has met any rows.
    pub fn given(law: FittedLaw) -> Self {
        let (runs, quality, alternatives, warnings, levels, rejected, observations) = Default::default();
        Self {
            law,
            runs,
            quality,
            alternatives,
            warnings,
            is_open: false,
            is_whole: false,
            network: None,
            levels,
            rejected,
            observations,
        }
    }
}

/// One formula on all runs together, or on each alone.
struct Fits<'a> {
    statement: Statement,
    found: Option<Found>,
    estimates: Vec<Estimate<'a>>,
    /// The projection that it is fitted through, and the terms of that view's usual law unless another was typed.
    view: Option<(ViewKind, Vec<String>)>,
}

impl<'a> Fits<'a> {
    /// The formula is sought on `lead`, or on all runs, and is then fitted to each of `runs`.
    async fn of(
        data: &'a Measurements,
        typed: Option<&Statement>,
        (lead, runs): (Option<usize>, &[Option<usize>]),
        slices: &Slices,
        tell: &dyn Fn(Statement),
    ) -> Result<Option<Self>> {
        let (statement, found) = match typed {
            Some(typed) => (typed.clone(), None),
            None => match search(data, lead, slices, tell).await {
                Some(found) => (found.statement.clone(), Some(found)),
                None => return Ok(None),
            },
        };
        let mut estimates = Vec::new();
        for &run in runs {
            let start = if found.is_some() && run == lead { Start::Near } else { Start::Sought };
            estimates.extend(Estimate::of(data, run, (&statement, Beside::Nothing), start, slices).await?);
        }
        Ok((estimates.len() == runs.len()).then_some(Self { statement, found, estimates, view: None }))
    }

    async fn through(
        data: &'a Measurements,
        kind: ViewKind,
        typed: Option<&Statement>,
        slices: &Slices,
    ) -> Result<Option<Self>> {
        let own = |(statement, terms, estimate)| Self {
            statement,
            found: None,
            estimates: vec![estimate],
            view: Some((kind, terms)),
        };
        Ok(through::fit(data, kind, typed, slices).await?.map(own))
    }

    /// Whether a search that took the picture as it is found a pendulum with nothing but friction, and noise.
    fn is_plain_pendulum(&self) -> bool {
        let (own, terms) = (&self.estimates[0], self.found.iter().flat_map(|found| &found.terms));
        own.quality().is_white()
            && terms.count() == 1 + own.parsed.parts.get(1).map_or(0, |force| force.1.summands().len())
    }

    /// Whether this fit through a camera is clearly closer than the `plain` one, or as close to the noise.
    fn is_filmed(&self, plain: &Self) -> bool {
        let length = self.estimates[0].top().length.min(plain.estimates[0].top().length);
        let ([own, independent], [other, _]) = (self.misfit(length), plain.misfit(length));
        let is_white = self.estimates[0].quality().is_white();
        other - own > 2.0 * libm::log(CLOSER) || is_white && independent * (other - own) > -10.0
    }

    /// The mean misfit on stretches of about `length`, and how many independent values that is of.
    fn misfit(&self, length: f64) -> [f64; 2] {
        let quality = |estimate: &Estimate| {
            estimate.ladder.iter().rfind(|rung| rung.length <= 1.5 * length).map(|rung| rung.fitted.quality)
        };
        let all: Vec<Quality> = self.estimates.iter().filter_map(quality).collect();
        let count: f64 = all.iter().map(|quality| quality.count).sum();
        [
            all.iter().map(|quality| quality.misfit * quality.count / count).sum(),
            all.iter().map(Quality::independent).sum(),
        ]
    }

    /// Whether the runs' own constants are worth their number.
    fn beats(&self, shared: &Self) -> bool {
        let cut = self.estimates.iter().filter(|estimate| !estimate.is_uncut());
        let length = cut.chain(&shared.estimates).map(|estimate| estimate.top().length).fold(f64::INFINITY, f64::min);
        let ([own, independent], [other, _]) = (self.misfit(length), shared.misfit(length));
        let [each, together] = [self, shared].map(|fits| fits.estimates[0].parsed.constants.len());
        let more = (self.estimates.len() * each) as f64 - together as f64;
        // Two terms that nearly cancel can turn a slight difference in the runs' sizes into any difference in their periods.
        let [terms, others] = [self, shared].map(|fits| fits.found.as_ref().map_or(&[][..], |found| &found.terms));
        let is_simpler =
            each < together && (more <= 0.0 || others.iter().filter(|term| !terms.contains(term)).count() > 1);
        independent * (other - own) > 10.0 * if is_simpler { -1.0 } else { more.max(1.0) }
    }
}

/// The law of a recording, from its training rows alone: the `typed` formula, or else the best that is found. `tell`
/// hears of each formula that leads the search.
pub async fn discover(
    data: &Measurements,
    typed: Option<&Statement>,
    slices: &Slices,
    tell: &dyn Fn(Statement),
) -> Result<Discovered> {
    let [coordinates, inputs] = data.formula_names();
    check_size([&coordinates, &inputs])?;
    let first = match data.motion.view {
        Some(kind) => Fits::through(data, kind, typed, slices).await?,
        None => Fits::of(data, typed, (None, &[None]), slices, tell).await?,
    };
    let mut fits = first.ok_or_else(unfollowed)?;
    if fits.found.is_some() && data.original.inputs().is_empty() && !fits.is_plain_pendulum() {
        let filmed = Fits::through(data, ViewKind::Camera, None, slices).await.ok().flatten();
        fits = filmed.filter(|own| own.is_filmed(&fits)).unwrap_or(fits);
    }
    let splits = &data.motion.splits;
    let may_differ = fits.view.is_none()
        && (2..=SEPARATE[0]).contains(&splits.len())
        && 2 * splits.iter().filter(|split| split.cut >= SEPARATE[1]).count() > splits.len();
    let shared = &fits.estimates[0];
    let is_exact = shared.quality().is_white() && shared.is_uncut();
    let is_long = typed.is_none() && shared.parsed.constants.len() > 1;
    if may_differ && (is_long || !is_exact) {
        let runs = data.motion.training.chunk_by(|a, b| a.run == b.run);
        let longest = runs.rev().max_by_key(|samples| samples.len()).map(|samples| samples[0].run);
        let each: Vec<_> = (0..splits.len()).map(Some).collect();
        let own = Fits::of(data, typed, (longest, &each), slices, &|_| {}).await.ok().flatten();
        fits = own.filter(|own| own.beats(&fits)).unwrap_or(fits);
    }
    let idle = idle_terms(&fits.estimates[0].parsed, coordinates.len() + inputs.len());
    let mut discovered = conclude(data, fits, slices).await?;
    discovered.warnings.extend(idle.into_iter().filter(|_| typed.is_some()));
    Ok(discovered)
}

/// The networks of `part` with the masses and forces of `statement`, which are near already, fitted to all rows.
pub async fn of_network(
    data: &Measurements,
    statement: &Statement,
    part: Part,
    slices: &Slices,
) -> Result<Option<Discovered>> {
    let own = Part { freedom: Freedom::Outputs, ..part };
    let Some(mut estimate) =
        Estimate::of(data, None, (statement, Beside::Networks(own.clone().into())), Start::Near, slices).await?
    else {
        return Ok(None);
    };
    let (work, quality) = (own.loose_work(&estimate.top().fitted), estimate.quality());
    if !data.is_unordered() && !quality.is_white() && 3 * work < LOOSE_WORK {
        estimate.loosen((LOOSE_WORK / work).min(20) as usize).await;
    }
    conclude(data, Fits { statement: statement.clone(), found: None, estimates: vec![estimate], view: None }, slices)
        .await
        .map(Some)
}

/// The deviations of finished fits, their law, and what is to be said of it.
async fn conclude(
    data: &Measurements,
    Fits { statement, found, mut estimates, view }: Fits<'_>,
    slices: &Slices,
) -> Result<Discovered> {
    let splits = &data.motion.splits;
    let (mut runs, mut all, mut warnings) = (vec![RunFit::default(); splits.len()], Vec::new(), Vec::new());
    let (mut parts_disagree, mut network, mut seen) = (false, None, None);
    for estimate in &mut estimates {
        let mut covariance = estimate.covariance().await;
        estimate.finish(&covariance.matrix, &mut runs).await;
        let doubt = |name: &String| found.as_ref().and_then(|own| own.doubts.get(name)).copied().unwrap_or(0.0);
        let doubts: Vec<f64> = estimate.parsed.constants.iter().map(doubt).collect();
        doubts.iter().enumerate().for_each(|(i, doubt)| covariance.matrix[(i, i)] += doubt);
        all.push(estimate.values(&covariance));
        parts_disagree |= covariance.parts_disagree;
        network = estimate.learned(&covariance.matrix);
        seen = view
            .as_ref()
            .map(|(kind, terms)| through::seen(data, estimate, (*kind, !terms.is_empty()), &covariance.matrix));
    }
    let mut law = written(data, &statement, &estimates[0], all, &mut warnings)?;
    (law.view, law.terms) = (seen, view.map_or(Vec::new(), |own| own.1));
    let (mut alternatives, is_open) = (Vec::new(), found.as_ref().is_some_and(|found| found.is_open));
    if let Some(Found { terms, unsnapped, rivals, conditional, .. }) = found {
        let alternative = |rival: Rival| Alternative::of_formula(rival.statement, rival.misfit, Some(rival.behind));
        (law.terms, alternatives) = (terms, rivals.into_iter().map(alternative).collect());
        warnings.extend(tie(&alternatives, &conditional));
        if let Some((free, exponents)) = unsnapped {
            law.snapped = snapped(data, (estimates.len() > 1).then_some(0), &free, &exponents, slices).await?;
        }
    }
    let quality = worst(&estimates);
    warnings.extend(remarks(&law, quality, parts_disagree));
    if let stray @ 1.. = estimates.iter().map(|estimate| estimate.rows.stray).sum::<usize>() {
        warnings.push(format!("Values whose times lie far from all others were left out: {stray}. Check those times."));
    }
    if estimates[0].parsed.parts.iter().any(|part| part.1.has_time()) && splits.iter().any(|split| split.epoch != 0.0) {
        warnings.push("In the formula, t is the time since the run's first row that is used.".into());
    }
    let is_whole = estimates.iter().all(Estimate::is_uncut);
    let ladder = estimates[0].ladder.iter().filter(|_| estimates.len() == 1);
    let levels = ladder.map(|rung| (rung.length, rung.fitted.quality)).collect();
    Ok(Discovered {
        law,
        runs,
        quality,
        alternatives,
        warnings,
        is_open,
        is_whole,
        network,
        levels,
        rejected: Vec::new(),
        observations: estimates[0].observations(),
    })
}

/// A law from elsewhere on this recording: its constants stay, and only the starts are fitted.
pub async fn reopen(
    data: &Measurements,
    (law, model): (FittedLaw, Option<Model>),
    slices: &Slices,
) -> Result<Discovered> {
    let count = data.motion.splits.len();
    let warnings = match law.runs.len() {
        0 => Vec::new(),
        own if own == count => vec!["The law has constants for each run, and they are taken in their order.".into()],
        own => {
            vec![format!("The law has constants for each of {own} runs. Those of the first are used for this file.")]
        }
    };
    let law = FittedLaw { runs: if law.runs.len() == count { law.runs } else { Vec::new() }, ..law };
    let view = data
        .motion
        .view
        .or(law.view.as_ref().map(|own| own.kind))
        .and_then(|kind| through::view(data, kind))
        .filter(|_| model.is_none());
    let (mut runs, mut estimates) = (vec![RunFit::default(); count], Vec::new());
    for index in 0..law.runs.len().max(1) {
        let (run, values) = ((!law.runs.is_empty()).then_some(index), law.values_of(index));
        let part = |model| Beside::Networks(Part { model, place: None, freedom: Freedom::None }.into());
        let own = (
            &law.statement(index),
            model.clone().map(part).or(view.clone().map(Beside::View)).unwrap_or(Beside::Nothing),
        );
        let mut estimate = Estimate::of(data, run, own, Start::Fixed, slices).await?.ok_or_else(unfollowed)?;
        let places: Vec<_> = estimate
            .parsed
            .constants
            .iter()
            .map(|name| values.constants.iter().position(|own| own.name == *name))
            .collect();
        let all = places.len() + view.as_ref().map_or(0, |own| own.constants.len());
        let covariance = DMatrix::from_fn(all, all, |i, j| {
            places
                .get(i)
                .copied()
                .flatten()
                .zip(places.get(j).copied().flatten())
                .map_or(0.0, |(i, j)| values.covariance(i, j))
        });
        estimate.finish(&covariance, &mut runs).await;
        estimates.push(estimate);
    }
    let (network, quality) = (model.map(|model| Learned { model, place: None }), worst(&estimates));
    Ok(Discovered {
        runs,
        quality,
        warnings,
        network,
        observations: estimates[0].observations(),
        ..Discovered::given(law)
    })
}

fn unfollowed() -> Error {
    Error::File("no formula can follow the training rows; check the columns' roles, or hold out less".into())
}

fn worst(estimates: &[Estimate]) -> Quality {
    estimates.iter().map(Estimate::quality).max_by(|a, b| a.misfit.total_cmp(&b.misfit)).unwrap_or_default()
}

/// The `exponents` of a formula in which they are free.
async fn snapped(
    data: &Measurements,
    run: Option<usize>,
    free: &Statement,
    exponents: &[String],
    slices: &Slices,
) -> Result<Vec<Snapped>> {
    let start = if run.is_some() { Start::Sought } else { Start::Near };
    let Some(mut estimate) = Estimate::of(data, run, (free, Beside::Nothing), start, slices).await? else {
        return Ok(Vec::new());
    };
    let covariance = estimate.covariance().await;
    let constants = estimate.values(&covariance).constants.into_iter().filter(|own| exponents.contains(&own.name));
    Ok(constants
        .map(|own| Snapped { exponent: free.guess[&own.name], free: own.value, deviation: own.deviation })
        .collect())
}

/// The law as a whole system, with the constants of `all` estimates.
fn written(
    data: &Measurements,
    statement: &Statement,
    first: &Estimate,
    all: Vec<Values>,
    warnings: &mut Vec<String>,
) -> Result<FittedLaw> {
    let ([coordinates, inputs], State { q, v }, mut formula) =
        (data.formula_names(), first.start(), Formula::default());
    let is_used = |k: &usize| first.parsed.parts.iter().any(|part| part.1.has_position(coordinates.len() + k));
    let (used, signals): (Vec<usize>, _) =
        ((0..inputs.len()).filter(is_used).collect(), first.rows.runs.first().map_or(&[][..], |run| &run.inputs));
    for &k in &used {
        let (samples, is_averaged) = InputSamples::of(&signals[k], used.len());
        formula.inputs.insert(inputs[k].clone(), samples);
        warnings.extend(
            is_averaged
                .then(|| format!("law.system holds the input {} in means of several rows, to stay small.", inputs[k])),
        );
    }
    formula.vectors =
        data.space.bodies.iter().map(|body| body.iter().map(|&i| coordinates[i].clone()).collect()).collect();
    formula.parameters = all[0].constants.iter().map(|own| (own.name.clone(), own.value)).collect();
    (formula.lagrangian, formula.forces, formula.coordinates) =
        (statement.lagrangian.clone(), statement.forces.clone(), coordinates);
    (formula.q, formula.v) = (Some(q), Some(v));
    formula.resolve().map_err(|error| {
        Error::File(format!("the fit ended on a formula that cannot run ({error}); give guesses, or other units"))
    })?;
    let angles =
        (0..formula.coordinates.len()).filter(|&i| data.motion.coordinates[i].turn.is_some() && repeats(&formula, i));
    formula.angles = angles.map(|i| formula.coordinates[i].clone()).collect();

    let mut law = FittedLaw {
        system: LawSystem::Formula(formula),
        deviations: all[0].constants.iter().map(|own| (own.name.clone(), own.deviation)).collect(),
        latex: String::new(),
        values: all[0].clone(),
        runs: if all.len() > 1 { all } else { Vec::new() },
        terms: Vec::new(),
        snapped: Vec::new(),
        view: None,
    };
    let side = |on: Option<&str>| on.map_or("L".into(), |name| format!("Q_{{{}}}", latex_name(name)));
    let equations: Vec<String> =
        law.expressions().into_iter().map(|(on, own)| format!("{} = {}", side(on), own.latex())).collect();
    law.latex = equations.join(", \\qquad ");
    Ok(law)
}

/// Whether a turn of this coordinate leaves the accelerations as they are.
fn repeats(formula: &Formula, coordinate: usize) -> bool {
    let (State { mut q, v }, mut dynamics) = (formula.start(), formula.dynamics());
    let [own, turned] = [0.3, TAU].map(|step| {
        let mut acceleration = vec![0.0; q.len()];
        q[coordinate] += step;
        dynamics.accelerate(0.0, &q, &v, &mut acceleration);
        acceleration
    });
    distance(&own, &turned) <= 1e-9 * norm(&own)
}
