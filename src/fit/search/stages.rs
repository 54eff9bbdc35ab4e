//! The search, from smoothed accelerations to ever longer paths.

use super::arena::{Arena, Trial};
use super::candidate::Candidate;
use super::seeds::seeds;
use super::writing::{in_units_of_input, statement};
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Accelerations, Guess, Rows, Stretches, Wanted, holds, longer};
use crate::fit::slices::Slices;
use crate::fit::statement::Statement;
use crate::fit::terms::{Library, Scene, library};
use crate::numeric::{distance, norm};

/// The work after which the search stops to widen, on accelerations and on each length of path.
const WORK: [u64; 2] = [500_000_000, 500_000_000];
/// A misfit below this share of the motion's size is not worth a term.
const FLOOR: f64 = 1e-4;
/// Candidates that go on to paths, and to longer paths.
const FINALISTS: [usize; 2] = [8, 4];
/// Runners-up that are listed.
const RIVALS: usize = 5;

/// A law that lost.
#[derive(Clone, Debug)]
pub struct Rival {
    pub statement: Statement,
    /// Its score less the winner's: about −2 ln of the odds.
    pub behind: f64,
    /// Its residuals over the winner's.
    pub misfit: f64,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub statement: Statement,
    /// Its terms in words.
    pub terms: Vec<String>,
    /// The same with its fixed exponents free, and their names.
    pub unsnapped: Option<(Statement, Vec<String>)>,
    pub rivals: Vec<Rival>,
}

/// The best law for one run, or for all. `tell` hears of each that leads. None if no law can follow the rows at all.
pub async fn search(
    data: &Measurements,
    rows: &Rows,
    run: Option<usize>,
    slices: &Slices,
    tell: &dyn Fn(Statement),
) -> Option<Found> {
    let samples = Accelerations::of(data, run, 100 + 300 / data.space.dof());
    let library = library(Scene::of(data, samples.samples.clone(), samples.inputs.clone()));
    let tell =
        |trial: Option<&Trial>| trial.into_iter().for_each(|trial| tell(statement(&library, &trial.candidate).0));
    let finalists = propose(&library, &samples, slices, &tell).await;

    let sketch = rows.sketch(FLOOR);
    let first = Guess { constants: Vec::new(), starts: sketch.starts.clone(), noise: sketch.rough_noise() };
    let (mut entrants, mut length): (Vec<_>, _) =
        (finalists.into_iter().map(|one| (one, first.clone())).collect(), 0.0);
    let mut ranked: Vec<(Trial, f64)> = Vec::new();
    loop {
        let stretches = Stretches { slack: 4.0, ..Stretches::of_length(&sketch, length) };
        let (mut arena, next) = (Arena::new(&library, &stretches, Wanted::Paths, slices), longer(&sketch, length, 4.0));
        for (candidate, guess) in entrants {
            // A candidate that comes from accelerations has no starts of its own.
            let guess = arena.trials.first().filter(|_| length == 0.0).map_or(guess, |best| best.guess.clone());
            arena.enter(candidate, &guess, 15).await;
        }
        arena.descend(if next.is_some() { 3 } else { 5 }, slices.spent() + WORK[1]).await;
        let Some(best) = arena.trials.first() else { break };
        trace(&arena, length);
        if ranked
            .first()
            .is_some_and(|(shorter, _)| !holds(&sketch, shorter.quality, (best.quality, best.growth), length))
        {
            break;
        }
        tell(Some(best));
        ranked =
            arena.distinct().into_iter().map(|trial| (trial.clone(), arena.score(trial) - arena.score(best))).collect();
        let Some(next) = next else { break };
        entrants =
            ranked.iter().take(FINALISTS[1]).map(|(trial, _)| (trial.candidate.clone(), trial.guess.clone())).collect();
        length = next;
    }
    found(data, &library, &ranked, slices)
}

fn trace(arena: &Arena, length: f64) {
    if std::env::var("TRACE").is_ok() {
        eprintln!("-- length {length} trials {} indep {}", arena.trials.len(), arena.scoring().independent);
        for trial in arena.distinct().into_iter().take(if length < 0.0 { 1 } else { 4 }) {
            let s = statement(arena.library, &trial.candidate).0;
            eprintln!(
                "   {:.1} e={:.5} tau={:.1} g={:.0} {} {:?} {:?}",
                arena.score(trial),
                trial.quality.error(),
                trial.quality.correlation,
                trial.growth,
                s.lagrangian,
                s.forces,
                s.guess.values().map(|x| format!("{x:.4}")).collect::<Vec<_>>().join(" ")
            );
        }
    }
}

