//! Symmetries whose charge stays constant along the smoothed states. One path can keep a quantity by accident, so
//! these are only proposals.

use nalgebra::{Matrix3, Vector3};

use super::balance::{Balance, Momentum};
use super::proposal::{Proposal, Rigid, around};
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::Sample;
use crate::numeric::dot;
use crate::statistics::{probes, rms};
use crate::symmetry::Space;

/// A charge is proposed if its rate is under this share of what accelerations in any direction would give it.
const STEADY: f64 = 0.2;
/// The most states that are looked at.
const STATES: usize = 1500;
/// A turn about a centre that is so many times the motion's size away is a slide.
const FAR: f64 = 30.0;
/// With more plain coordinates than this, their masses are taken as constant.
const COUPLED: usize = 4;

/// δx = ω × (x − mean) + b, as `[ω, b]`.
type Field = [Vector3<f64>; 2];

struct States<'a> {
    space: &'a Space,
    samples: Vec<&'a Sample>,
    /// The usual size of each coordinate's acceleration.
    sizes: Vec<f64>,
    /// Of all bodies.
    mean: Vector3<f64>,
    masses: Vec<f64>,
    /// Whether a friction or a magnetic field may make up for a charge's change.
    is_lenient: bool,
}

fn vector(body: &[usize], x: &[f64]) -> Vector3<f64> {
    Vector3::from_fn(|k, _| body.get(k).map_or(0.0, |&i| x[i]))
}

fn slide(direction: Vector3<f64>) -> Field {
    [Vector3::zeros(), direction]
}

impl<'a> States<'a> {
    fn of(data: &'a Measurements) -> Self {
        let (space, all) = (&data.space, &data.motion.training);
        let samples: Vec<&Sample> = probes(0..all.len(), STATES).map(|i| &all[i]).collect();
        let size = |i: usize| {
            let part = space.bodies.iter().find(|body| body.contains(&i)).cloned().unwrap_or(vec![i]);
            let of = |value: fn(&Sample) -> &[f64]| rms(samples.iter().flat_map(|s| part.iter().map(|&j| value(s)[j])));
            of(|s| &s.a).max(0.3 * of(|s| &s.v) / data.time_scale())
        };
        let places = samples.iter().flat_map(|sample| space.bodies.iter().map(|body| vector(body, &sample.q)));
        let mean = places.sum::<Vector3<f64>>() / (samples.len() * space.bodies.len()).max(1) as f64;
        let sizes = (0..space.dof()).map(size).collect();
        Self { space, samples, sizes, mean, masses: vec![1.0; space.bodies.len()], is_lenient: false }
    }

    /// Σ m δx·v over the bodies, with these masses.
    fn momentum(&self, sample: &Sample, [turn, slide]: Field, masses: &[f64]) -> Momentum {
        let mut weights = vec![0.0; self.space.dof()];
        for (body, mass) in self.space.bodies.iter().zip(masses) {
            let change = turn.cross(&(vector(body, &sample.q) - self.mean)) + slide;
            body.iter().zip(&change).for_each(|(&i, change)| weights[i] = mass * change);
        }
        Momentum { rate: dot(&weights, &sample.a), weights }
    }

    /// The rates that a drag gives to rigid motions' charges, and those of a magnetic field's share in them.
    fn excuses(&self, sample: &Sample) -> Vec<f64> {
        let of_body = |body: &Vec<usize>| {
            let factors: Vec<f64> =
                body.iter().zip(&self.mean).map(|(&i, mean)| sample.q[i] - mean).chain([1.0]).collect();
            body.iter().flat_map(|&i| factors.iter().map(move |factor| factor * sample.v[i])).collect::<Vec<_>>()
        };
        self.space.bodies.iter().filter(|_| self.is_lenient).flat_map(of_body).collect()
    }

    /// The steady sums of fields. Each of the `rows` has fields that the same sum must keep steady.
    fn steady(&self, rows: &[Vec<Field>]) -> Vec<Vec<f64>> {
        let row = |sample: &Sample, fields: &[Field]| {
            let momenta: Vec<Momentum> =
                fields.iter().map(|&field| self.momentum(sample, field, &self.masses)).collect();
            let drags = momenta.iter().filter(|_| self.is_lenient).map(|own| dot(&own.weights, &sample.v));
            let others = if rows.len() > 1 { drags.collect() } else { self.excuses(sample) };
            (momenta, others)
        };
        let all = self.samples.iter().flat_map(|sample| rows.iter().map(|fields| row(sample, fields)));
        steady(&self.sizes, all)
    }

