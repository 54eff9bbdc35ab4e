//! A definition without the defaults that a link or a file has written into its base.
//!
//! Left there, they would pass for choices: varying the method would give the paper's method the fast one's steps.

use serde_json::{Map, Value};

use super::Sweep;
use crate::experiment::Experiment;

impl Sweep {
    /// The same points, from a base that holds only what they need.
    pub fn brief(&self) -> Self {
        let resolved = |sweep: &Self, index| sweep.draft(&sweep.values(index)).and_then(Experiment::from_value).ok();
        let fields = self.base().iter().flat_map(|(group, value)| match value {
            Value::Object(fields) => fields.keys().map(|key| (group.as_str(), Some(key.as_str()))).collect(),
            _ => vec![(group.as_str(), None)],
        });
        let mut dropped: Vec<Field> = fields.collect();
        let mut brief = self.without(&dropped);
        for index in 0..self.size() {
            let wanted = resolved(self, index);
            if resolved(&brief, index) != wanted {
                // Of the fields that no earlier point needed, those that this one can do without as well.
                for field in std::mem::take(&mut dropped) {
                    dropped.push(field);
                    if resolved(&self.without(&dropped), index) != wanted {
                        dropped.pop();
                    }
                }
                brief = self.without(&dropped);
            }
        }
        brief
    }

    fn without(&self, fields: &[Field]) -> Self {
        let mut base = self.base().clone();
        for &(group, key) in fields {
            match (key, base.get_mut(group)) {
                (Some(key), Some(Value::Object(fields))) => fields.shift_remove(key),
                _ => base.shift_remove(group),
            };
        }
        base.retain(|_, value| !value.as_object().is_some_and(Map::is_empty));
        self.with_base(base)
    }
}

/// A key of the base, and one within it if that holds an object.
type Field<'a> = (&'a str, Option<&'a str>);
