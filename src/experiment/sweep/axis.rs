//! One entry of a sweep's `vary`: which fields it sets, and to what.

use serde::Deserialize;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::json::parse_at;
use crate::typed::Quantity;

const MAX_DEPTH: usize = 4;

/// How a range is spaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    /// By equal differences.
    #[default]
    Linear,
    /// By equal ratios.
    Log,
}

/// Numbers between two ends, both included.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Range {
    from: f64,
    to: f64,
    /// None for the continuum, which only random draws can take.
    count: Option<u64>,
    #[serde(default)]
    scale: Scale,
}

/// What a field is set to.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Each of these; `null` is the field's default.
    List(Vec<Value>),
    /// Numbers.
    Range(Range),
}

/// One field, or several that change together.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// Dotted paths into the experiment.
    pub paths: Vec<String>,
    /// With several paths, each value is a list with one item for each.
    pub values: Values,
}

impl Axis {
    /// Reads the entry `name` of `vary`.
    pub fn read(name: &str, values: &Value) -> Result<Self> {
        let place = format!("vary.{name}");
        let refuse = |message: &str| Err(Error::field(&place, message));
        let paths: Vec<String> = name.split(',').map(|path| path.trim().to_owned()).collect();
        if paths.iter().any(|path| path.split('.').any(str::is_empty) || path.split('.').count() > MAX_DEPTH) {
            return refuse("this is not a field of an experiment; give a path such as training.noise");
        }
        let fits = |value: &Value| paths.len() == 1 || value.as_array().is_some_and(|row| row.len() == paths.len());
        let values = match values {
            Value::Array(list) if list.is_empty() => return refuse("the list is empty; give at least one value"),
            Value::Array(list) if list.iter().all(fits) => Values::List(list.clone()),
            _ if paths.len() > 1 => {
                return refuse("fields that vary together take a list of lists, each with one value for each field");
            }
            Value::Object(_) => Values::Range(parse_at(&place, values.clone())?),
            _ => return refuse(r#"give a list such as [1, 2], or a range such as {"from": 1, "to": 9, "count": 3}"#),
        };
        match values {
            Values::Range(Range { from, to, scale: Scale::Log, .. }) if from <= 0.0 || to <= 0.0 => {
                refuse("a log range needs two ends above zero; raise them, or use the linear scale")
            }
            Values::Range(Range { count: Some(0), .. }) => refuse("count is 0; give at least 1"),
            values => Ok(Self { paths, values }),
        }
    }

    /// The number of values; none for a continuum.
    pub fn count(&self) -> Option<u64> {
        match &self.values {
            Values::List(list) => Some(list.len() as u64),
            Values::Range(range) => range.count,
        }
    }

    /// Value number `index`, one item for each path.
    pub fn at(&self, index: u64) -> Vec<Value> {
        match &self.values {
            Values::List(list) => match &list[index as usize] {
                Value::Array(row) if self.paths.len() > 1 => row.clone(),
                value => vec![value.clone()],
            },
            Values::Range(range) => self.between(range, index as f64 / (range.count.unwrap_or(1) - 1).max(1) as f64),
        }
    }

    /// The value for a uniform number in [0, 1).
    pub fn draw(&self, uniform: f64) -> Vec<Value> {
        match (&self.values, self.count()) {
            (Values::Range(range), None) => self.between(range, uniform),
            (_, count) => self.at((uniform * count.unwrap_or(1) as f64) as u64),
        }
    }

    fn between(&self, &Range { from, to, scale, .. }: &Range, share: f64) -> Vec<Value> {
        let exact = match scale {
            Scale::Linear => from * (1.0 - share) + to * share,
            Scale::Log => libm::exp(libm::log(from) * (1.0 - share) + libm::log(to) * share),
        };
        // Twelve digits, so that a range's 0.001 is the same point as a list's.
        let tidy = format!("{exact:.11e}").parse().unwrap_or(exact);
        vec![if Quantity::of_field(&self.paths[0]) == Quantity::Count { tidy.round() } else { tidy }.into()]
    }
}
