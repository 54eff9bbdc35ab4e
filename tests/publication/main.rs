//! Published pages: what readers get of a draft, its link and its archive, and the check of its numbers.

mod agreement;
mod editions;
#[path = "../common/finish.rs"]
mod finish;
mod frozen;
mod strangers;

use finish::finished;
use noether_lab::experiment::Run;
use noether_lab::experiment::sweep::{Plan, Results, Sweep};
use noether_lab::publication::{Document, Files, Publication};
use serde_json::{Value, json};

/// Kepler, trained for a moment.
fn quick(symmetry: &[&str]) -> Value {
    json!({
        "system": {"name": "kepler"},
        "model": {"form": "mechanical", "width": 4, "symmetry": symmetry},
        "training": {"steps": 3, "samples": 256},
        "rollout": {"t_end": 1},
    })
}

/// A draft of one part, whose fields are set one by one.
struct Draft {
    part: Value,
    files: Files,
}

impl Draft {
    fn new(kinds: &[&str]) -> Self {
        let figures: Vec<Value> = kinds.iter().map(|kind| json!({"kind": kind})).collect();
        Self { part: json!({"runs": [], "figures": figures}), files: Files::new() }
    }

    fn with_run(mut self, run: &Run, point: Option<usize>) -> Self {
        let name = format!("m{}", self.files.len());
        let model = run.saved().map(|saved| self.files.insert(name.clone(), saved.to_bytes().unwrap())).map(|_| name);
        self.part["runs"]
            .as_array_mut()
            .unwrap()
            .push(json!({"release": "0.2.0-rc.1+0a", "report": run.report(), "model": model, "point": point}));
        self
    }

    fn with_sweep(mut self, definition: Value) -> Self {
        let plan = Plan::new(&Sweep::try_from(definition).unwrap(), |_| Ok(String::new())).unwrap();
        let results = Results::collect(&plan, |point| Some(finished(point.experiment.parse().unwrap(), None).report()));
        self.files.insert("r".into(), results.to_json().into_bytes());
        self.with("sweep", json!({"results": "r"}))
    }

    fn with(mut self, key: &str, value: Value) -> Self {
        self.part[key] = value;
        self
    }

    fn read(&self) -> noether_lab::Result<Publication> {
        let document = json!({"version": 1, "title": "A page", "parts": [self.part]});
        Publication::new(Document::from_json(&document.to_string())?, self.files.clone())
    }
}

fn pair() -> Draft {
    let [free, symmetric] = [&[][..], &["rotation"]].map(|symmetry| finished(quick(symmetry), None));
    Draft::new(&["paths", "numbers"]).with_run(&free, None).with_run(&symmetric, None)
}

const SPRING: &[u8] = include_bytes!("../../www/own/examples/simulated-driven-spring.csv");

/// The law of a recording with a drive.
fn fit() -> Draft {
    let run = finished(
        json!({"system": {"name": "data", "file": "C:\\lab\\my spring.csv"}, "model": {"form": "law"}}),
        Some(SPRING),
    );
    let mut draft = Draft::new(&["law", "prediction", "paths"]).with_run(&run, None);
    draft.files.insert("table".into(), SPRING.into());
    draft
        .with("recording", "table".into())
        .with("charts", json!(["prediction"]))
        .with("system", json!(run.as_system().unwrap()))
}
