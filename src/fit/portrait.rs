//! A finished fit, thinned for drawing: its prediction, its residuals, its potential and its friction.

use super::forecast::Forecast;
use super::predictor::acceleration;
use super::preview::{POINTS, Points};
use super::smoothing::Sample;
use super::symmetries::Charge;
use crate::mechanics::{Dynamics, Slopes};
use crate::numeric::Precision;
use crate::statistics::{probes, range};

/// The most coordinates that are drawn.
const SHOWN: usize = 4;
/// Points on a curve of the law, and measurements beside it.
const CURVE: [usize; 2] = [120, 400];

/// One of the file's coordinates in one run.
pub struct Course {
    /// The held-out rows.
    pub measured: Points,
    pub predicted: Points,
    /// One standard deviation of a measurement at each predicted point, if the model knows that.
    pub deviations: Option<Vec<f64>>,
    /// Measurement less model: on the training rows, if it was fitted to their path, and on the held-out ones.
    pub residuals: [Points; 2],
}

/// A curve of the law.
pub struct Profile {
    /// The learned coordinate that it runs along, or none for a distance.
    pub coordinate: Option<usize>,
    pub curve: Points,
    /// From smoothed accelerations, where the curve is the whole of what it shows.
    pub measured: Points,
}

fn grid(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) = range(&values.collect::<Vec<_>>());
    (0..CURVE[0]).map(|k| low + (high - low) * k as f64 / (CURVE[0] - 1) as f64).collect()
}

impl Forecast {
    /// A run's first coordinates.
    pub fn courses(&self, run: usize) -> Vec<Course> {
        let (track, held_out, fit) = (
            &self.predictions[run].track,
            &self.data.held_out[run],
            self.predictor().discovered().map(|fit| &fit.runs[run]),
        );
        let course = |i: usize| {
            let predicted = Points::of(
                &track.t,
                &track.q[i],
                (0..track.t.len()).step_by(track.t.len().div_ceil(2 * POINTS).max(1)),
            );
            let [measured, misses] = [false, true].map(|is_miss| {
                let value = |row: usize| {
                    if is_miss { held_out.residual(i, row, track.q[i][row]) } else { held_out.value(i, row) }
                };
                let rows = probes(0..if is_miss { track.t.len() } else { held_out.t.len() }, POINTS);
                let (t, y) = rows.map(|row| (held_out.t[row], value(row))).filter(|pair| !pair.1.is_nan()).unzip();
                Points { t, y }
            });
            let band = fit.and_then(|fit| Some((&fit.times, &fit.ending.as_ref()?.deviations[i])));
            let nearest = |(times, all): (&Vec<f64>, &Vec<f64>)| {
                predicted
                    .t
                    .iter()
                    .map(|t| all.get(times.partition_point(|own| own < t)).copied().unwrap_or(f64::NAN))
                    .collect()
            };
            let training = fit.and_then(|fit| fit.residuals.get(i).cloned()).unwrap_or_default();
            Course { measured, deviations: band.map(nearest), predicted, residuals: [training, misses] }
        };
        (0..track.q.len().min(SHOWN)).map(course).collect()
    }

    /// A charge in a run's smoothed states, first the training ones and then the held-out ones, and its terms' mean size.
    pub fn charge(&self, charge: &Charge, run: usize) -> ([Points; 2], f64) {
        let (data, mut sizes) = (&self.data, Vec::new());
        let mut dynamics = self.predictor().dynamics(data, run, Precision::F64);
        let both = [&data.motion.training, &data.motion.held_out].map(|all| {
            let own: Vec<&Sample> = all.iter().filter(|sample| sample.run == run).collect();
            let point = |i: usize| {
                let [value, size] = charge.at(dynamics.lagrangian(), &own[i].q, &own[i].v);
                sizes.push(size);
                (data.motion.splits[run].epoch + own[i].t / data.recording.clock, value)
            };
            let (t, y) = probes(0..own.len(), CURVE[1]).map(point).unzip();
            Points { t, y }
        });
        (both, sizes.iter().sum::<f64>() / sizes.len() as f64)
    }

