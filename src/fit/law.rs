//! What a model says about the force, over the range that the data cover, and about the charges of the measured path.

use serde::{Deserialize, Serialize};

use super::lines::focus;
use super::smoothing::{Motion, Sample};
use crate::mechanics::{Dynamics, Ledger, Scale};
use crate::model::{Model, Sites};
use crate::numeric::{Precision, dot, norm};
use crate::statistics::{median, probes, range, rms};
use crate::systems::Form;

/// Points on a curve, and measurements beside it.
const POINTS: [usize; 2] = [96, 600];
/// The most coordinates that get a curve each.
const MAX_CURVES: usize = 4;

/// An acceleration without drag, against a distance or a coordinate.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct ForceCurve {
    /// The coordinate that it runs along, or none for a distance from the centre or between two bodies.
    pub coordinate: Option<usize>,
    /// Rising.
    pub x: Vec<f64>,
    /// The model's.
    pub acceleration: Vec<f64>,
    /// −∫ a dx from its least value, where that is the potential per unit mass; else empty.
    pub potential: Vec<f64>,
    /// Measured `(x, acceleration)`, where the curve is the whole law; else empty.
    pub measured: Vec<(f64, f64)>,
}

/// The least-squares line of log |a| against log r over the training states: a = −strength · r^exponent.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct PowerLaw {
    /// −2 for gravity.
    pub exponent: f64,
    /// Positive for an attraction.
    pub strength: f64,
    /// The mean of r.
    pub mean_radius: f64,
    /// r²|a| at the mean radius.
    pub gm: f64,
    /// The RMS relative difference between the model and the line.
    pub misfit: f64,
}

/// A model's force, in the file's units.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Law {
    /// One for a central force, else one for each of the first coordinates with the others at their means.
    pub curves: Vec<ForceCurve>,
    /// Set for a central force that keeps its sign over a range of distances.
    pub power_law: Option<PowerLaw>,
    /// γ in the first coordinate's a = … − γ v.
    pub drag: Option<f64>,
}

/// The model's acceleration with its drag, or without.
fn accelerator(model: &Model, drag: bool) -> impl FnMut(&[f64], &[f64]) -> Vec<f64> + use<> {
    let mut model = model.clone();
    model.weights[model.architecture.drag_range()].iter_mut().for_each(|gamma| *gamma *= f32::from(drag));
    let mut dynamics = model.dynamics(Precision::F64);
    move |q, v| {
        let mut acceleration = vec![0.0; q.len()];
        dynamics.accelerate(0.0, q, v, &mut acceleration);
        acceleration
    }
}

fn grid((low, high): (f64, f64)) -> Vec<f64> {
    (0..POINTS[0]).map(|k| low + (high - low) * k as f64 / (POINTS[0] - 1) as f64).collect()
}

impl Law {
    /// The law of a model of this motion.
    pub fn of(model: &Model, motion: &Motion) -> Self {
        let (mut whole, mut conservative) = (accelerator(model, true), accelerator(model, false));
        // Each sample with the learned drag taken out of its acceleration, and the model's acceleration there.
        let mut friction = (0.0, 0.0);
        let mut undamped = |sample: &Sample| {
            let (with, without) = (whole(&sample.q, &sample.v), conservative(&sample.q, &sample.v));
            friction = (friction.0 + (without[0] - with[0]) * sample.v[0], friction.1 + sample.v[0] * sample.v[0]);
            let a = (0..with.len()).map(|i| sample.a[i] + without[i] - with[i]).collect();
            (Sample { a, ..sample.clone() }, without)
        };
        let points: Vec<(Sample, Vec<f64>)> =
            probes(0..motion.training.len(), POINTS[1]).map(|i| undamped(&motion.training[i])).collect();
        let radial = pair_force(model, &points).or_else(|| central_force(&motion.bodies, &points));
        let power_law = radial.as_ref().and_then(|(samples, _)| PowerLaw::fit(samples));
        let mut curves = radial.map_or_else(|| slices(&points, conservative), |(_, curve)| vec![curve]);
        if let ([curve], Form::Mechanical) = (&mut curves[..], model.architecture.form) {
            curve.integrate();
        }
        Self {
            curves,
            power_law,
            drag: Some(friction.0 / friction.1).filter(|gamma| model.architecture.drag && gamma.is_normal()),
        }
    }
}

