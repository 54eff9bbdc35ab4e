//! A recording made ready for a fit: cut in two, smoothed, and with the units that it is trained in.

use super::held_out::HeldOut;
use super::law::is_central;
use super::smoothing::{CompleteRows, Motion, Split};
use super::units::Units;
use crate::error::{Error, Result, number};
use crate::expression::{continues_name, fault_in_name};
use crate::mechanics::Signal;
use crate::model::Model;
use crate::recording::table::{DataFile, Table};
use crate::recording::{Channel, ChannelRole, Recording, Series, States};
use crate::statistics::range;
use crate::symmetry::{Space, Symmetry};
use crate::train::Samples;

/// The longest time between two predicted rows, in units of the motion's time scale.
const MAX_LEAP: f64 = 2000.0;

/// What a recording gives a fit.
#[derive(Debug)]
pub struct Measurements {
    /// Every sample of every channel.
    pub original: Recording,
    /// The part of them that smoothing uses.
    pub recording: CompleteRows,
    /// The states that were estimated from that part.
    pub motion: Motion,
    /// The learned coordinates' roles.
    pub space: Space,
    /// Whether they are samples whose positions, velocities and accelerations all have the same noise.
    pub(super) has_even_noise: bool,
    /// One for each of the motion's runs.
    pub(super) held_out: Vec<HeldOut>,
    /// `[run][input]`.
    inputs: Vec<Vec<Signal>>,
    /// Without the shift symmetry, and with it.
    units: [Units; 2],
}

/// All else follows from these.
impl PartialEq for Measurements {
    fn eq(&self, other: &Self) -> bool {
        (&self.original, &self.motion.training, &self.space) == (&other.original, &other.motion.training, &other.space)
    }
}

impl Measurements {
    /// Reads the motion from a table as `choices` says.
    pub fn new(table: &Table, choices: &DataFile) -> Result<Self> {
        Self::of(Recording::read(table, choices)?, choices)
    }

    /// Of `choices`, those about a table's columns do not apply.
    pub fn of(original: Recording, choices: &DataFile) -> Result<Self> {
        // Finding the rows twice is quick, and a large file is then held once less.
        let motion = Motion::of(&original, choices)?;
        let recording = CompleteRows::of(&original)?;
        let space = space(&motion, choices)?;
        let units = |shift| Units::of(&motion.training, &space, shift);
        let units = [units(false)?, units(true)?];
        let held_out = HeldOut::of_all(&original, &recording, &motion);
        let signals = |(&origin, split): (&usize, &Split)| {
            let signal = |series: &Series| {
                let times = series.t().iter().map(|stamp| (stamp - split.epoch) * recording.clock);
                Signal::new(times.collect(), series.values().to_vec())
            };
            original.inputs().into_iter().map(|i| signal(&original.runs()[origin][i])).collect()
        };
        let inputs = recording.origins.iter().zip(&motion.splits).map(signals).collect();
        let measurements = Self { original, recording, motion, space, has_even_noise: false, held_out, inputs, units };
        measurements.check_horizon().map(|()| measurements)
    }

    /// Of a simulated system's samples, all of them for training.
    pub(super) fn of_states(space: Space, states: States, has_even_noise: bool) -> Result<Self> {
        let role = |i: usize| {
            if space.angles.contains(&i) {
                ChannelRole::Angle { turn: std::f64::consts::TAU }
            } else {
                ChannelRole::Position
            }
        };
        let original =
            Recording::of_states((0..space.dof()).map(|i| Channel::new(&space.names[i], role(i))).collect(), states);
        let mut this = Self::of(original, &DataFile { holdout: 0.0, ..DataFile::default() })?;
        (this.motion.bodies, this.space, this.has_even_noise) = (space.bodies.clone(), space, has_even_noise);
        Ok(this)
    }

    /// Whether the rows are samples in no order, so that there is no path to fit or to predict.
    pub fn is_unordered(&self) -> bool {
        self.recording.states.is_some()
    }

    /// About one radian of the motion's period, in the unit of the rates.
    pub fn time_scale(&self) -> f64 {
        self.units(&[]).time
    }

