//! Makes the table of exact samples from a true system.
//!
//! Paths are accurate and of bounded length. One endless RK4 run would lose energy, and its samples would leave the
//! orbit on which the model is then judged.

use super::SystemSpec;
use crate::error::{Error, Result};
use crate::integrate::{Path, Stop};
use crate::mechanics::State;
use crate::numeric::norm;
use crate::numeric::random::{Purpose, Stream};
use crate::systems::{Profile, System};
use crate::train::Samples;

/// The table holds about this many rows, and at most this many numbers.
const ROWS: usize = 1 << 16;
const NUMBERS: usize = 1 << 22;
/// The most steps of a single path, and of each path in a family.
const MAX_STEPS: [f64; 2] = [400_000.0, 10_000.0];

/// The starts that samples come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Family {
    /// How many. One means the system's own start; of more, none is the system's own.
    pub starts: u32,
    /// How far they lie from the system's own, as a share of its root-mean-square position and velocity.
    pub spread: f64,
    /// `Starts` or `UnseenStarts`.
    pub purpose: Purpose,
}

impl Family {
    /// The reference steps of each path.
    pub(crate) fn steps(&self, profile: &Profile) -> f64 {
        (profile.sampled_time / profile.reference_dt).clamp(1.0, MAX_STEPS[usize::from(self.starts > 1)])
    }

    /// The start with this index.
    pub fn start(&self, system: &dyn System, seed: u32, index: u32) -> State {
        let mut start = system.start();
        if self.starts > 1 {
            let size = |x: &[f64]| norm(x) / (x.len() as f64).sqrt();
            let (q, v) = (size(&start.q), size(&start.v));
            let mut stream = Stream::new(seed, self.purpose, index);
            for (values, size) in
                [(&mut start.q, if q > 0.0 { q } else { v }), (&mut start.v, if v > 0.0 { v } else { q })]
            {
                values.iter_mut().for_each(|x| *x += self.spread * size * stream.normal());
            }
        }
        start
    }
}

/// Builds [`Samples`] a little at a time.
pub struct Sampler {
    system: SystemSpec,
    family: Family,
    samples: Samples,
    dt: f64,
    /// Rows of each path, and steps between them.
    rows: usize,
    stride: u64,
    /// Paths begun, and the one under way with its rows.
    begun: u32,
    current: Option<(Path, Vec<f32>)>,
}

impl Sampler {
    /// A sampler whose draws will carry noise of this deviation.
    pub fn new(spec: &SystemSpec, family: Family, seed: u32, noise: f64) -> Self {
        // A file has no path to sample, which `advance` then says.
        let profile = spec.true_system().ok().map(|system| system.profile());
        let (steps, dt) = profile.map_or((1.0, 0.0), |profile| (family.steps(&profile), profile.reference_dt));
        let (dof, noise) = (spec.space().dof().max(1), noise as f32);
        let stride = (steps * f64::from(family.starts) / ROWS.min(NUMBERS / (3 * dof)) as f64).ceil();
        Self {
            system: spec.clone(),
            family,
            samples: Samples { dof, seed, rows: Vec::new(), fresh_noise: noise, input_noise: vec![noise; 2 * dof] },
            dt,
            rows: (steps / stride).ceil() as usize,
            stride: stride as u64,
            begun: 0,
            current: None,
        }
    }

    /// Makes up to `rows` more rows. Gives the samples once they are complete.
    pub fn advance(&mut self, rows: usize) -> Result<Option<Samples>> {
        let (system, mut acceleration) = (self.system.true_system()?, vec![0.0; self.samples.dof]);
        let push = |state: &State, acceleration: &[f64], rows: &mut Vec<f32>| {
            rows.extend(state.q.iter().chain(&state.v).chain(acceleration).map(|&x| x as f32));
        };
        if self.family.starts == 1 && system.exact_orbit(0.0).is_some() {
            let mut dynamics = system.dynamics();
            for state in (0..ROWS).filter_map(|row| system.exact_orbit((row as f64 + 0.5) / ROWS as f64)) {
                dynamics.accelerate(0.0, &state.q, &state.v, &mut acceleration);
                push(&state, &acceleration, &mut self.samples.rows);
            }
            return Ok(Some(self.samples.clone()));
        }
        let (path, made) = self.current.get_or_insert_with(|| {
            let start = self.family.start(system, self.samples.seed, self.begun);
            self.begun += 1;
            (Path::accurate(system.dynamics(), start, self.dt), Vec::new())
        });
        let width = 3 * self.samples.dof;
        let left = self.rows - made.len() / width;
        let add_row = |_| -> std::result::Result<(), Stop> {
            path.advance(self.stride)?;
            path.accelerate(&mut acceleration);
            push(path.state(), &acceleration, made);
            Ok(())
        };
        let stop = (0..rows.min(left)).try_for_each(add_row).err();
        if stop.is_none() && rows < left {
            return Ok(None);
        }
        let t = (made.len() / width) as f64 * self.stride as f64 * self.dt;
        // A path that ends early has run into a singularity, and its rows would be mostly that.
        if stop.is_none() && made.iter().all(|x| x.is_finite()) {
            self.samples.rows.append(made);
        }
        self.current = None;
        match (self.begun < self.family.starts, self.samples.rows.is_empty()) {
            (true, _) => Ok(None),
            (false, false) => Ok(Some(self.samples.clone())),
            (false, true) => Err(Error::field(
                "system",
                format!(
                    "the true path breaks down near t = {t:.3} (a fall into a centre or a horizon, or a blow-up), so \
                     there is nothing to learn from; choose a start and parameters whose motion goes on"
                ),
            )),
        }
    }

    /// Makes all the remaining rows.
    pub fn finish(mut self) -> Result<Samples> {
        loop {
            if let Some(samples) = self.advance(usize::MAX)? {
                return Ok(samples);
            }
        }
    }
}
