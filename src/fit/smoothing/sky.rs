//! First estimates of a motion in three dimensions from its places on the sky, which are too few and too uneven to smooth.
//!
//! An orbit under a power of the distance has four numbers that matter much: the exponent, the eccentricity, the period
//! and the phase. The places are linear in all the others (Thiele and Innes), so those four are tried on a grid.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix3, Matrix3x2, Vector2, Vector3};

use super::Sample;
use super::orbit::Orbit;
use crate::statistics::{median, probes};

const EXPONENTS: [f64; 7] = [-2.0, -2.5, -2.25, -1.7, -1.3, -0.3, 1.0];
const ECCENTRICITIES: [f64; 7] = [0.1, 0.3, 0.5, 0.65, 0.8, 0.88, 0.94];
const PHASES: usize = 16;
/// The grid's step in the number of periods that its window holds.
const STEP: f64 = 0.08;
/// The turns on the sky that a first window holds. Each is tried.
const TURNS: [f64; 3] = [1.2, 2.0, 3.0];
/// The most places on the grid, and afterwards.
const PLACES: [usize; 2] = [32, 300];
/// The grid's best points that are improved.
const STARTS: usize = 8;
/// The most states that are given.
const STATES: usize = 600;

/// A measured place.
#[derive(Clone, Copy)]
pub struct Place {
    pub t: f64,
    pub at: Vector2<f64>,
    /// One over its variance.
    pub weight: f64,
}

/// The exponent, the eccentricity, the frequency, and the phase at the first place.
type Shape = [f64; 4];

/// The orbit whose radii have the mean 1, under the force r to the `exponent`.
fn orbit(exponent: f64, eccentricity: f64) -> Option<Orbit> {
    let power = if (exponent + 1.0).abs() < 1e-4 { 1e-4 } else { exponent + 1.0 };
    let is_allowed = (-2.9..6.0).contains(&exponent) && (0.005..0.995).contains(&eccentricity);
    is_allowed.then(|| Orbit::between(&|r| libm::pow(r, power) / power, [1.0 - eccentricity, 1.0 + eccentricity]))?
}

/// The least sum of squares, and what turns (X, Y, 1) in the orbit's plane into a place.
fn projected(orbit: &Orbit, [frequency, phase]: [f64; 2], places: &[Place]) -> (f64, Matrix3x2<f64>) {
    let (mut normal, mut right, mut sum) = (Matrix3::zeros(), Matrix3x2::zeros(), 0.0);
    for Place { t, at, weight } in places {
        let ([[x, y], _], at) = (orbit.at(phase + frequency * t), at - places[0].at);
        let row = Vector3::new(x, y, 1.0);
        normal += row * row.transpose() * *weight;
        right += row * at.transpose() * *weight;
        sum += weight * at.norm_squared();
    }
    let Some(mut map) = normal.cholesky().map(|own| own.solve(&right)) else { return (f64::INFINITY, right) };
    let least = sum - map.dot(&right);
    map.set_row(2, &(map.row(2) + places[0].at.transpose()));
    (if least.is_nan() { f64::INFINITY } else { least }, map)
}

fn cost([exponent, eccentricity, frequency, phase]: Shape, places: &[Place]) -> f64 {
    orbit(exponent, eccentricity)
        .filter(|_| frequency > 0.0)
        .map_or(f64::INFINITY, |own| projected(&own, [frequency, phase], places).0)
}

/// By the simplex method of Nelder and Mead.
fn improved(start: Shape, steps: Shape, places: &[Place], rounds: usize) -> (f64, Shape) {
    let tried = |shape: Shape| (cost(shape, places), shape);
    let mut all: Vec<(f64, Shape)> =
        (0..5).map(|k| tried(std::array::from_fn(|i| start[i] + f64::from(i == k) * steps[i]))).collect();
    for _ in 0..rounds {
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (best, worst) = (all[0], all[4]);
        let along = |share: f64| {
            tried(std::array::from_fn(|i| {
                worst.1[i] + share * (all[..4].iter().map(|own| own.1[i]).sum::<f64>() / 4.0 - worst.1[i])
            }))
        };
        let mirrored = along(2.0);
        let next = match mirrored.0 {
            own if own < best.0 => Some(along(3.0)).filter(|further| further.0 < own).unwrap_or(mirrored),
            own if own < all[3].0 => mirrored,
            _ => along(0.5),
        };
        if next.0 < worst.0 {
            all[4] = next;
        } else {
            all.iter_mut().for_each(|own| *own = tried(std::array::from_fn(|i| own.1[i].midpoint(best.1[i]))));
        }
    }
    all.into_iter().fold((f64::INFINITY, start), |best, own| if own.0 < best.0 { own } else { best })
}

fn some(places: &[Place], most: usize) -> Vec<Place> {
    probes(0..places.len(), most).map(|i| places[i]).collect()
}

