//! A sweep as its user writes it. Its size is checked here, before anything is expanded.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::axis::Axis;
use crate::error::{Error, Result, number};
use crate::json::{parse_at, parse_text};
use crate::numeric::random::philox;

const VERSION: u32 = 1;
/// The most points in a sweep.
pub const MAX_POINTS: u64 = 50_000;
const MAX_FIELDS: usize = 16;
const MAX_TEXT_BYTES: usize = 1 << 20;
const MAX_NAME_CHARACTERS: usize = 200;

/// Random draws instead of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(deny_unknown_fields, expecting = r#"an object such as {"draws": 50, "seed": 1}"#)]
pub struct Random {
    /// How many.
    pub draws: u64,
    /// Of the draws; the experiments have their own.
    #[serde(default = "one")]
    pub seed: u32,
}

fn one() -> u32 {
    1
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields))]
#[serde(deny_unknown_fields, expecting = r#"a sweep such as {"base": EXPERIMENT, "vary": {"training.seed": [1, 2]}}"#)]
struct Written {
    #[serde(default = "one")]
    #[cfg_attr(feature = "types", ts(as = "Option<u32>"))]
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(default)]
    #[cfg_attr(feature = "types", ts(optional, type = "Partial<Draft>"))]
    base: Map<String, Value>,
    #[cfg_attr(feature = "types", ts(type = "Record<string, unknown[] | ValueRange>"))]
    vary: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    random: Option<Random>,
}

/// A definition of allowed size. Its points are checked by [`super::Plan`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Value")]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "Definition", as = "Written"))]
pub struct Sweep {
    #[serde(flatten)]
    written: Written,
    #[serde(skip)]
    axes: Vec<Axis>,
    #[serde(skip)]
    size: u64,
}

impl TryFrom<Value> for Sweep {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        if !value.is_object() {
            return Err(Error::File(r#"a sweep is a JSON object: {"base": EXPERIMENT, "vary": {…}}"#.into()));
        }
        check_version(&value, VERSION)?;
        let written: Written = parse_at("", value)?;
        if written.name.as_ref().is_some_and(|name| name.chars().count() > MAX_NAME_CHARACTERS) {
            return Err(Error::field("name", format!("it has more than {MAX_NAME_CHARACTERS} characters; shorten it")));
        }
        let axes = written.vary.iter().map(|(name, values)| Axis::read(name, values)).collect::<Result<Vec<_>>>()?;
        let sweep = Self { size: size(&axes, written.random)?, written, axes };
        sweep.check_paths().map(|()| sweep)
    }
}

/// Refuses a document that states another version.
pub fn check_version(document: &Value, known: u32) -> Result<()> {
    match document.get("version") {
        Some(version) if version.as_f64() != Some(known.into()) => Err(Error::field(
            "version",
            format!("{version} is not a version that this release reads; give {known}, or update Noether Lab"),
        )),
        _ => Ok(()),
    }
}

fn size(axes: &[Axis], random: Option<Random>) -> Result<u64> {
    let count = |axis: &Axis| {
        let message = "a range on a grid needs a count; add one, or draw at random";
        axis.count().map(|count| count as f64).ok_or_else(|| Error::field(format!("vary.{}", axis.paths[0]), message))
    };
    let (path, size, remedy) = match random {
        Some(Random { draws: 0, .. }) => return Err(Error::field("random.draws", "it is 0; give at least 1")),
        Some(random) => ("random.draws", random.draws as f64, "draw fewer"),
        None => ("vary", axes.iter().map(count).product::<Result<f64>>()?, "give fewer values, or draw at random"),
    };
    if size > MAX_POINTS as f64 {
        let message = format!("the sweep has {} points and the limit is {MAX_POINTS}; {remedy}", number(size));
        return Err(Error::field(path, message));
    }
    Ok(size as u64)
}

impl Sweep {
    /// Reads a definition.
    pub fn from_json(text: &str) -> Result<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Error::File("a sweep has at most 1 MB of text; use ranges for long lists".into()));
        }
        parse_text("sweep", text)?.try_into()
    }

    fn check_paths(&self) -> Result<()> {
        let paths = self.paths();
        if paths.len() > MAX_FIELDS {
            let message = format!("{} fields vary and the limit is {MAX_FIELDS}; move some to base", paths.len());
            return Err(Error::field("vary", message));
        }
        let repeated = (1..paths.len()).find(|&i| paths[..i].contains(&paths[i]));
        repeated.map_or(Ok(()), |i| Err(Error::field(format!("vary.{}", paths[i]), "it varies twice; keep one")))
    }

    /// The varied fields, in the order of a point's values.
    pub fn paths(&self) -> Vec<&str> {
        self.axes.iter().flat_map(|axis| &axis.paths).map(String::as_str).collect()
    }

    /// The places among those paths of the first of each group that varies together.
    pub fn leading_fields(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().scan(0, |next, axis| Some(std::mem::replace(next, *next + axis.paths.len())))
    }

    /// Whether its points are drawn at random.
    pub fn is_random(&self) -> bool {
        self.written.random.is_some()
    }

    /// The number of points, repeated ones included.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The values of point `index`. On a grid the last field changes fastest.
    pub fn values(&self, index: u64) -> Vec<Value> {
        let mut stride = self.size;
        let value = |axis: &Axis| match self.written.random {
            // A draw depends on its field's name and its number alone, so more draws keep the earlier ones.
            Some(Random { seed, .. }) => {
                let name = sha1_smol::Sha1::from(&axis.paths[0]).digest().bytes();
                let key = [seed, u32::from_le_bytes([name[0], name[1], name[2], name[3]])];
                axis.draw(f64::from(philox(key, [index as u32, 0, 0, 0])[0]) / 4_294_967_296.0)
            }
            None => {
                let count = axis.count().unwrap_or(1);
                stride /= count;
                axis.at(index / stride % count)
            }
        };
        self.axes.iter().flat_map(value).collect()
    }

    /// The base with these values put in, before any default is filled in.
    pub fn draft(&self, values: &[Value]) -> Result<Value> {
        let mut draft = Value::Object(self.written.base.clone());
        let mut settings: Vec<(&str, &Value)> = self.paths().into_iter().zip(values).collect();
        // `system` is set before `system.eccentricity`, whichever is written first.
        settings.sort_by_key(|(path, _)| path.matches('.').count());
        for (path, value) in settings {
            let message = "its parent is a value and has no fields; vary the parent as a whole";
            set(&mut draft, path, value).ok_or_else(|| Error::field(path, message))?;
        }
        Ok(draft)
    }

    /// The same sweep on another base.
    pub(super) fn with_base(&self, base: Map<String, Value>) -> Self {
        Self { written: Written { base, ..self.written.clone() }, ..self.clone() }
    }

    /// What the points have in common, as written.
    pub(super) fn base(&self) -> &Map<String, Value> {
        &self.written.base
    }
}

/// Sets the field at `path`; `null` removes it, which leaves its default.
fn set(parent: &mut Value, path: &str, value: &Value) -> Option<()> {
    if parent.is_null() {
        *parent = Map::new().into();
    }
    let fields = parent.as_object_mut()?;
    match path.split_once('.') {
        Some((first, rest)) => return set(fields.entry(first).or_insert(Value::Null), rest, value),
        None if value.is_null() => fields.shift_remove(path),
        None => fields.insert(path.into(), value.clone()),
    };
    Some(())
}