impl Law {
    /// That of a formula at these samples, without curves unless it is central. Its centre may be anywhere, and it has a
    /// `drag` if its only force is one.
    pub fn of_dynamics(dynamics: &mut Dynamics, samples: &[&Sample], bodies: &[Vec<usize>]) -> Self {
        let (mut points, mut rates) = (Vec::new(), Vec::new());
        for sample in probes(0..samples.len(), POINTS[1]).map(|i| samples[i]) {
            let [mut with, mut without] = [(); 2].map(|()| vec![0.0; sample.q.len()]);
            dynamics.accelerate(sample.t, &sample.q, &sample.v, &mut with);
            dynamics.lagrangian().accelerate(&sample.q, &sample.v, &mut without);
            rates.push((without[0] - with[0]) / sample.v[0]);
            let a = (0..with.len()).map(|i| sample.a[i] + without[i] - with[i]).collect();
            points.push((Sample { a, ..sample.clone() }, without));
        }
        let (low, high) = range(&rates);
        let drag = (high - low < 1e-3 * high.abs()).then(|| median(rates));
        if let ([body], Some((first, _))) = (bodies, points.first()) {
            let pick = |x: &[f64]| body.iter().map(|&i| x[i]).collect::<Vec<_>>();
            let centre = focus(points.iter().map(|(sample, a)| [pick(&sample.q), pick(a)]), &pick(&first.q), false);
            points
                .iter_mut()
                .for_each(|(sample, _)| body.iter().zip(&centre).for_each(|(&i, centre)| sample.q[i] -= centre));
        }
        let (learned, mut curve) = central_force(bodies, &points).unzip();
        curve.iter_mut().for_each(ForceCurve::integrate);
        // A mixture, such as a spring with a length, has no exponent.
        let power_law = learned.and_then(|samples| PowerLaw::fit(&samples)).filter(|power| power.misfit < 0.01);
        Self { curves: Vec::from_iter(curve), power_law, drag }
    }
}

/// The model's `(r, a)` at the samples, and its curve.
type Radial = (Vec<(f64, f64)>, ForceCurve);

/// The first body's vector in `x`, less the second's if there is one.
fn relative(bodies: &[Vec<usize>], x: &[f64]) -> Vec<f64> {
    (0..bodies[0].len()).map(|k| x[bodies[0][k]] - bodies.get(1).map_or(0.0, |other| x[other[k]])).collect()
}

/// The distance r, and the part of the acceleration that points along it.
fn radial(bodies: &[Vec<usize>], q: &[f64], a: &[f64]) -> (f64, f64) {
    let r = relative(bodies, q);
    (norm(&r), dot(&r, &relative(bodies, a)) / norm(&r))
}

/// Whether there is one body about the origin, or two about each other, and these `(q, a)` point along r.
pub fn is_central<'a>(bodies: &[Vec<usize>], points: impl Iterator<Item = (&'a [f64], &'a [f64])> + Clone) -> bool {
    matches!(bodies, [first] | [first, _] if first.len() > 1)
        && rms(points.clone().map(|(q, a)| radial(bodies, q, a).1))
            > 0.995 * rms(points.map(|(_, a)| norm(&relative(bodies, a))))
}

fn central_force(bodies: &[Vec<usize>], points: &[(Sample, Vec<f64>)]) -> Option<Radial> {
    is_central(bodies, points.iter().map(|(sample, a)| (&sample.q[..], &a[..]))).then(|| {
        let mut learned: Vec<(f64, f64)> = points.iter().map(|(sample, a)| radial(bodies, &sample.q, a)).collect();
        learned.sort_by(|a, b| a.0.total_cmp(&b.0));
        let measured = points.iter().map(|(sample, _)| radial(bodies, &sample.q, &sample.a)).collect();
        let (x, acceleration) = learned.iter().copied().unzip();
        (learned, ForceCurve { x, acceleration, measured, ..ForceCurve::default() })
    })
}

/// For a shared pair potential among three or more bodies: the first two bodies' relative acceleration, were they alone.
fn pair_force(model: &Model, points: &[(Sample, Vec<f64>)]) -> Option<Radial> {
    let space = &model.architecture.space;
    if model.architecture.terms[0].sites != Sites::Pairs || space.bodies.len() < 3 {
        return None;
    }
    let mut pair = model.clone();
    pair.architecture.space.bodies.truncate(2);
    let (mut accelerate, rest) = (accelerator(&pair, false), vec![0.0; space.dof()]);
    let (first, second) = (space.bodies[0][0], space.bodies[1][0]);
    let mut at = |r: f64| {
        let mut q = rest.clone();
        q[first] = r;
        let a = accelerate(&q, &rest);
        (r, a[first] - a[second])
    };
    let pairs = || space.bodies.iter().enumerate().flat_map(|(i, a)| space.bodies[..i].iter().map(move |b| (a, b)));
    let apart = |q: &[f64], (a, b): (&Vec<usize>, &Vec<usize>)| {
        a.iter().zip(b).map(|(&i, &j)| (q[i] - q[j]).powi(2)).sum::<f64>().sqrt()
    };
    let radii: Vec<f64> = points.iter().flat_map(|(sample, _)| pairs().map(|pair| apart(&sample.q, pair))).collect();
    let (x, acceleration) = grid(range(&radii)).into_iter().map(&mut at).unzip();
    Some((
        probes(0..radii.len(), POINTS[1]).map(|i| at(radii[i])).collect(),
        ForceCurve { x, acceleration, ..ForceCurve::default() },
    ))
}