/// Descends from every seed on the accelerations, and gives the best few laws with the best of each seed first.
async fn propose(
    library: &Library,
    samples: &Accelerations,
    slices: &Slices,
    tell: &dyn Fn(Option<&Trial>),
) -> Vec<Candidate> {
    let (seeds, start) = (seeds(library), slices.spent());
    let (mut all, mut leaders, count) =
        (Arena::new(library, samples, Wanted::Accelerations, slices), Vec::new(), seeds.len());
    for (index, seed) in seeds.into_iter().enumerate() {
        let mut arena = Arena::new(library, samples, Wanted::Accelerations, slices);
        arena.enter(seed, &samples.guess(Vec::new()), 1).await;
        let share = (start + WORK[0]).saturating_sub(slices.spent()) / (count - index) as u64;
        arena.descend(4, slices.spent() + share.max(WORK[0] / 16)).await;
        trace(&arena, -1.0);
        leaders.extend(arena.trials.first().map(|trial| trial.candidate.identity(library)));
        all.merge(arena);
        tell(all.trials.first());
    }
    let ranked = all.distinct();
    let is_near = |trial: &Trial| trial.quality.error() < 2.0 * ranked[0].quality.error();
    let (first, rest): (Vec<&Trial>, Vec<&Trial>) =
        ranked.iter().partition(|trial| is_near(trial) && leaders.contains(&trial.candidate.identity(library)));
    first
        .into_iter()
        .take(FINALISTS[0] - 3)
        .chain(rest.into_iter().take(3))
        .map(|trial| trial.candidate.clone())
        .collect()
}

fn found(data: &Measurements, library: &Library, ranked: &[(Trial, f64)], slices: &Slices) -> Option<Found> {
    let (best, written) = (&ranked.first()?.0, |trial: &Trial| in_units_of_input(data, library, &trial.candidate));
    let mut known = vec![far_accelerations(library, &best.candidate, slices)];
    let is_new = |(trial, _): &&(Trial, f64)| {
        let own = far_accelerations(library, &trial.candidate, slices);
        let is_new =
            known.iter().all(|other| distance(other, &own) > 1e-3 * norm(other) || distance(other, &own).is_nan());
        known.extend(is_new.then_some(own));
        is_new
    };
    let rival = |(trial, behind): &(Trial, f64)| Rival {
        statement: statement(library, &written(trial)).0,
        behind: *behind,
        misfit: trial.quality.error() / best.quality.error(),
    };
    let (winner, snapped) = (written(best), best.candidate.snapped(library));
    let unsnapped = (!snapped.is_empty()).then(|| {
        let (statement, names) = statement(
            library,
            &Candidate { loose: winner.loose.iter().chain(&snapped).copied().collect(), ..winner.clone() },
        );
        (statement, snapped.iter().map(|exponent| names[exponent].clone()).collect())
    });
    Some(Found {
        statement: statement(library, &winner).0,
        terms: winner.each(library).filter(|term| term.coefficient.is_some()).map(|term| term.name.clone()).collect(),
        rivals: ranked[1..].iter().filter(is_new).take(RIVALS).map(rival).collect(),
        unsnapped,
    })
}

/// A law's accelerations well off the recorded path. Two ways to write one law agree even there.
fn far_accelerations(library: &Library, candidate: &Candidate, slices: &Slices) -> Vec<f64> {
    let (scene, mut equations) = (&library.scene, candidate.problem(library, Wanted::Accelerations, slices).equations);
    equations.set(&candidate.free(library).iter().map(|&c| candidate.values[c]).collect::<Vec<_>>());
    let (mut all, mut rows) = (Vec::new(), vec![0.0; scene.dof() * (1 + equations.columns)]);
    for (k, (sample, inputs)) in scene.samples.iter().zip(&scene.drives).enumerate().take(40) {
        let other = &scene.samples[(7 * k + 3) % scene.samples.len()];
        let q = scene.axes.iter().zip(&sample.q).map(|(axis, q)| axis.mean + 1.7 * (q - axis.mean));
        equations.evaluate(q.chain(other.v.iter().map(|v| 1.7 * v)).chain([sample.t]).chain(inputs.iter().copied()));
        equations.write(&[], &mut rows);
        all.extend(rows.iter().step_by(1 + equations.columns).zip(&scene.axes).map(|(a, axis)| a / axis.spread));
    }
    all
}
