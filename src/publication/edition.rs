//! What readers get of an author's draft.

use serde_json::{Value, json};

use super::document::{Files, Part, Publication, StoredRun, damaged, file};
use super::outline::{Outline, is_driven};
use crate::error::{Error, Result};
use crate::experiment::Saved;
use crate::experiment::sweep::Results;

/// A driven law holds its drive, which is a column of the recording. Only the drive's name stays.
fn withhold_drive(report: &mut Value) {
    let inputs = report.pointer_mut("/law/system/inputs").and_then(Value::as_object_mut);
    inputs.into_iter().flat_map(|all| all.values_mut()).for_each(|input| *input = json!({"values": []}));
}

/// The last part of a path, in letters that every file system takes.
fn plain_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    name.chars().take(80).map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '-' }).collect()
}

impl Publication {
    /// Without recordings that are not ticked and models that no figure needs, and with its files named by their places.
    pub fn for_readers(&self) -> Result<Self> {
        let (mut document, mut files) = (self.document.clone(), Files::new());
        for ((part, outline), number) in document.parts.iter_mut().zip(self.outlines()?).zip(1..) {
            let mut keep = |name: String, bytes: Vec<u8>| {
                let name = format!("result-{number}/{name}");
                files.insert(name.clone(), bytes);
                name
            };
            self.trim(part, &outline, &mut keep)?;
        }
        Ok(Self { document, files })
    }

    fn trim(&self, part: &mut Part, outline: &Outline, keep: &mut impl FnMut(String, Vec<u8>) -> String) -> Result<()> {
        let bytes = |name: &str| file(&self.files, name).map(<[u8]>::to_vec);
        part.shares_recording &= part.recording.is_some();
        part.figures.retain(|own| outline.offered.contains(&own.kind));
        part.sliders.retain(|_| !outline.live.is_empty());
        let is_withheld = outline.file.is_some() && !part.shares_recording;
        if let (Some(results), Some(sweep)) = (part.results(&self.files)?, &mut part.sweep) {
            let missing = || Error::File("the sweep's sliders lack their models; train them first".into());
            let needed = outline.live.iter().map(|own| own.run.map(|run| part.runs[run].clone()).ok_or_else(missing));
            part.runs = needed.collect::<Result<Vec<StoredRun>>>()?;
            let text = if is_withheld { without_drives(&results)?.into_bytes() } else { bytes(&sweep.results)? };
            sweep.results = keep("results.json".into(), text);
        }
        let holds_drive = |run: &StoredRun| {
            let saved = run.model.as_ref().and_then(|name| Saved::from_bytes(self.files.get(name)?).ok());
            matches!(saved, Some(Saved::Law(own)) if !own.law.formula().inputs.is_empty())
                || run.report.pointer("/law/system/inputs").is_some()
        };
        if is_withheld && (part.runs.iter().any(holds_drive) || part.system.as_ref().is_some_and(is_driven)) {
            part.system = None;
            for run in &mut part.runs {
                withhold_drive(&mut run.report);
                run.model = None;
            }
        }
        for (run, number) in part.runs.iter_mut().zip(1..) {
            if let Some(name) = &mut run.model {
                *name = keep(format!("model-{number}.safetensors"), bytes(name)?);
            }
        }
        part.recording = match part.recording.as_ref().zip(outline.file.as_ref()).filter(|_| part.shares_recording) {
            Some((stored, name)) => Some(keep(format!("recording-{}", plain_name(name)), bytes(stored)?)),
            None => None,
        };
        Ok(())
    }

    /// What a site offers beside the page's own files: each experiment, and a sweep's definition and tables.
    pub fn plain_files(&self) -> Result<Files> {
        let mut files = Files::new();
        for (part, number) in self.document.parts.iter().zip(1..) {
            let mut add = |name: &str, text: String| files.insert(format!("result-{number}/{name}"), text.into_bytes());
            // `noether run` finds the recording beside the experiment.
            let runnable = |mut written: Value, path: &str| {
                if let Some((file, name)) = written.pointer_mut(path).zip(part.recording.as_ref()) {
                    *file = name.rsplit('/').next().into();
                }
                format!("{written:#}\n")
            };
            for (run, number) in part.runs.iter().zip(1..) {
                add(&format!("experiment-{number}.json"), runnable(run.report["experiment"].clone(), "/system/file"));
                add(&format!("report-{number}.json"), format!("{:#}\n", run.report));
            }
            if let Some(system) = &part.system {
                add("system.json", format!("{system:#}\n"));
            }
            if let Some(results) = part.results(&self.files)? {
                add("sweep.json", runnable(json!(results.sweep), "/base/system/file"));
                add("results.csv", results.table());
                add("summary.csv", results.summary());
            }
        }
        Ok(files)
    }
}

fn without_drives(results: &Results) -> Result<String> {
    let mut written = json!(results);
    written["points"].as_array_mut().into_iter().flatten().for_each(|row| withhold_drive(&mut row["report"]));
    serde_json::from_value::<Results>(written).map(|own| own.to_json()).map_err(damaged)
}
