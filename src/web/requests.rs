//! The requests that the workers take, by name.

use std::rc::Rc;

use js_sys::Reflect;
use serde_json::Value;
use wasm_bindgen::JsCast;

use super::cloud::Cloud;
use super::message::{Reply, Request};
use super::run::RunJob;
use super::worker::{Job, answer, unknown};
use super::{models, own, probes, study, sweep};
use crate::error::{Error, Result};
use crate::experiment::{Experiment, Host, SavedModel};
use crate::file_kind::FileKind;
use crate::json::parse_text;
use crate::train::{Backend, Cpu};

/// Starts a request on the CPU. Those of the figures are in `figures.rs`.
pub async fn open(name: &str, request: &Request) -> Result<Box<dyn Job>> {
    match name {
        "read_published" => answer(models::read_published(request)?),
        "read_checkpoint" => answer(models::read_checkpoint(request)?),
        "read_report" => answer(read_report(request)?),
        "file_kind" => answer(Reply::default().json("kind", &FileKind::of(&request.bytes("head").unwrap_or_default()))),
        "untrained" => answer(models::untrained(request)?),
        "table" => answer(own::read_table(request)?),
        "preview" => answer(own::preview(request)?),
        "formula" => answer(own::check_formula(request)?),
        "presets" => answer(own::formula_presets()),
        "pair_law" => answer(probes::pair_law(request)?),
        "kink_speeds" => answer(probes::kink_speeds(request)?),
        "new_seed" => answer(new_seed()?),
        "study_runs" => answer(study::runs(request)?),
        "study_summary" => answer(study::summary(request)?),
        "brief" => answer(sweep::brief_experiment(request)?),
        "sweep_plan" => answer(sweep::plan(request)?),
        "sweep_values" => answer(sweep::values(request)?),
        "sweep_read" => answer(sweep::read(request)?),
        "sweep_write" => answer(sweep::write(request)?),
        "sweep_point" => Ok(Box::new(sweep::PointJob::new(request, Host { clock, backend: Rc::new(Cpu) })?)),
        _ => open_on(Rc::new(Cpu), name, request),
    }
}

/// Starts a request that any backend can take.
pub fn open_on(backend: Rc<dyn Backend>, name: &str, request: &Request) -> Result<Box<dyn Job>> {
    let host = Host { clock, backend };
    match name {
        "run" => Ok(Box::new(RunJob::new(request, host)?)),
        "cloud" => Ok(Box::new(Cloud::new(request, &host)?)),
        _ => Err(unknown(name)),
    }
}

/// The worker's time, in seconds.
pub fn clock() -> f64 {
    let performance = Reflect::get(&js_sys::global(), &"performance".into());
    performance.map_or(0.0, |performance| performance.unchecked_into::<web_sys::Performance>().now() / 1000.0)
}

impl Request {
    /// The argument `experiment`, checked.
    pub fn experiment(&self) -> Result<Experiment> {
        Experiment::from_json(&self.text("experiment"))
    }

    /// The argument `model`, a model file's bytes.
    pub fn model(&self) -> Result<Option<SavedModel>> {
        match self.bytes("model") {
            None if self.has("model") => Err(Error::field("model", "give a model file's bytes as a Uint8Array")),
            bytes => bytes.map(|bytes| SavedModel::from_bytes(&bytes)).transpose(),
        }
    }

    /// The argument `model`, which must be there.
    pub fn required_model(&self) -> Result<SavedModel> {
        self.model()?.ok_or_else(|| Error::field("model", "is missing; train one or open a model file"))
    }
}

/// `{ report }`, its text → its `experiment`.
fn read_report(request: &Request) -> Result<Reply> {
    let experiment = parse_text("report", &request.text("report"))?.get_mut("experiment").map(Value::take);
    Ok(Reply::default().json("experiment", &Experiment::from_value(experiment.unwrap_or_default())?))
}

/// A seed that is short enough to read out.
fn new_seed() -> Result<Reply> {
    let random = getrandom::u32().map_err(|error| Error::Backend(format!("No random seed: {error}. Type one.")))?;
    Ok(Reply::default().with("seed", random % 1_000_000))
}
