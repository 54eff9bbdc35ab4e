//! An experiment on a file: its samples, its prediction of the held-out rows, and the law that it found.

mod forecast;
mod law;
mod shooting;
mod stretch;
mod units;

use std::sync::Arc;

use super::resolve::check_symmetry;
use super::{BackendChoice, Experiment};
use crate::data::Samples;
use crate::data::motion::Motion;
use crate::data::recording::{Layout, Recording};
use crate::data::robust::{probes, range};
use crate::data::table::Table;
use crate::error::{Error, Result, number};
use crate::model::Model;
use crate::symmetry::{Space, Symmetry};
use crate::systems::{DataFile, System, SystemSpec};
pub use forecast::{Forecast, Prediction};
pub use law::{Drift, ForceCurve, Law, PowerLaw, drifts};
pub(super) use shooting::Shooting;
use units::Units;

/// The longest time between two predicted rows, in units of the motion's time scale.
const MAX_LEAP: f64 = 2000.0;

/// What a file gives an experiment.
#[derive(Debug)]
pub struct Measurements {
    /// The rows, in the file's units.
    pub recording: Recording,
    /// The states that were estimated from them.
    pub motion: Motion,
    /// The learned coordinates' roles.
    pub space: Space,
    /// Without the shift symmetry, and with it.
    units: [Units; 2],
}

/// Two experiments are the same if their settings are. The file is named in those.
impl PartialEq for Measurements {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Measurements {
    /// Reads the motion from a table as `choices` says.
    pub fn new(table: &Table, choices: &DataFile) -> Result<Self> {
        let recording = Recording::new(table, &Layout::guess(table, choices)?, choices)?;
        let motion = Motion::new(&recording, choices)?;
        let space = space(&motion, choices)?;
        let units = |shift| Units::of(&motion.training, &space, shift);
        let units = [units(false)?, units(true)?];
        check_horizon(&recording, &motion, units[0].time)?;
        Ok(Self { units, space, recording, motion })
    }

    /// The symmetries that the accelerations point to: one body pulled towards the origin, or two towards each other.
    pub fn suggested_symmetry(&self) -> Vec<Symmetry> {
        let (bodies, samples) = (&self.space.bodies, &self.motion.training);
        let central =
            self.space.scalars().is_empty() && law::is_central(bodies, samples.iter().map(|s| (&s.q[..], &s.a[..])));
        match bodies.len() {
            1 if central || self.recording.ephemeris.is_some() && self.space.dimension() > 1 => {
                vec![Symmetry::Rotation]
            }
            2 if central => vec![Symmetry::Rotation, Symmetry::Translation],
            _ => Vec::new(),
        }
    }

    fn units(&self, symmetry: &[Symmetry]) -> &Units {
        &self.units[usize::from(symmetry.contains(&Symmetry::Shift))]
    }

    /// The training states in units of their own size.
    pub(super) fn samples(&self, experiment: &Experiment) -> Samples {
        let (dof, noise) = (self.space.dof(), experiment.training.noise as f32);
        let (all, units) = (&self.motion.training, self.units(&experiment.model.symmetry));
        let chosen = probes(0..all.len(), experiment.training.samples.map_or(all.len(), |most| most as usize));
        let rows =
            chosen.map(|i| units.scale(&all[i])).flat_map(|s| [s.q, s.v, s.a].concat()).map(|x| x as f32).collect();
        Samples { dof, seed: experiment.training.seed, rows, fresh_noise: noise, input_noise: vec![noise; 2 * dof] }
    }

    /// About how many steps of `rollout.dt` the prediction of all runs takes.
    pub(super) fn forecast_steps(&self, dt: f64) -> f64 {
        let Self { recording, motion, .. } = self;
        let steps = recording.runs.iter().zip(&motion.splits).filter_map(|(run, split)| {
            let held_out = &run.t[split.cut..];
            let span = (held_out.last()? - split.epoch) * recording.clock - split.start.as_ref()?.t;
            Some((span / (dt * self.units(&[]).time)).max(held_out.len() as f64))
        });
        steps.sum()
    }

