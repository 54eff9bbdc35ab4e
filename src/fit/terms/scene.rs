//! What the families know of a motion: the kinds of its coordinates, and the sizes that give their constants a start.

use std::f64::consts::TAU;

use crate::fit::lines::focus;
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::Sample;
use crate::numeric::norm;
use crate::statistics::{range, rms};

/// One coordinate.
#[derive(Clone, Debug)]
pub struct Axis {
    /// As a formula has it.
    pub name: String,
    pub is_angle: bool,
    /// Also where nothing says what it is.
    pub may_be_angle: bool,
    pub mean: f64,
    /// The RMS distance from the mean.
    pub spread: f64,
    pub range: (f64, f64),
}

impl Axis {
    /// Whether it is an angle that goes round, so that no polynomial in it can be meant.
    pub fn winds(&self) -> bool {
        self.is_angle && self.range.1 - self.range.0 > 1.5 * TAU
    }
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub axes: Vec<Axis>,
    /// The coordinates that share a mass: each body's, and then each of the rest alone.
    pub parts: Vec<Vec<usize>>,
    /// The inputs' names.
    pub inputs: Vec<String>,
    pub time_scale: f64,
    /// The coordinate that is a time, and so has a negative mass.
    pub timelike: Option<usize>,
    /// Smoothed states, and the inputs at each.
    pub samples: Vec<Sample>,
    pub drives: Vec<Vec<f64>>,
}

impl Scene {
    pub fn of(data: &Measurements, samples: Vec<Sample>, drives: Vec<Vec<f64>>) -> Self {
        let [names, inputs] = data.formula_names();
        let axis = |(i, name): (usize, String)| {
            let (own, values) =
                (&data.motion.coordinates[i], samples.iter().map(|sample| sample.q[i]).collect::<Vec<_>>());
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            let spread = Some(rms(values.iter().map(|x| x - mean))).filter(|spread| spread.is_normal()).unwrap_or(1.0);
            let is_angle = own.turn.is_some();
            let may_be_angle =
                is_angle || data.space.scalars().contains(&i) && own.unit.as_deref().is_none_or(|unit| unit == "rad");
            Axis { name, is_angle, may_be_angle, mean, spread, range: range(&values) }
        };
        let axes = names.into_iter().enumerate().map(axis).collect();
        let parts =
            data.space.bodies.iter().cloned().chain(data.space.scalars().into_iter().map(|i| vec![i])).collect();
        let timelike =
            data.space.time.or(data.space.bodies.first().filter(|_| data.space.minkowski).map(|body| body[0]));
        Self { axes, parts, inputs, time_scale: data.time_scale(), timelike, samples, drives }
    }

    pub fn dof(&self) -> usize {
        self.axes.len()
    }

    /// The coordinates that pass a test.
    pub fn those(&self, test: impl Fn(&Axis) -> bool) -> Vec<usize> {
        (0..self.dof()).filter(|&i| test(&self.axes[i])).collect()
    }

    /// The coordinates that are no part of a vector.
    pub fn singles(&self) -> Vec<usize> {
        self.parts.iter().filter(|part| part.len() == 1).map(|part| part[0]).collect()
    }

    /// The bodies in a plane or in space.
    pub fn bodies(&self) -> Vec<Vec<usize>> {
        self.parts.iter().filter(|part| part.len() > 1).cloned().collect()
    }

    /// Those, or else two or three lengths that may be one body's.
    pub fn vectors(&self) -> Vec<Vec<usize>> {
        let lengths = self.those(|axis| !axis.is_angle);
        if self.bodies().is_empty() && (2..=3).contains(&lengths.len()) { vec![lengths] } else { self.bodies() }
    }

    /// "x", or "(x, y)".
    pub fn named(&self, coordinates: &[usize]) -> String {
        let names: Vec<&str> = coordinates.iter().map(|&i| self.axes[i].name.as_str()).collect();
        if names.len() == 1 { names.concat() } else { format!("({})", names.join(", ")) }
    }

    /// The RMS of a function of the positions.
    pub fn typical(&self, of: impl Fn(&[f64]) -> f64) -> f64 {
        rms(self.samples.iter().map(|sample| of(&sample.q)))
    }

    /// The RMS distance of a vector from its mean.
    pub fn size(&self, vector: &[usize]) -> f64 {
        norm(&vector.iter().map(|&i| self.axes[i].spread).collect::<Vec<_>>())
    }

    /// Its RMS speed.
    pub fn speed(&self, vector: &[usize]) -> f64 {
        rms(self.samples.iter().flat_map(|sample| vector.iter().map(|&i| sample.v[i])))
    }

    /// The point at which a vector's accelerations aim, perhaps besides a uniform one.
    pub fn focus(&self, vector: &[usize], beside_uniform: bool) -> Vec<f64> {
        let means: Vec<f64> = vector.iter().map(|&i| self.axes[i].mean).collect();
        let pick = |x: &[f64]| vector.iter().map(|&i| x[i]).collect::<Vec<_>>();
        focus(self.samples.iter().map(|sample| [pick(&sample.q), pick(&sample.a)]), &means, beside_uniform)
    }
}

/// Each two of these, in their order.
pub fn pairs<T: Clone>(all: &[T]) -> Vec<[T; 2]> {
    (0..all.len()).flat_map(|i| all[i + 1..].iter().map(move |later| [all[i].clone(), later.clone()])).collect()
}

/// Each two, if they are few, and else each with the next.
pub fn near_pairs<T: Clone>(all: &[T]) -> Vec<[T; 2]> {
    if all.len() <= 4 { pairs(all) } else { all.array_windows().cloned().collect() }
}

/// Each two, in both orders, if they are few.
pub fn ordered_pairs(all: &[usize]) -> Vec<[usize; 2]> {
    pairs(if all.len() <= 3 { all } else { &[] }).into_iter().flat_map(|[i, j]| [[i, j], [j, i]]).collect()
}

/// The sum of a text for each.
pub fn sum<T>(all: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    format!("({})", all.into_iter().map(text).collect::<Vec<_>>().join(" + "))
}
