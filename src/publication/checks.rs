//! The limits of a published page, which hold for its author and for a stranger's link alike.

use serde_json::Value;

use super::document::{Document, Files, Part, Publication, VERSION, damaged, file};
use crate::error::{Error, Result};
use crate::experiment::Saved;
use crate::json::{parse_at, parse_text};

/// Characters of a title, a heading or the authors; of a caption; and of a text.
const CHARACTERS: [usize; 3] = [200, 2_000, 20_000];
const PARTS: usize = 12;
/// Runs that stand side by side.
pub(super) const SIDE_BY_SIDE: usize = 6;
/// Runs behind one part's sliders.
pub(super) const RUNS: usize = 64;
const SLIDERS: usize = 8;

fn at_most(path: &str, count: usize, most: usize, things: &str) -> Result<()> {
    let message = || format!("it has {count} {things} and the limit is {most}; take some out");
    if count > most { Err(Error::field(path, message())) } else { Ok(()) }
}

fn short(path: &str, text: &str, most: usize) -> Result<()> {
    at_most(path, text.chars().count(), most, "characters")
}

/// Such as `0.1.0+f739f62bb4`. It stands among our own words, so it can hold no others.
fn is_release(text: &str) -> bool {
    let (version, build) = text.split_once('+').unwrap_or((text, ""));
    let numbers = ["-alpha", "-beta", "-rc"].iter().fold(version.to_owned(), |rest, tag| rest.replace(tag, ""));
    let is_numbers = numbers.split('.').all(|part| part.parse::<u16>().is_ok());
    is_numbers && text.len() <= 32 && build.bytes().all(|byte| byte.is_ascii_hexdigit())
}

impl Document {
    /// Reads a `publication.json`, and checks all that needs no other file.
    pub fn from_json(text: &str) -> Result<Self> {
        let value = parse_text("published page", text)?;
        if let Some(other) = value.get("version").and_then(Value::as_u64).filter(|&own| own != u64::from(VERSION)) {
            let remedy = "reload to get the newest Noether Lab";
            return Err(Error::File(format!(
                "the page has version {other} and this release reads {VERSION}; {remedy}"
            )));
        }
        let document: Self = parse_at("", value)?;
        short("title", &document.title, CHARACTERS[0])?;
        short("authors", &document.authors, CHARACTERS[0])?;
        short("text", &document.text, CHARACTERS[2])?;
        at_most("parts", document.parts.len(), PARTS, "results")?;
        document.parts.iter().enumerate().try_for_each(|(i, part)| part.check(&format!("parts[{i}]")))?;
        Ok(document)
    }

    /// The names of the files that it needs.
    pub fn file_names(&self) -> impl Iterator<Item = &String> {
        self.parts.iter().flat_map(Part::file_names)
    }
}

impl Part {
    fn check(&self, path: &str) -> Result<()> {
        short(&format!("{path}.heading"), &self.heading, CHARACTERS[0])?;
        short(&format!("{path}.text"), &self.text, CHARACTERS[2])?;
        at_most(&format!("{path}.derived"), self.derived.len(), 32, "figures")?;
        at_most(path, self.sliders.len(), SLIDERS, "sliders")?;
        if self.sweep.is_none() {
            at_most(path, self.runs.len(), SIDE_BY_SIDE, "runs side by side")?;
        }
        for (i, figure) in self.figures.iter().enumerate() {
            short(&format!("{path}.figures[{i}].caption"), &figure.caption, CHARACTERS[1])?;
            short(&format!("{path}.figures[{i}].projection"), &figure.projection, 20)?;
            if self.figures[..i].iter().any(|other| other.kind == figure.kind) {
                return Err(Error::field(format!("{path}.figures[{i}]"), "this figure is there twice; keep one"));
            }
        }
        if let Some(i) = self.sliders.iter().position(|own| own.range.is_some_and(|[low, high]| low >= high)) {
            return Err(Error::field(format!("{path}.sliders[{i}].range"), "give its lower end first, then its upper"));
        }
        let is_plain = |name: &String| {
            let is_word = |part: &str| part.starts_with(|c: char| c.is_ascii_alphanumeric());
            name.split('/').all(is_word) && name.bytes().all(|c| c.is_ascii_alphanumeric() || b"/._-".contains(&c))
        };
        let of_sweep = self.sweep.iter().flat_map(|sweep| &sweep.release);
        let mut releases = self.runs.iter().flat_map(|run| &run.release).chain(of_sweep);
        match () {
            () if !releases.all(|own| is_release(own)) => Err(damaged("a result names no release")),
            () if !self.file_names().all(is_plain) => Err(damaged("a file has an odd name")),
            () if self.runs.is_empty() && self.sweep.is_none() => Err(damaged("a result has no run")),
            () => Ok(()),
        }
    }
}

impl Publication {
    /// Takes those of the files that the document names, and checks its models.
    pub fn new(document: Document, mut files: Files) -> Result<Self> {
        files.retain(|name, _| document.file_names().any(|own| own == name));
        document.file_names().try_for_each(|name| file(&files, name).map(drop))?;
        let mut models: Vec<&String> =
            document.parts.iter().flat_map(|part| &part.runs).flat_map(|run| &run.model).collect();
        models.sort_unstable();
        models.dedup();
        for name in models {
            Saved::from_bytes(file(&files, name)?).map_err(damaged)?;
        }
        Ok(Self { document, files })
    }
}