/// Each coordinate's acceleration from rest, with the other coordinates at their means.
fn slices(points: &[(Sample, Vec<f64>)], mut accelerate: impl FnMut(&[f64], &[f64]) -> Vec<f64>) -> Vec<ForceCurve> {
    let dof = points[0].1.len();
    let column = |i: usize| points.iter().map(|(sample, _)| sample.q[i]).collect::<Vec<_>>();
    let means: Vec<f64> = (0..dof).map(|i| column(i).iter().sum::<f64>() / points.len() as f64).collect();
    let slice = |i: usize| {
        let (x, mut q) = (grid(range(&column(i))), means.clone());
        let at = |&x: &f64| {
            q[i] = x;
            accelerate(&q, &vec![0.0; dof])[i]
        };
        let measured = points.iter().filter(|_| dof == 1).map(|(sample, _)| (sample.q[i], sample.a[i])).collect();
        ForceCurve { coordinate: Some(i), acceleration: x.iter().map(at).collect(), x, measured, potential: Vec::new() }
    };
    (0..dof.min(MAX_CURVES)).map(slice).collect()
}

impl ForceCurve {
    fn integrate(&mut self) {
        let (x, a) = (&self.x, &self.acceleration);
        self.potential = vec![0.0; x.len()];
        for k in 1..x.len() {
            self.potential[k] = self.potential[k - 1] - 0.5 * (a[k] + a[k - 1]) * (x[k] - x[k - 1]);
        }
        let least = range(&self.potential).0;
        self.potential.iter_mut().for_each(|potential| *potential -= least);
    }
}

impl PowerLaw {
    fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let mean = |value: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(r, a)| value(r, a)).sum::<f64>() / points.len() as f64
        };
        let sign = -points.first()?.1.signum();
        let (x, y) = (mean(&|r, _| r.ln()), mean(&|_, a| (-sign * a).ln()));
        let variance = mean(&|r, _| (r.ln() - x).powi(2));
        let exponent = mean(&|r, a| (r.ln() - x) * (a.abs().ln() - y)) / variance;
        let line = |r: f64| (y + exponent * (r.ln() - x)).exp();
        let (mean_radius, misfit) = (mean(&|r, _| r), mean(&|r, a| (a.abs() / line(r) - 1.0).powi(2)).sqrt());
        let gm = mean_radius * mean_radius * line(mean_radius);
        // On a circle the exponent is not determined, and a force that changes sign has none.
        (variance > 4e-6 && gm.is_finite()).then_some(Self {
            exponent,
            strength: sign * line(1.0),
            mean_radius,
            gm,
            misfit,
        })
    }
}

/// Under this name serde does not try to borrow it.
type Symbol = &'static str;

fn read_symbol<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
    let given = String::deserialize(deserializer)?;
    ["L", "M", "K", "E"].into_iter().find(|&symbol| symbol == given).ok_or_else(|| serde::de::Error::custom(given))
}

/// One of a model's charges along the measured path.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Drift {
    /// `L`, `M`, `K` or `E`.
    #[serde(deserialize_with = "read_symbol")]
    pub symbol: Symbol,
    /// The time since the run's start, in the unit of the rates.
    pub t: Vec<f64>,
    /// Its change since then, relative to its size.
    pub values: Vec<f64>,
}

/// The charges of the model's symmetries, and its energy, over one run's training and held-out states.
pub fn drifts(model: &Model, motion: &Motion, run: usize) -> Vec<Drift> {
    let architecture = &model.architecture;
    let mut ledger = Ledger::of(model.dynamics(Precision::F64), &architecture.space, &architecture.symmetry);
    let all: Vec<&Sample> = motion.training.iter().chain(&motion.held_out).filter(|sample| sample.run == run).collect();
    let samples: Vec<&Sample> = probes(0..all.len(), 1500).map(|i| all[i]).collect();
    let rows: Vec<Vec<f64>> =
        samples.iter().map(|sample| ledger.enter(sample.t, &sample.q, &sample.v).to_vec()).collect();
    let drift = |(k, (symbol, scale)): (usize, (&'static str, Scale))| Drift {
        symbol,
        t: samples.iter().map(|sample| sample.t).collect(),
        values: rows.iter().map(|row| row[k] / scale.divisor).collect(),
    };
    ledger.symbols().into_iter().zip(ledger.scales()).enumerate().map(drift).collect()
}
