//! What the page needs to draw an experiment before it has run.

use serde::Serialize;

use super::departure::radii;
use super::message::{Floats, Json, OfExperiment};
use super::worker::Work;
use crate::error::Result;
use crate::experiment::sweep::Effort;
use crate::experiment::{Experiment, FILE_FORMS, Host, Sampler, Source, SystemSpec};
use crate::mechanics::State;
use crate::model::MAX_DENSE_DOF;
use crate::numeric::random::Purpose;
use crate::symmetry::{Space, Symmetry};
use crate::systems::Form;
use crate::train::Samples;

/// What a model of the system may be.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Offered {
    symmetries: Vec<Symmetry>,
    default_symmetry: Vec<Symmetry>,
    forms: Vec<Form>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Scene {
    /// Checked and filled in.
    experiment: Experiment,
    space: Space,
    /// The system's own. That of a file is empty.
    start: State,
    profile: Offered,
    /// What the first network sees.
    inputs: Vec<String>,
    effort: Effort,
    /// Those that a name is enough for.
    systems: Vec<&'static str>,
}

pub(super) fn describe(request: OfExperiment) -> Result<Json<Scene>> {
    let experiment = request.experiment.experiment()?;
    let rolled = experiment.rollout_system()?;
    let start = rolled.true_system().map_or_else(|_| State::from_flat(&[]), |system| system.start());
    let profile = match experiment.system.source() {
        Source::System(system) => {
            let own = system.profile();
            Offered { symmetries: own.symmetries, default_symmetry: own.default_symmetry, forms: own.forms }
        }
        Source::File(_) => Offered { symmetries: Vec::new(), default_symmetry: Vec::new(), forms: FILE_FORMS.into() },
    };
    let inputs: Vec<String> = match experiment.model.form {
        Form::Exact => Vec::new(),
        _ if experiment.model.goal.is_some() => Vec::new(),
        _ => {
            let architecture = experiment.design().outline(&experiment.system.space())?;
            architecture.terms[0].layer.outputs.iter().map(|input| input.name.clone()).collect()
        }
    };
    // A formula or a file needs more than a name, and has a view of its own.
    let by_name = SystemSpec::NAMES.iter().filter(|name| !["formula", "data", "network"].contains(name));
    let (space, effort) = (rolled.space(), Effort::of(&experiment)?);
    Ok(Json(Scene { experiment, space, start, profile, inputs, effort, systems: by_name.copied().collect() }))
}

/// Rows of samples that one slice makes.
const SLICE: usize = 512;
/// The rows that are looked at, and the most discs.
const LOOKED_AT: usize = 4096;
const DISCS: usize = 1200;
/// A disc's least radius, as a share of the data's extent: any thinner band would hide under the paths.
const RADIUS: f64 = 0.028;

/// Discs that cover the training positions.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Region {
    /// Their centres, one column for each coordinate.
    q: Vec<Floats>,
    radius: f64,
    /// A single body's least and greatest distance from the origin.
    radii: Option<[f64; 2]>,
}

/// Gives none for a large system.
pub(super) struct RegionJob {
    sampler: Option<Sampler>,
    samples: Option<Samples>,
    space: Space,
    noise: f64,
}

impl RegionJob {
    pub fn new(request: OfExperiment, _: Host) -> Result<Self> {
        let experiment = request.experiment.experiment()?;
        let space = experiment.system.space();
        let drawn = (1..=2).contains(&space.bodies.len()) && space.dof() <= MAX_DENSE_DOF;
        let sampler = (drawn && experiment.model.form != Form::Exact && experiment.rollout.size.is_none())
            .then(|| experiment.sampler(Purpose::Starts));
        Ok(Self { sampler, samples: None, space, noise: experiment.training.noise })
    }

    fn discs(&self, samples: &Samples) -> Region {
        let rows = samples.rows.chunks(3 * samples.dof).step_by((samples.row_count() as usize).div_ceil(LOOKED_AT));
        let positions: Vec<Vec<f64>> = rows.map(|row| row[..samples.dof].iter().map(|&x| x.into()).collect()).collect();
        let farthest = |from: &[f64]| positions.iter().map(|q| self.space.distance(q, from)).fold(0.0, f64::max);
        let radius = (RADIUS * positions.first().map_or(0.0, |first| farthest(first))).max(3.0 * self.noise);
        let mut spacing = radius / 3.0;
        loop {
            let mut centres: Vec<&[f64]> = Vec::new();
            for q in &positions {
                if centres.len() <= DISCS && centres.iter().rev().all(|centre| self.space.distance(q, centre) > spacing)
                {
                    centres.push(q);
                }
            }
            if centres.len() <= DISCS {
                let q = Floats::columns(&centres.concat(), samples.dof);
                let radii = radii(&self.space, positions.iter().map(Vec::as_slice));
                return Region { q, radius: radius.max(0.8 * spacing), radii };
            }
            spacing *= 1.5;
        }
    }
}

impl Work for RegionJob {
    type Progress = ();
    type Result = Option<Region>;

    async fn advance(&mut self) -> Result<bool> {
        let Some(sampler) = &mut self.sampler else { return Ok(true) };
        self.samples = sampler.advance(SLICE)?;
        Ok(self.samples.is_some())
    }

    fn progress(&mut self) -> Result<()> {
        Ok(())
    }

    fn result(&mut self) -> Result<Option<Region>> {
        Ok(self.samples.as_ref().map(|samples| self.discs(samples)))
    }
}
