//! A finished run as a link to a published page.

use serde_json::json;

use super::{Dataset, Finished};
use crate::error::Result;
use crate::experiment::{Experiment, Saved, SystemSpec};
use crate::publication::{
    ChosenFigure, Document, FigureKind, Files, LONGEST_LINK, Part, Publication, Slider, StoredRun,
};

/// In their order on the page. Those that a result does not have are left out.
const FIGURES: [FigureKind; 8] = {
    use FigureKind::{Accelerations, Charges, Law, Numbers, Paths, Prediction, Residuals, Sky};
    [Law, Sky, Prediction, Residuals, Accelerations, Paths, Charges, Numbers]
};
const SLIDERS: usize = 3;
const MODEL: &str = "model";
const RECORDING: &str = "recording";

/// The folders of its file are nothing for readers to see. Gives the name that is left.
fn drop_folders(experiment: &mut Experiment) -> Option<&str> {
    let SystemSpec::DataFile(own) = &mut experiment.system else { return None };
    own.file.drain(..own.file.rfind(['/', '\\']).map_or(0, |at| at + 1));
    Some(&own.file)
}

impl Finished {
    /// What follows the page's address in a link that shows this result with live figures: `#published/…`.
    ///
    /// With the `recording` that was fitted, the link holds that too, and shows the prediction beside it. None where
    /// the link would have over 60,000 characters.
    pub fn link(&self, recording: Option<&Dataset>) -> Result<Option<String>> {
        let (mut report, mut files) = (self.report.clone(), Files::new());
        let name = report.experiment.system.name();
        let title = drop_folders(&mut report.experiment)
            .map_or(format!("A run of {name}"), |file| format!("The law of {file:.150}"));
        if let Some(mut saved) = self.model.as_ref().map(|own| own.saved.clone()) {
            drop_folders(match &mut saved {
                Saved::Network(own) => &mut own.experiment,
                Saved::Law(own) => &mut own.experiment,
            });
            files.insert(MODEL.into(), saved.to_bytes()?);
        }
        if let Some(dataset) = recording {
            let Some(file) = dataset.file.clone() else { return Ok(None) };
            files.insert(RECORDING.into(), file);
        }
        let (release, model) = (Some(env!("CARGO_PKG_VERSION").into()), self.model.as_ref().map(|_| MODEL.into()));
        let part = Part {
            runs: vec![StoredRun { release, report: json!(report), model, given: self.is_given, point: None }],
            system: self.system.as_ref().map(|own| json!(own)),
            derived: self.explanation.iter().flat_map(|own| own.derived.clone()).collect(),
            charts: self.explanation.iter().flat_map(|own| own.charts.clone()).collect(),
            recording: recording.map(|_| RECORDING.into()),
            shares_recording: recording.is_some(),
            figures: FIGURES
                .map(|kind| ChosenFigure { kind, caption: String::new(), projection: String::new() })
                .into(),
            ..Part::default()
        };
        let document = Document { version: 1, title, authors: String::new(), text: String::new(), parts: vec![part] };
        let mut page = Publication::new(document, files)?;
        let dials = page.outlines()?.into_iter().flat_map(|own| own.dials).take(SLIDERS);
        page.document.parts[0].sliders = dials.map(|own| Slider { path: own.path, range: Some(own.range) }).collect();
        let link = page.for_readers()?.to_link()?.filter(|own| own.len() <= LONGEST_LINK);
        Ok(link.map(|own| format!("#published/{own}")))
    }
}
