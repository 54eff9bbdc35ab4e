//! Measurements of a shared network that was trained on a small system: its pair law, and a kink's speed.

use serde::Serialize;

use super::{Experiment, SystemSpec};
use crate::error::{Error, Result};
use crate::integrate::Path;
use crate::mechanics::{Dynamics, Slopes, State};
use crate::model::{Coverage, Model};
use crate::numeric::{Precision, distance, dot};
use crate::systems::{Field, NBody, System};

/// Distances at which the pair potential is given.
const POINTS: usize = 200;
/// States of the true path, a tenth of a time unit apart, on which accelerations are compared.
const STATES: usize = 10;

/// The learned potential of two unit masses beside the true one, over the distances that training covered.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct PairLaw {
    /// The distances.
    pub r: Vec<f64>,
    /// The learned potential, with its arbitrary constant chosen to give it the true one's mean.
    pub learned: Vec<f64>,
    /// The true potential.
    pub truth: Vec<f64>,
    /// The root-mean-square error of the acceleration at the rollout's size, relative to the true acceleration's,
    /// over the bodies whose distances to all others lie in the trained range. None if there is no such body.
    pub acceleration_error: Option<f64>,
    /// The share of bodies that are such.
    pub share_in_range: f64,
}

/// Measures a model with the permutation symmetry on an `n_body` experiment.
pub fn pair_law(experiment: &Experiment, model: &Model) -> Result<PairLaw> {
    let SystemSpec::NBody(system) = experiment.rollout_system()? else {
        return Err(Error::field("system.name", "only n_body has a pair law to compare with; choose that"));
    };
    let pair = NBody { bodies: 2, masses: vec![1.0], ..system.clone() };
    let (two, rest) = (model.on(&pair.space())?, vec![0.0; 2 * pair.dimension]);
    let apart = |r: f64| [&[r], &rest[1..]].concat();
    let mut coverage = Coverage::exact(&two.architecture);
    let scan = (-3000..=3000).map(|i| libm::pow(10.0, f64::from(i) / 1000.0));
    let covered: Vec<f64> = scan.filter(|&r| coverage.contains(&apart(r), &rest)).collect();
    let (&[near, ..], &[.., far]) = (&covered[..], &covered[..]) else {
        return Err(Error::File("the model records no range of distances; train it again".into()));
    };

    let r: Vec<f64> = (0..POINTS).map(|i| near * libm::pow(far / near, i as f64 / (POINTS - 1) as f64)).collect();
    let potentials = |mut dynamics: Dynamics| -> Vec<f64> {
        let mut slopes = Slopes::new(rest.len());
        let at = |&r: &f64| {
            dynamics.lagrangian().slopes(&apart(r), &rest, &mut slopes);
            -slopes.value
        };
        r.iter().map(at).collect()
    };
    let (mut learned, truth) = (potentials(two.dynamics(Precision::F64)), potentials(pair.dynamics()));
    let offset = truth.iter().zip(&learned).map(|(truth, learned)| truth - learned).sum::<f64>() / POINTS as f64;
    learned.iter_mut().for_each(|value| *value += offset);
    let (acceleration_error, share_in_range) = acceleration_error(&system, model, [near, far])?;
    Ok(PairLaw { r, learned, truth, acceleration_error, share_in_range })
}

fn acceleration_error(system: &NBody, model: &Model, [near, far]: [f64; 2]) -> Result<(Option<f64>, f64)> {
    let mut both = [model.on(&system.space())?.dynamics(Precision::F64), system.dynamics()];
    let mut path = Path::accurate(system.dynamics(), system.start(), 0.005);
    let (mut error, mut size, mut counted, d) = (0.0, 0.0, 0, system.dimension);
    for _ in 0..STATES {
        let Ok(State { q, v }) = path.advance(20) else { break };
        let [learned, truth] = both.each_mut().map(|dynamics| {
            let mut acceleration = vec![0.0; q.len()];
            dynamics.accelerate(0.0, q, v, &mut acceleration);
            acceleration
        });
        for (i, (learned, truth)) in learned.chunks(d).zip(truth.chunks(d)).enumerate() {
            let in_range = |(j, other)| i == j || (near..=far).contains(&distance(&q[i * d..][..d], other));
            if q.chunks(d).enumerate().all(in_range) {
                (error, size, counted) =
                    (error + distance(learned, truth).powi(2), size + dot(truth, truth), counted + 1);
            }
        }
    }
    Ok(((counted > 0).then(|| (error / size).sqrt()), counted as f64 / (STATES * system.bodies) as f64))
}

/// A sine-Gordon kink's mean speed over the rollout, in sites per unit time: the model's, then the true one.
///
/// Each site that the kink passes loses 2π, so Σφ locates it without a fit.
pub fn kink_speeds(experiment: &Experiment, model: &Model) -> Result<[f64; 2]> {
    let spec = experiment.rollout_system()?;
    if !matches!(&spec, SystemSpec::Chain(chain) if chain.field == Field::SineGordon) {
        return Err(Error::field("system.field", "only the sine_gordon chain has a kink; choose that"));
    }
    let (start, steps) = (experiment.rollout_start()?, experiment.rollout.steps());
    let speed = |dynamics| -> Result<f64> {
        let mut path = Path::of(dynamics, start.clone(), experiment.rollout.stepping());
        let end = path.advance(steps).map_err(|stop| Error::field("rollout", stop.explanation()))?;
        let lost: f64 = start.q.iter().zip(&end.q).map(|(start, end)| start - end).sum();
        Ok(lost / std::f64::consts::TAU / (steps as f64 * experiment.rollout.dt))
    };
    let learned = model.on(&spec.space())?.dynamics(experiment.rollout.precision);
    Ok([speed(learned)?, speed(spec.true_system()?.dynamics())?])
}