    /// Those with which the bodies' momentum is steady, along all axes or one, or else their angular momentum.
    fn find_masses(&self) -> Option<Vec<f64>> {
        let (count, slides) = (self.space.bodies.len(), self.slides());
        let alone = |sample: &Sample, field: Field, body: usize| {
            self.momentum(sample, field, &(0..count).map(|other| f64::from(other == body)).collect::<Vec<_>>())
        };
        let under = |fields: &[Field]| {
            let row = |sample: &Sample, k: usize| {
                // Each turn has a centre of its own.
                let centres = (0..fields.len()).filter(|_| fields[k][0] != Vector3::zeros()).flat_map(|own| {
                    let all = self.space.bodies.iter().flatten();
                    all.map(move |&i| f64::from(own == k) * sample.a[i])
                });
                ((0..count).map(|body| alone(sample, fields[k], body)).collect(), centres.collect())
            };
            let all = self.samples.iter().flat_map(|sample| (0..fields.len()).map(|k| row(sample, k)));
            let masses = steady(&self.sizes, all).into_iter().next()?;
            Some(masses.iter().map(|mass| mass / masses[0]).collect::<Vec<_>>())
                .filter(|ratios| ratios.iter().all(|&ratio| ratio > 0.0 && ratio.is_finite()))
        };
        let turns: Vec<Field> = self.axes().into_iter().map(|axis| [axis, Vector3::zeros()]).collect();
        let mut ways = [&slides[..]].into_iter().chain(slides.chunks(1)).chain([&turns[..]]).chain(turns.chunks(1));
        ways.find_map(under)
    }

    fn slides(&self) -> Vec<Field> {
        (0..self.space.dimension()).map(|k| slide(Vector3::ith(k, 1.0))).collect()
    }

    /// Those about which the bodies can turn.
    fn axes(&self) -> Vec<Vector3<f64>> {
        ([3, 3, 2, 0][self.space.dimension()]..3).map(|k| Vector3::ith(k, 1.0)).collect()
    }

    /// The steadiest turn about any sum of these `axes`, as its axis and a point on it. With `is_placed` that may be
    /// anywhere, and otherwise it does not matter.
    fn turn(&self, axes: &[Vector3<f64>], is_placed: bool) -> Option<[Vector3<f64>; 2]> {
        let mut fields: Vec<Field> = axes.iter().map(|&axis| [axis, Vector3::zeros()]).collect();
        match axes {
            _ if !is_placed => {}
            [axis] => fields.extend((0..2).map(|k| slide(around(*axis).row(k).transpose()))),
            _ => fields.extend(self.slides()),
        }
        let sum = self.steady(&[fields.clone()]).into_iter().next().filter(|_| !axes.is_empty())?;
        let [turn, slide] =
            [0, 1].map(|k| fields.iter().zip(&sum).map(|(field, c)| field[k] * *c).sum::<Vector3<f64>>());
        let axis = turn.normalize() * turn[turn.iamax()].signum();
        Some([axis, self.near(turn.cross(&slide) / turn.norm_squared())?])
    }

    /// The point about which all turns are steady.
    fn centre(&self) -> Option<Vector3<f64>> {
        let about = |axis: Vector3<f64>| {
            let moved = self.slides().into_iter().map(|[_, step]| slide(step.cross(&axis)));
            [[axis, Vector3::zeros()]].into_iter().chain(moved).collect()
        };
        let sum = self.steady(&self.axes().into_iter().map(about).collect::<Vec<_>>()).into_iter().next()?;
        self.near(Vector3::from_column_slice(&sum[1..]) / sum[0])
    }

    /// The point at this step from the mean, unless it is far off.
    fn near(&self, step: Vector3<f64>) -> Option<Vector3<f64>> {
        let apart = |sample: &&Sample| (vector(&self.space.bodies[0], &sample.q) - self.mean).norm();
        (step.norm() < FAR * rms(self.samples.iter().map(apart))).then(|| self.mean + step)
    }

    /// The groups of rigid motions whose charges are all steady.
    fn groups(&self) -> Vec<Rigid> {
        let (dimension, is_alone) = (self.space.dimension(), self.space.bodies.len() == 1);
        let rigid = |centre, axes, turning, sliding: &[usize]| Rigid { centre, axes, turning, sliding: sliding.into() };
        let about = |[axis, centre]: [Vector3<f64>; 2], sliding: &[usize]| rigid(centre, around(axis), 2, sliding);
        let mut free: Vec<Vector3<f64>> =
            self.steady(&[self.slides()]).iter().map(|sum| vector(&[0, 1, 2][..dimension], sum).normalize()).collect();
        // A lone body that could move anywhere would leave a network nothing to read.
        free.truncate(dimension - usize::from(is_alone));
        let (mut all, every, plain) = (Vec::new(), &[0, 1, 2][..dimension], Matrix3::identity());
        match free[..] {
            _ if free.len() == dimension => {
                let turns: Vec<_> = self.axes().into_iter().map(|axis| vec![[axis, Vector3::zeros()]]).collect();
                all.extend(self.steady(&turns).first().map(|_| rigid(self.mean, plain, dimension, every)));
                all.extend(self.turn(&self.axes(), false).filter(|_| dimension == 3).map(|turn| about(turn, every)));
                return [all, vec![rigid(self.mean, plain, 0, every)]].concat();
            }
            [along] if dimension == 2 => {
                let axes = Matrix3::new(along.x, along.y, 0.0, -along.y, along.x, 0.0, 0.0, 0.0, 1.0);
                all.push(rigid(self.mean, axes, 0, &[0]));
            }
            [along] => {
                all.extend(self.turn(&[along], true).map(|turn| about(turn, &[2])));
                all.push(rigid(self.mean, around(along), 0, &[2]));
            }
            [first, second] => {
                let normal = first.cross(&second).normalize();
                all.extend(self.turn(&[normal], false).filter(|_| !is_alone).map(|turn| about(turn, &[0, 1])));
                all.push(rigid(self.mean, around(normal), 0, &[0, 1]));
            }
            _ => {}
        }
        let centred = (dimension == 3).then(|| self.centre()).flatten().map(|centre| rigid(centre, plain, 3, &[]));
        centred.into_iter().chain(all).chain(self.turn(&self.axes(), true).map(|turn| about(turn, &[]))).collect()
    }