    /// The names that a formula has for the learned coordinates, and for the inputs: the columns', as far as a name
    /// can be written so.
    pub fn formula_names(&self) -> [Vec<String>; 2] {
        let inputs = self.original.inputs().into_iter().map(|i| &self.original.channels()[i].name);
        let mut names: Vec<String> = Vec::new();
        for name in self.motion.coordinates.iter().map(|coordinate| &coordinate.name).chain(inputs) {
            let words = name.split(|c| !continues_name(c)).filter(|word| !word.is_empty());
            let joined = words.fold(String::new(), |all, word| {
                let is_index = word.starts_with(|c: char| c.is_ascii_digit()) && all.ends_with(char::is_alphabetic);
                if all.is_empty() || is_index { all + word } else { all + "_" + word }
            });
            let short = &joined[..joined.floor_char_boundary(32)];
            let stem = if fault_in_name(short).is_some() || ["t", "sign"].contains(&short) {
                format!("q_{short}")
            } else {
                short.into()
            };
            let mut copies = [stem.clone()].into_iter().chain((2..).map(|copy| format!("{stem}_{copy}")));
            names.extend(copies.find(|copy| !names.contains(copy)));
        }
        let inputs = names.split_off(self.motion.coordinates.len());
        [names, inputs]
    }

    /// A run's inputs, against the time since its start. They are given for the held-out rows too.
    pub fn inputs(&self, run: usize) -> Vec<Signal> {
        self.inputs.get(run).cloned().unwrap_or_default()
    }

    /// About how much memory they take.
    pub fn bytes(&self) -> usize {
        let samples: usize = self.original.runs().iter().flatten().map(|series| series.t().len() + 10).sum();
        let samples = samples + self.recording.states.as_ref().map_or(0, |own| 2 * own.q.len() * own.q[0].len());
        let states = self.motion.training.len() + self.motion.held_out.len() + self.motion.splits.len();
        // A sample stands in the recording, in its complete rows and perhaps among the held-out ones, with its time.
        32 * samples + states * (160 + 24 * self.space.dof())
    }

    /// The symmetries that the accelerations point to: one body pulled towards the origin, or two towards each other.
    pub fn suggested_symmetry(&self) -> Vec<Symmetry> {
        let (bodies, samples) = (&self.space.bodies, &self.motion.training);
        let central =
            self.space.scalars().is_empty() && is_central(bodies, samples.iter().map(|s| (&s.q[..], &s.a[..])));
        match bodies.len() {
            1 if central || self.recording.ephemeris.is_some() && self.space.dimension() > 1 => {
                vec![Symmetry::Rotation]
            }
            2 if central => vec![Symmetry::Rotation, Symmetry::Translation],
            _ => Vec::new(),
        }
    }

    pub(super) fn units(&self, symmetry: &[Symmetry]) -> &Units {
        &self.units[usize::from(symmetry.contains(&Symmetry::Shift))]
    }

    /// The training states, or `most` of them, in units of their own size. A draw adds `noise` to them.
    pub fn samples(&self, symmetry: &[Symmetry], most: Option<u32>, noise: f64, seed: u32) -> Samples {
        self.units(symmetry).samples(&self.motion.training, Clone::clone, (most, noise, seed))
    }

    /// About how many steps of length `dt` the prediction of all runs takes.
    pub fn forecast_steps(&self, dt: f64) -> f64 {
        let steps = self.held_out.iter().zip(&self.motion.splits).filter_map(|(held_out, split)| {
            let span = (held_out.t.last()? - split.epoch) * self.recording.clock - split.start.as_ref()?.t;
            Some((span / dt).max(held_out.t.len() as f64))
        });
        steps.sum()
    }

    /// A model of those samples as one of the file's own units.
    pub fn in_file_units(&self, model: Model) -> Model {
        self.units(&model.architecture.symmetry).fold(model)
    }

    /// Refuses a prediction that would spend hours between two rows, as one mistyped time can make it.
    fn check_horizon(&self) -> Result<()> {
        for (held_out, split) in self.held_out.iter().zip(&self.motion.splits) {
            let Some(start) = &split.start else { continue };
            let mut before = start.t;
            for &stamp in &held_out.t {
                let t = (stamp - split.epoch) * self.recording.clock;
                if t - before > MAX_LEAP * self.time_scale() {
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
