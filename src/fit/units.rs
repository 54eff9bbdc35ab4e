//! Units in which a file's numbers are near 1, for training in f32, and the way back to the file's own.

use super::smoothing::Sample;
use crate::error::{Error, Result};
use crate::model::{Model, Sites};
use crate::statistics::{probes, rms};
use crate::symmetry::{Node, Space};
use crate::train::Samples;

/// q̃ = (q − origin) / length and t̃ = t / time. All bodies share one length and keep their origin, and angles keep
/// their radians, so every symmetry of the file is one of the scaled motion.
#[derive(Clone, Debug)]
pub struct Units {
    origins: Vec<f64>,
    lengths: Vec<f64>,
    /// About one radian of the motion's period.
    pub time: f64,
}

impl Units {
    /// With `shift`, the plain coordinates share one length too.
    pub fn of(samples: &[Sample], space: &Space, shift: bool) -> Result<Self> {
        let mean = |i: usize| samples.iter().map(|sample| sample.q[i]).sum::<f64>() / samples.len() as f64;
        let deviation = |i: usize| {
            let mean = mean(i);
            rms(samples.iter().map(|sample| sample.q[i] - mean))
        };
        let size =
            |all: &[usize]| Some(rms(all.iter().map(|&i| deviation(i)))).filter(|x| x.is_normal()).unwrap_or(1.0);
        let (mut origins, mut lengths) = (vec![0.0; space.dof()], vec![size(&space.bodies.concat()); space.dof()]);
        let shared = shift.then(|| if space.angles.is_empty() { size(&space.scalars()) } else { 1.0 });
        for i in space.scalars() {
            let plain = || (mean(i), shared.unwrap_or_else(|| size(&[i])));
            (origins[i], lengths[i]) = if space.angles.contains(&i) { (0.0, 1.0) } else { plain() };
        }
        let scaled = |part: fn(&Sample) -> &[f64]| {
            rms(samples.iter().flat_map(|s| part(s).iter().zip(&lengths).map(|(x, length)| x / length)))
        };
        let (speed, acceleration) = (scaled(|sample| &sample.v), scaled(|sample| &sample.a));
        // Free motion has no period, so its time scale is the time in which it covers its own extent.
        let time = (speed / acceleration).min(100.0 / speed);
        if [time].iter().chain(&lengths).any(|size| !(1e-18..1e18).contains(size)) {
            let message = "the motion's size or time scale lies outside 1e-18 to 1e18, or nothing moves; use other units or columns";
            return Err(Error::File(message.into()));
        }
        Ok(Self { origins, lengths, time })
    }

    /// The sample in these units.
    pub fn scale(&self, sample: &Sample) -> Sample {
        let scaled = |values: &[f64], factor: f64| {
            values.iter().zip(&self.lengths).map(|(x, length)| x * factor / length).collect()
        };
        let centred: Vec<f64> = sample.q.iter().zip(&self.origins).map(|(q, origin)| q - origin).collect();
        let (q, v, a) = (scaled(&centred, 1.0), scaled(&sample.v, self.time), scaled(&sample.a, self.time * self.time));
        Sample { run: sample.run, t: sample.t / self.time, q, v, a }
    }

    /// What `view` makes of the states, or of `most` of them, in these units. A draw adds `noise` to them.
    pub fn samples(
        &self,
        states: &[Sample],
        view: impl Fn(&Sample) -> Sample,
        (most, noise, seed): (Option<u32>, f64, u32),
    ) -> Samples {
        let (dof, noise) = (self.lengths.len(), noise as f32);
        let chosen = probes(0..states.len(), most.map_or(states.len(), |most| most as usize));
        let rows = chosen.map(|i| self.scale(&view(&states[i]))).flat_map(|s| [s.q, s.v, s.a].concat());
        Samples {
            dof,
            seed,
            rows: rows.map(|x| x as f32).collect(),
            fresh_noise: noise,
            input_noise: vec![noise; 2 * dof],
        }
    }

    /// L(q, v) = c L̃(q̃, ṽ), where c keeps the first mass. Each layer begins with the change of units, so the model
    /// needs nothing beside it.
    pub fn fold(&self, mut model: Model) -> Model {
        let architecture = &mut model.architecture;
        let first = self.lengths[architecture.kinetic.first().map_or(0, |inertia| inertia.coordinates[0])];
        for inertia in &mut architecture.kinetic {
            inertia.mass *= (first / self.lengths[inertia.coordinates[0]]).powi(2);
        }
        for term in &mut architecture.terms {
            let layer = &mut term.layer;
            let coordinate = |i: usize| if term.sites == Sites::Whole { i } else { architecture.space.bodies[0][0] };
            let unit = |i: usize| (self.origins[coordinate(i)], self.lengths[coordinate(i)]);
            let positions = (0..layer.dof).map(|i| Node::affine(1.0 / unit(i).1, i, -unit(i).0 / unit(i).1));
            let velocities = (0..layer.dof).map(|i| Node::affine(self.time / unit(i).1, layer.dof + i, 0.0));
            layer.prepend(layer.dof, positions.chain(velocities).collect());
            term.scale *= (first / self.time).powi(2);
        }
        for drag in &mut model.weights[architecture.drag_range()] {
            *drag = (f64::from(*drag) / self.time) as f32;
        }
        model
    }
}
