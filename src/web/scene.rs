//! What the page needs to draw an experiment before it has run.

use serde_json::json;
use wasm_bindgen::JsValue;

use super::departure::radii;
use super::message::{Reply, Request};
use super::worker::{Job, Pending, ready};
use crate::data::{Sampler, Samples};
use crate::error::Result;
use crate::experiment::sweep::Effort;
use crate::model::MAX_DENSE_DOF;
use crate::numeric::random::Purpose;
use crate::symmetry::Space;
use crate::systems::{Form, SystemSpec};

/// `{ experiment }` checked and filled in, with its coordinates, its start, its network's inputs and its effort.
pub fn describe(request: &Request) -> Result<Reply> {
    let experiment = request.experiment()?;
    let rolled = experiment.rollout_system()?;
    let (system, start) = (experiment.system.system(), rolled.system().start());
    let inputs: Vec<String> = match experiment.model.form {
        Form::Exact => Vec::new(),
        _ => {
            let architecture = experiment.design().outline(&system.space())?;
            architecture.terms[0].layer.outputs.iter().map(|input| input.name.clone()).collect()
        }
    };
    // A formula or a file needs more than a name, and has a view of its own.
    let by_name = SystemSpec::NAMES.iter().filter(|name| SystemSpec::from_value(json!({"name": name})).is_ok());
    Ok(Reply::default()
        .json("experiment", &experiment)
        .json("space", &rolled.system().space())
        .json("start", &json!({"q": start.q, "v": start.v}))
        .json("profile", &system.profile())
        .json("inputs", &inputs)
        .json("effort", &Effort::of(&experiment)?)
        .json("systems", &by_name.collect::<Vec<_>>()))
}

/// Rows of samples that one slice makes.
const SLICE: usize = 512;
/// The rows that are looked at, and the most discs.
const LOOKED_AT: usize = 4096;
const DISCS: usize = 1200;
/// A disc's least radius, as a share of the data's extent: any thinner band would hide under the paths.
const RADIUS: f64 = 0.028;

/// `{ experiment }` → `{ region }`: discs that cover the training positions and their `radii`, or none for a large system.
pub struct Region {
    sampler: Option<Sampler>,
    samples: Option<Samples>,
    space: Space,
    noise: f64,
}

impl Region {
    pub fn new(request: &Request) -> Result<Self> {
        let experiment = request.experiment()?;
        let space = experiment.system.system().space();
        let drawn = (1..=2).contains(&space.bodies.len()) && space.dof() <= MAX_DENSE_DOF;
        let sampler = (drawn && experiment.model.form != Form::Exact && experiment.rollout.size.is_none())
            .then(|| experiment.sampler(Purpose::Starts));
        Ok(Self { sampler, samples: None, space, noise: experiment.training.noise })
    }

    fn discs(&self, samples: &Samples) -> Reply {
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
                let reply = Reply::default().columns("q", &centres.concat(), samples.dof);
                let radii = radii(&self.space, positions.iter().map(Vec::as_slice));
                return reply.with("radius", radius.max(0.8 * spacing)).json("radii", &radii);
            }
            spacing *= 1.5;
        }
    }
}

impl Job for Region {
    fn advance(&mut self) -> Pending<'_, bool> {
        let Some(sampler) = &mut self.sampler else { return ready(Ok(true)) };
        ready(sampler.advance(SLICE).map(|samples| {
            self.samples = samples;
            self.samples.is_some()
        }))
    }

    fn view<'a>(&'a mut self, _: &'a str) -> Pending<'a, Reply> {
        let region = self.samples.as_ref().map_or(JsValue::NULL, |samples| self.discs(samples).into());
        ready(Ok(Reply::default().with("region", region)))
    }
}