/// The best points of the grid for places that make so many `turns`, each with its cost.
fn grid(places: &[Place], turns: f64) -> Vec<(f64, Shape)> {
    let (span, few, mut all) = (places[places.len() - 1].t, some(places, PLACES[0]), Vec::new());
    for (exponent, eccentricity) in EXPONENTS.into_iter().flat_map(|n| ECCENTRICITIES.map(|e| (n, e))) {
        let Some(orbit) = orbit(exponent, eccentricity) else { continue };
        // Seen from the places' mean an arc seems to turn further than it does.
        let [least, most] = [(0.6 * turns - 0.5).max(0.0), turns + 0.6].map(|own| own * TAU / orbit.angle() / STEP);
        let frequencies = (least as usize + 1..=most as usize).map(|k| k as f64 * STEP / span);
        let points = frequencies.flat_map(|frequency| (0..PHASES).map(move |k| [frequency, k as f64 / PHASES as f64]));
        let tried = points.map(|[frequency, phase]| {
            (projected(&orbit, [frequency, phase], &few).0, [exponent, eccentricity, frequency, phase])
        });
        all.extend(tried.min_by(|a, b| a.0.total_cmp(&b.0)));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.truncate(STARTS);
    all
}

/// At each place, the turns so far about their mean. A swift passage may fall between two of them.
fn turns(places: &[Place]) -> Vec<f64> {
    let mean = places.iter().map(|own| own.at).sum::<Vector2<f64>>() / places.len() as f64;
    let angle = |own: &Place| libm::atan2(own.at.y - mean.y, own.at.x - mean.x) / TAU;
    let steps: Vec<f64> = places.array_windows().map(|[a, b]| angle(b) - angle(a)).collect();
    let sense = median(steps.iter().map(|step| step - step.round())).signum();
    let forward = steps.iter().map(|step| (sense * step + 0.2).rem_euclid(1.0) - 0.2);
    forward.fold(vec![0.0], |mut all, step| {
        all.push((all[all.len() - 1] + step).max(0.0));
        all
    })
}

/// The best shape for the first `count` places, which make so many `turns`, carried on to all of them.
fn followed(places: &[Place], mut count: usize, turns: f64) -> Option<(f64, Shape)> {
    let steps = |count: usize| [0.1, -0.04, 0.03 / places[count - 1].t, 0.02];
    let (few, starts) = (some(&places[..count], 2 * PLACES[0]), grid(&places[..count], turns.min(2.0 * TURNS[2])));
    let mut best =
        starts.into_iter().map(|own| improved(own.1, steps(count), &few, 100)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    loop {
        best = improved(best.1, steps(count).map(|own| 0.1 * own), &some(&places[..count], PLACES[1]), 200);
        if count == places.len() {
            return Some(best);
        }
        count = places
            .partition_point(|own| own.t < 1.6 * places[count - 1].t)
            .max(count + 1 + count / 8)
            .min(places.len());
    }
}

/// An orbit in space that gives the places.
pub struct Guess {
    shape: Shape,
    orbit: Orbit,
    /// Its columns are the orbit's two axes, each as long as the mean of its radii.
    axes: Matrix3x2<f64>,
    pub centre: Vector3<f64>,
}

impl Guess {
    /// Of places in the order of their times, which begin at zero or soon after.
    pub fn of(places: &[Place]) -> Option<Self> {
        let turns = turns(places);
        let mut counts =
            TURNS.map(|most| (12..places.len()).find(|&i| turns[i] > most).unwrap_or(places.len())).to_vec();
        counts.dedup();
        let all = counts.into_iter().filter_map(|count| followed(places, count, turns[count - 1]));
        let shape = all.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        let orbit = orbit(shape[0], shape[1])?;
        let (least, map) = projected(&orbit, [shape[2], shape[3]], &some(places, PLACES[1]));
        // The axes are of one length and at right angles, which gives their depths but for a common sign.
        let flat: Matrix2<f64> = map.fixed_rows::<2>(0).transpose();
        let square = flat.tr_mul(&flat);
        let length = 0.5 * square.trace() + (0.5 * (square.m11 - square.m22)).hypot(square.m12);
        let [first, second] = [square.m11, square.m22].map(|own| (length - own).max(1e-4 * length).sqrt());
        let axes = Matrix3x2::new(flat.m11, flat.m12, flat.m21, flat.m22, first, -second.copysign(square.m12));
        (least.is_finite() && length.is_normal()).then(|| Self {
            shape,
            orbit,
            axes,
            centre: Vector3::new(map.m31, map.m32, 0.0),
        })
    }

    /// Its mirror image in the plane of the sky.
    pub fn mirror(&mut self) {
        self.axes.row_mut(2).neg_mut();
    }

    /// n and k in its acceleration −k rⁿ.
    pub fn power_law(&self) -> [f64; 2] {
        let ([exponent, _, frequency, _], size) = (self.shape, self.axes.column(0).norm());
        [exponent, (frequency * self.orbit.period()).powi(2) * libm::pow(size, 1.0 - exponent)]
    }

    pub fn at(&self, run: usize, t: f64) -> Sample {
        let ([_, _, frequency, phase], [exponent, strength]) = (self.shape, self.power_law());
        let [from_centre, rate] = self.orbit.at(phase + frequency * t).map(|own| self.axes * Vector2::from(own));
        let pull = -strength * libm::pow(from_centre.norm(), exponent - 1.0);
        let [q, v, a] = [self.centre + from_centre, rate * frequency * self.orbit.period(), from_centre * pull]
            .map(|own| own.as_slice().to_vec());
        Sample { run, t, q, v, a }
    }

    /// From zero to `end`, closer together where it turns faster.
    pub fn states(&self, run: usize, end: f64) -> Vec<Sample> {
        let next = |own: &Sample| {
            let [q, v] = [&own.q, &own.v].map(|own| Vector3::from_column_slice(own));
            Some(own.t + 0.1 * (q - self.centre).norm() / v.norm()).filter(|&t| t < end).map(|t| self.at(run, t))
        };
        std::iter::successors(Some(self.at(run, 0.0)), next).take(STATES).collect()
    }
}