    /// The states that a run's law was fitted to, and their mean position.
    fn fitted_states(&self, run: usize) -> (Vec<&Sample>, Vec<f64>) {
        let all: Vec<&Sample> =
            self.data.motion.training.iter().filter(|sample| sample.run == run || self.is_shared()).collect();
        let mean = |i: usize| all.iter().map(|sample| sample.q[i]).sum::<f64>() / all.len() as f64;
        let means = (0..self.data.space.dof()).map(mean).collect();
        (all, means)
    }

    /// Per unit mass against the distance, if the force is central. Else −L at rest along each of the first
    /// coordinates, with the others at their means. Each counts from its least value.
    pub fn potentials(&self, run: usize) -> Vec<Profile> {
        if let Some(own) = self
            .law()
            .curves
            .into_iter()
            .find(|own| own.coordinate.is_none() && !own.potential.is_empty() && (run == 0 || self.is_shared()))
        {
            return vec![Profile {
                coordinate: None,
                curve: Points { t: own.x, y: own.potential },
                measured: Points::default(),
            }];
        }
        let ((states, means), mut dynamics) =
            (self.fitted_states(run), self.predictor().dynamics(&self.data, run, Precision::F64));
        let (rest, mut slopes) = (vec![0.0; means.len()], Slopes::new(means.len()));
        let along = |i: usize| {
            let (x, mut q) = (grid(states.iter().map(|sample| sample.q[i])), means.clone());
            let depth = |&x: &f64| {
                q[i] = x;
                dynamics.lagrangian().slopes(&q, &rest, &mut slopes);
                -slopes.value
            };
            let values: Vec<f64> = x.iter().map(depth).collect();
            let (least, most) = range(&values);
            let curve = Points { t: x, y: values.iter().map(|value| value - least).collect() };
            (most > least).then_some(Profile { coordinate: Some(i), curve, measured: Points::default() })
        };
        (0..means.len().min(SHOWN)).filter_map(along).collect()
    }

    /// The force on each of the first coordinates against its velocity, at the mean position and with the others at
    /// rest. What does not turn with the velocity, such as a drive, is left out.
    pub fn frictions(&self, run: usize) -> Vec<Profile> {
        let ((states, means), mut dynamics) =
            (self.fitted_states(run), self.predictor().dynamics(&self.data, run, Precision::F64));
        let friction = |dynamics: &mut Dynamics, t: f64, q: &[f64], i: usize, speed: f64| {
            let [forth, back] = [speed, -speed].map(|own| {
                dynamics.force(t, q, &(0..q.len()).map(|k| if k == i { own } else { 0.0 }).collect::<Vec<_>>())[i]
            });
            0.5 * (forth - back)
        };
        let mut measured = Points::default();
        let some = probes(
            0..states.len(),
            if means.len() == 1 && dynamics.has_forces() && self.predictor().law().is_none_or(|law| law.view.is_none())
            {
                CURVE[1]
            } else {
                0
            },
        )
        .map(|k| states[k]);
        self.predictor().at_samples(&self.data, some, |sample, dynamics| {
            let (own, mut inverse_mass) = (acceleration(dynamics, sample)[0], [1.0]);
            dynamics.lagrangian().solve_mass(&mut inverse_mass);
            measured.t.push(sample.v[0]);
            measured
                .y
                .push(friction(dynamics, sample.t, &means, 0, sample.v[0]) + (sample.a[0] - own) / inverse_mass[0]);
        });
        let along = |i: usize| {
            let speeds = grid(states.iter().map(|sample| sample.v[i]));
            let forces: Vec<f64> = speeds.iter().map(|&speed| friction(&mut dynamics, 0.0, &means, i, speed)).collect();
            let is_felt = forces.iter().any(|force| force.is_normal());
            is_felt.then(|| Profile {
                coordinate: Some(i),
                curve: Points { t: speeds, y: forces },
                measured: measured.clone(),
            })
        };
        (0..means.len().min(SHOWN)).filter_map(along).collect()
    }
}