    /// A model of those samples as one of the file's own units.
    pub(super) fn in_file_units(&self, model: Model) -> Model {
        self.units(&model.architecture.symmetry).fold(model)
    }
}

/// Refuses a prediction that would spend hours between two rows, as one mistyped time can make it.
fn check_horizon(recording: &Recording, motion: &Motion, time_scale: f64) -> Result<()> {
    for (run, split) in recording.runs.iter().zip(&motion.splits) {
        let Some(start) = &split.start else { continue };
        let mut before = start.t;
        for &stamp in &run.t[split.cut..] {
            let t = (stamp - split.epoch) * recording.clock;
            if t - before > MAX_LEAP * time_scale {
                return Err(Error::File(format!(
                    "the held-out time {} lies hundreds of periods after the row before it; mend that time, or add \
                     a column \"run\" if a new recording begins there",
                    number(stamp)
                )));
            }
            before = t;
        }
    }
    Ok(())
}

/// The learned coordinates. An angle that keeps within half a turn is better learned as a plain number.
fn space(motion: &Motion, choices: &DataFile) -> Result<Space> {
    let turns = |&i: &usize| {
        let (low, high) = range(&motion.training.iter().map(|sample| sample.q[i]).collect::<Vec<_>>());
        motion.coordinates[i].turn.is_some() && high - low > std::f64::consts::PI
    };
    let mut space = Space::plain(motion.coordinates.iter().map(|coordinate| &coordinate.name));
    (space.bodies, space.angles) = (motion.bodies.clone(), (0..space.dof()).filter(turns).collect());
    if let Some(masses) = &choices.masses {
        if masses.len() != space.bodies.len() || !space.scalars().is_empty() {
            let count = space.bodies.len();
            let message = format!("give one mass for each body ({count}), and put every coordinate in a body");
            return Err(Error::field("system.masses", message));
        }
        // Only their ratios show in the motion.
        space.masses = Some(masses.iter().map(|mass| mass / masses[0]).collect());
        space.gravitational = choices.gravitational;
    }
    Ok(space)
}

impl Experiment {
    /// The file that this experiment needs, if it needs one.
    pub fn data_file(&self) -> Option<&DataFile> {
        if let SystemSpec::DataFile(file) = &self.system { Some(file) } else { None }
    }

    /// The experiment with its file's table, and with the defaults that depend on it.
    pub fn with_table(self, table: &Table) -> Result<Self> {
        let Some(file) = self.data_file() else { return Ok(self) };
        let measurements = Measurements::new(table, file)?;
        self.with_measurements(Arc::new(measurements))
    }

    /// The same, for measurements that were read with this experiment's `system`.
    pub fn with_measurements(mut self, measurements: Arc<Measurements>) -> Result<Self> {
        let SystemSpec::DataFile(file) = &mut self.system else { return Ok(self) };
        (file.space, file.pivot) = (measurements.space.clone(), Some(measurements.motion.pivot.is_some()));
        let (open, profile) = (std::mem::take(&mut self.model.open), file.profile());
        if open.symmetry && measurements.recording.ephemeris.is_some() && file.space.dimension() > 1 {
            self.model.symmetry = vec![Symmetry::Rotation];
        }
        self.model.drag |= open.drag && measurements.motion.decays;
        check_symmetry(&self.model.symmetry, &profile, "data")?;
        self.check_model()?;
        self.measurements = Some(measurements);
        Ok(self)
    }

    /// Reads the file from the disk if the experiment needs one and has not been given it.
    pub(super) fn with_own_file(self) -> Result<Self> {
        let Some(DataFile { file, .. }) = self.data_file().filter(|_| self.measurements.is_none()) else {
            return Ok(self);
        };
        if cfg!(target_arch = "wasm32") {
            let message =
                format!("the experiment needs the file \"{file:.80}\", which it does not hold; open that file");
            return Err(Error::field("system.file", message));
        }
        let table = Table::open(std::path::Path::new(file), &mut |_| {})?;
        self.with_table(&table)
    }

    /// Refuses settings that mean nothing for a file.
    pub(super) fn check_for_file(&self) -> Result<()> {
        let rollout = &self.rollout;
        let start = "a prediction starts where the training rows end; leave this out";
        for (path, wrong, message) in [
            ("rollout.q", rollout.q.is_some(), start),
            ("rollout.v", rollout.v.is_some(), start),
            ("rollout.size", rollout.size.is_some(), "a file has its own number of bodies; leave this out"),
            (
                "rollout.dt",
                !(1e-4..=1.0).contains(&rollout.dt),
                "for a file it is a share of the motion's time scale; give a value from 0.0001 to 1",
            ),
            ("training.starts", self.training.starts > 1, "a file's runs are its starts; leave this out"),
            (
                "rollout.backend",
                rollout.backend == Some(BackendChoice::WebGpu),
                "a file is predicted on the CPU; leave this out",
            ),
        ] {
            if wrong {
                return Err(Error::field(path, message));
            }
        }
        Ok(())
    }

    /// What a reader of the results should know about the file.
    pub(super) fn file_warnings(&self) -> Vec<String> {
        let Some(data) = &self.measurements else { return Vec::new() };
        let turning = self.model.symmetry.contains(&Symmetry::Rotation);
        let drag =
            "A linear drag is learned as well, so the energy and the other charges decay instead of staying constant.";
        let more = data
            .recording
            .barycentre_warning()
            .filter(|_| turning)
            .into_iter()
            .chain(self.model.drag.then(|| drag.into()));
        data.motion.warnings.iter().cloned().chain(more).collect()
    }
}
