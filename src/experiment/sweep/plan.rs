//! A sweep's points, each checked and named by what it computes.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Effort, Sweep};
use crate::error::{Error, Result};
use crate::experiment::{BackendChoice, Experiment};
use crate::symmetry::Space;
use crate::systems::Form;
use crate::train::Method;

/// The most text of all points' experiments together.
const MAX_PLAN_BYTES: usize = 128 << 20;

/// One experiment of a sweep.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Point {
    /// A digest of the whole experiment and the release: equal keys mean equal figures, in whichever sweep.
    pub key: String,
    /// The same without the rollout: points that have it in common share one training.
    pub training: String,
    /// Trainings with the same shape can go side by side on WebGPU. One that cannot has none.
    pub shape: Option<String>,
    /// The varied fields, with their defaults filled in.
    pub values: Vec<Value>,
    /// The whole experiment, as JSON.
    pub experiment: String,
    /// About how long it takes.
    pub effort: Effort,
}

/// Every distinct point of a sweep.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// The definition, with every default that all points share written into its base.
    pub sweep: Sweep,
    /// In the definition's order.
    pub points: Vec<Point>,
}

/// Twenty hexadecimal digits that stand for these bytes.
pub fn digest(bytes: &[u8]) -> String {
    sha1_smol::Sha1::from(bytes).digest().to_string()[..20].to_owned()
}

impl Plan {
    /// Checks every point, and fills in its defaults afresh.
    ///
    /// `admit` refuses what cannot run here, and gives a digest of whatever else the figures depend on, such as a file.
    pub fn new(sweep: &Sweep, mut admit: impl FnMut(&Experiment) -> Result<String>) -> Result<Self> {
        Self::with_efforts(sweep, |experiment| Ok((admit(experiment)?, Effort::of(experiment)?)))
    }

    /// The same where `admit` also gives the effort, as only one who has read a point's data file can.
    pub fn with_efforts(sweep: &Sweep, mut admit: impl FnMut(&Experiment) -> Result<(String, Effort)>) -> Result<Self> {
        let (paths, mut points, mut seen, mut bytes) = (sweep.paths(), Vec::new(), BTreeSet::new(), 0);
        let mut common: Option<Value> = None;
        for index in 0..sweep.size() {
            let written = sweep.values(index);
            let checked = sweep.draft(&written).and_then(Experiment::from_value).and_then(|experiment| {
                experiment.check_trainable()?;
                Ok((admit(&experiment)?, experiment))
            });
            let ((inputs, effort), experiment) = checked.map_err(|error| at_point(error, &paths, &written))?;
            let mut whole = serde_json::to_value(&experiment).map_err(|error| Error::File(error.to_string()))?;
            keep_common(common.get_or_insert_with(|| whole.clone()), &whole);

            // A field that only stands for others, such as a formula's preset, is not in the whole experiment.
            let field = |(path, written): (&&str, Value)| {
                whole.pointer(&format!("/{}", path.replace('.', "/"))).cloned().unwrap_or(written)
            };
            let (values, text) = (paths.iter().zip(written).map(field).collect(), whole.to_string());
            let name = |text: &str| digest(format!("{} {inputs} {text}", env!("CARGO_PKG_VERSION")).as_bytes());
            // The true Lagrangian has no training, and a checkpoint does not hold a file's table.
            if experiment.model.form != Form::Exact && whole["system"]["file"].is_null() {
                whole["rollout"] = Value::Null;
            }
            let (key, training) = (name(&text), name(&whole.to_string()));
            let point = Point { key, training, shape: shape(&experiment), values, experiment: text, effort };
            bytes += point.experiment.len();
            if bytes > MAX_PLAN_BYTES {
                let message = format!("the points hold more than {} MB of settings; give fewer", MAX_PLAN_BYTES >> 20);
                return Err(Error::field("vary", message));
            }
            if seen.insert(point.key.clone()) {
                points.push(point);
            }
        }
        let mut base = sweep.base().clone();
        fill_in(&mut base, &common.unwrap_or_default());
        Ok(Self { sweep: sweep.with_base(base), points })
    }

    /// The points of one shard, in groups that share a training.
    pub fn trainings(&self, shard: Shard) -> Vec<Vec<&Point>> {
        let (mut places, mut groups) = (BTreeMap::new(), Vec::<Vec<&Point>>::new());
        for point in &self.points {
            let place = *places.entry(&point.training).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(point);
        }
        groups.into_iter().skip(shard.index).step_by(shard.count).collect()
    }
}

fn shape(experiment: &Experiment) -> Option<String> {
    let Experiment { system, model, training, backend, .. } = experiment;
    let takes_part = training.method == Method::Paper
        && *backend != BackendChoice::Cpu
        && model.form != Form::Exact
        && model.goal.is_none()
        && experiment.data_file().is_none();
    // Masses are a model's numbers, and no part of its shape.
    let space = || Space { masses: system.space().masses.map(|_| Vec::new()), ..system.space() };
    takes_part.then(|| digest(json!([system.name(), space(), model, training.steps, backend]).to_string().as_bytes()))
}

fn at_point(error: Error, paths: &[&str], values: &[Value]) -> Error {
    let short = |value: &Value| value.to_string().chars().take(60).collect::<String>();
    let fields: Vec<String> = paths.iter().zip(values).map(|(path, x)| format!("{path} = {}", short(x))).collect();
    let place = if fields.is_empty() { String::new() } else { format!(" (at the point {})", fields.join(", ")) };
    match error {
        Error::Field { path, message } => Error::field(path, message + &place),
        other => Error::File(format!("{other}{place}")),
    }
}

/// Blanks every field of `common` that `other` does not share.
fn keep_common(common: &mut Value, other: &Value) {
    match common {
        Value::Object(fields) => fields.iter_mut().for_each(|(name, value)| keep_common(value, &other[name])),
        _ if common != other => *common = Value::Null,
        _ => {}
    }
}

/// Adds the fields of `common` that `base` leaves open.
fn fill_in(base: &mut Map<String, Value>, common: &Value) {
    for (name, value) in common.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
        let own = base.entry(name).or_insert(Value::Null);
        if own.is_null() {
            *own = if value.is_object() { Map::new().into() } else { value.clone() };
        }
        own.as_object_mut().into_iter().for_each(|fields| fill_in(fields, value));
    }
}

/// Every `count`-th training of a sweep, from number `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole sweep.
    pub const ALL: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shard =
            text.split_once('/').and_then(|(i, n)| Some(Self { index: i.parse().ok()?, count: n.parse().ok()? }));
        let message = "give I/N with I from 0 to N − 1, such as 0/4 for the first of four";
        shard.filter(|shard| shard.index < shard.count).ok_or_else(|| Error::File(message.into()))
    }
}