    /// The coordinates that a shift may move. A body on a line beside others, as a cart under a pendulum, is among them.
    fn plain(&self) -> Vec<usize> {
        let scalars = self.space.scalars();
        if self.space.dimension() == 1 && !scalars.is_empty() { (0..self.space.dof()).collect() } else { scalars }
    }

    /// Whether a momentum of these plain coordinates is steady. Its masses may depend on what a shift of them keeps.
    fn shifts(&self, data: &Measurements, group: &[usize]) -> bool {
        let (scalars, dof) = (self.plain(), self.space.dof());
        let kept = scalars.iter().filter(|&&i| i != group[0] && scalars.len() <= COUPLED);
        let kept: Vec<(usize, f64)> = kept.map(|&i| (i, f64::from(group.contains(&i)))).collect();
        let row = |sample: &Sample| {
            let mut factors = vec![[1.0, 0.0]];
            for &(i, less) in &kept {
                let of = |x: &[f64]| x[i] - less * x[group[0]];
                let (x, rate) = (of(&sample.q), of(&sample.v));
                if data.motion.coordinates[i].turn.is_some() {
                    for k in [1.0, 2.0] {
                        let (sin, cos) = libm::sincos(k * x);
                        factors.extend([[sin, k * cos * rate], [cos, -k * sin * rate]]);
                    }
                } else {
                    let x = x - of(&self.samples[0].q);
                    factors.extend([[x, rate], [x * x, 2.0 * x * rate]]);
                }
            }
            let along = |i: usize| {
                factors.iter().map(move |[factor, rate]| Momentum {
                    weights: (0..dof).map(|j| f64::from(j == i) * factor).collect(),
                    rate: factor * sample.a[i] + rate * sample.v[i],
                })
            };
            let others = (0..dof).filter(|i| !group.contains(i)).flat_map(along).map(|own| own.rate);
            let drags = group.iter().map(|&i| sample.v[i]);
            let others = others.chain(factors.iter().map(|factor| factor[1])).chain(drags);
            (group.iter().flat_map(|&i| along(i)).collect(), others.collect())
        };
        !steady(&self.sizes, self.samples.iter().map(|sample| row(sample))).is_empty()
    }

    /// The cyclic coordinates, and the others of one kind that may move together.
    fn all_shifts(&self, data: &Measurements) -> Vec<Vec<usize>> {
        let (cyclic, rest): (Vec<usize>, Vec<usize>) = self.plain().into_iter().partition(|&i| self.shifts(data, &[i]));
        let unit = |i: usize| &data.motion.coordinates[i].unit;
        let firsts = rest.iter().filter(|&&i| rest.iter().all(|&j| j >= i || unit(j) != unit(i)));
        let kinds = firsts.map(|&i| rest.iter().copied().filter(|&j| unit(j) == unit(i)).collect::<Vec<_>>());
        let together = kinds.filter(|group| group.len() > 1 && self.shifts(data, group));
        cyclic.iter().map(|&i| vec![i]).chain(together).collect()
    }
}

fn steady(sizes: &[f64], rows: impl Iterator<Item = (Vec<Momentum>, Vec<f64>)>) -> Vec<Vec<f64>> {
    Balance::of(sizes, rows).steadiest().into_iter().filter(|sum| sum.0 < STEADY).map(|sum| sum.1).collect()
}

/// The one with the most charges first. The last has none.
pub fn propose(data: &Measurements) -> Vec<Proposal> {
    let (mut states, space) = (States::of(data), &data.space);
    let masses = match space.bodies.len() {
        _ if !(1..=3).contains(&space.dimension()) || states.plain().len() == space.dof() => None,
        1 => Some(vec![1.0]),
        _ => space.masses.clone().or_else(|| states.find_masses()),
    };
    let mut groups = Vec::new();
    if let Some(masses) = masses {
        states.masses = masses;
        groups = states.groups();
        if groups.is_empty() {
            states.is_lenient = true;
            groups = states.groups();
        }
    }
    groups.push(Rigid { centre: states.mean, axes: Matrix3::identity(), turning: 0, sliding: Vec::new() });
    let shifts = states.all_shifts(data);
    let mut all: Vec<Proposal> = groups.into_iter().map(|rigid| Proposal { rigid, shifts: shifts.clone() }).collect();
    all.extend(all.last().filter(|_| !shifts.is_empty()).map(Proposal::without_any));
    all.sort_by_key(|own| std::cmp::Reverse(own.charges()));
    all
}
