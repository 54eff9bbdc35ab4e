//! A sweep's varied fields as axes.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::experiment::sweep::Sweep;
use crate::json::whole_numbers;
use crate::plot::{Axis, Tick};
use crate::view::fields::Field;

/// Of a field that is drawn from a continuum.
const BINS: usize = 8;

/// One of a field's distinct values, or a bin.
pub struct Level {
    /// On the axis.
    pub at: f64,
    pub label: String,
    pub value: Value,
}

pub struct Dimension {
    pub path: String,
    pub name: String,
    pub numeric: bool,
    pub binned: bool,
    pub axis: Axis,
    pub levels: Vec<Level>,
    /// Of each point of the sweep.
    pub level: Vec<usize>,
    pub at: Vec<f64>,
}

impl Dimension {
    /// One for each field that takes several values. The seed is one only where nothing else varies, and of fields
    /// that vary together the first stands for all. `points` has each point's values.
    pub fn all(sweep: &Sweep, points: &[Vec<Value>]) -> Vec<Self> {
        let paths = sweep.paths();
        let of_field = |index: usize| {
            let values: Vec<Value> =
                points.iter().map(|x| whole_numbers(x.get(index).cloned().unwrap_or_default())).collect();
            Self::new(paths[index], &values, sweep.is_random())
        };
        let mut varying: Vec<Self> = sweep.leading_fields().map(of_field).filter(|one| one.levels.len() > 1).collect();
        if varying.len() > 1 {
            varying.retain(|one| one.path != "training.seed");
        }
        varying
    }

    fn new(path: &str, values: &[Value], drawn: bool) -> Self {
        let field = Field::at(path);
        let level_at = |at: f64, value: Value| Level { at, label: field.name_of(&value), value };
        let numbers: Option<Vec<f64>> = values.iter().map(Value::as_f64).collect();
        let (mut levels, mut log, mut binned) = (Vec::new(), false, false);
        let level: Vec<usize> = if let Some(numbers) = numbers.as_ref().filter(|numbers| !numbers.is_empty()) {
            let mut distinct = numbers.clone();
            distinct.sort_by(f64::total_cmp);
            distinct.dedup();
            let [low, middle, high] = [0, distinct.len() / 2, distinct.len() - 1].map(|i| distinct[i]);
            log = low > 0.0 && high >= 8.0 * low && middle < 0.4 * (low + high);
            binned = drawn && 2 * distinct.len() > 3 * BINS;
            let bins = Bins { low, high, log };
            let centres = if binned { bins.centres() } else { distinct.clone() };
            levels = centres.into_iter().map(|at| level_at(at, whole_numbers(at.into()))).collect();
            let place = |&x: &f64| if binned { bins.of(x) } else { distinct.partition_point(|&other| other < x) };
            numbers.iter().map(place).collect()
        } else {
            let mut places = BTreeMap::new();
            let place = |value: &Value| {
                *places.entry(value.to_string()).or_insert_with(|| {
                    levels.push(level_at(levels.len() as f64, value.clone()));
                    levels.len() - 1
                })
            };
            values.iter().map(place).collect()
        };
        let numeric = numbers.is_some();
        let named = !binned && levels.len() <= if numeric { 6 } else { 24 };
        let ticks = named.then(|| levels.iter().map(|one| Tick { at: one.at, label: one.label.clone() }).collect());
        let [min, max] = [-0.5, levels.len() as f64 - 0.5].map(|end| (!numeric).then_some(end));
        let axis = Axis { label: field.short.clone(), log, ticks, min, max, ..Axis::default() };
        let at = numbers.unwrap_or_else(|| level.iter().map(|&level| level as f64).collect());
        Self { path: path.into(), name: field.short, numeric, binned, axis, levels, level, at }
    }

    /// A column of some levels, as a CSV file has them.
    pub fn column(&self, levels: impl Iterator<Item = usize>) -> (String, Vec<Value>) {
        let name = if self.binned { format!("{} (middle of its bin)", self.name) } else { self.name.clone() };
        let cell = |level: &Level| if self.numeric { level.value.clone() } else { level.label.as_str().into() };
        (name, levels.map(|level| cell(&self.levels[level])).collect())
    }
}

struct Bins {
    low: f64,
    high: f64,
    log: bool,
}

impl Bins {
    /// With as few digits as tell them apart.
    fn centres(&self) -> Vec<f64> {
        let Self { low, high, log } = *self;
        let decimals = 1 + (high.abs() / (high - low)).log10().round().clamp(0.0, 10.0) as usize;
        let centre = |share: f64| if log { low * (high / low).powf(share) } else { low + (high - low) * share };
        let centres = (0..BINS).map(|i| centre((i as f64 + 0.5) / BINS as f64));
        centres.map(|at| format!("{at:.decimals$e}").parse().unwrap_or(at)).collect()
    }

    fn of(&self, value: f64) -> usize {
        let [low, high, at] = [self.low, self.high, value].map(|x| if self.log { x.ln() } else { x });
        ((BINS as f64 * (at - low) / (high - low)) as usize).min(BINS - 1)
    }
}
