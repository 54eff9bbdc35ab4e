//! Sweeps: their plan, one point's run, and their files. The page schedules and stores the points.

use serde_json::json;

use super::message::{Reply, Request};
use super::worker::{Job, Pending, ready};
use crate::error::{Error, Result};
use crate::experiment::sweep::{Plan, PointRun, Results, Sweep, digest};
use crate::experiment::{Experiment, Host};

/// `{ sweep, brief? }` → `{ sweep, paths, id, points }`, where `id` is a digest of the points' keys. `brief` asks for
/// the definition without its defaults too.
pub fn plan(request: &Request) -> Result<Reply> {
    let admit = |experiment: &Experiment| match experiment.system.name() {
        "data" => Err(Error::field("system.name", "the page's sweeps read no files; run this one with noether sweep")),
        _ => Ok(String::new()),
    };
    let plan = Plan::new(&Sweep::from_json(&request.text("sweep"))?, admit)?;
    let id = digest(plan.points.iter().map(|point| point.key.as_str()).collect::<String>().as_bytes());
    Ok(Reply::default()
        .json("sweep", &plan.sweep)
        .json("paths", &plan.sweep.paths())
        .json("brief", &request.get("brief").is_truthy().then(|| plan.sweep.brief()))
        .with("id", id)
        .json("points", &plan.points))
}

/// `{ experiment }` → the `experiment` with all its defaults, and `brief` with none.
pub fn brief_experiment(request: &Request) -> Result<Reply> {
    let experiment = request.experiment()?;
    let alone = Sweep::try_from(json!({"base": experiment, "vary": {}}))?;
    Ok(Reply::default().json("experiment", &experiment).json("brief", &alone.brief().draft(&[])?))
}

/// `{ sweep }`, which varies one field → its `values`.
pub fn values(request: &Request) -> Result<Reply> {
    let sweep = Sweep::from_json(&request.text("sweep"))?;
    let mut values: Vec<_> = (0..sweep.size()).flat_map(|index| sweep.values(index)).collect();
    values.dedup();
    Ok(Reply::default().json("values", &values))
}

/// `{ text }`, a results file → `{ sweep, total, id, lines }`, checked. Each line is one point's JSON.
pub fn read(request: &Request) -> Result<Reply> {
    let text = request.text("text");
    let results = Results::from_json(&text)?;
    let lines: js_sys::Array = results
        .points
        .iter()
        .map(|row| js_sys::JsString::from(serde_json::to_string(row).unwrap_or_default()))
        .collect();
    let reply = Reply::default().json("sweep", &results.sweep).json("total", &results.total);
    Ok(reply.with("id", digest(text.as_bytes())).with("lines", lines))
}

/// `{ text, name }`, a results file → `{ text }`, the file of that name as `noether sweep` writes it.
pub fn write(request: &Request) -> Result<Reply> {
    let results = Results::from_json(&request.text("text"))?;
    let text = match request.text("name").as_str() {
        "results.csv" => results.table(),
        "summary.csv" => results.summary(),
        _ => results.to_json(),
    };
    Ok(Reply::default().with("text", text))
}

/// `{ experiment, checkpoint?, keep? }` → `{ report, checkpoint? }`. With `keep` the training is handed back.
pub struct PointJob {
    run: PointRun,
    keep: bool,
}

impl PointJob {
    pub fn new(request: &Request, host: Host) -> Result<Self> {
        let trained = request.has("checkpoint").then(|| request.text("checkpoint"));
        let run = PointRun::new(request.experiment()?, trained.as_deref(), host)?;
        Ok(Self { run, keep: request.json::<Option<bool>>("keep")?.unwrap_or(false) })
    }

    fn show(&self, what: &str) -> Result<Reply> {
        if what != "result" {
            return Ok(Reply::default().json("progress", &self.run.progress()));
        }
        let checkpoint = if self.keep { self.run.training()? } else { None };
        Ok(Reply::default().json("report", &self.run.report()).with("checkpoint", checkpoint))
    }
}

impl Job for PointJob {
    fn advance(&mut self) -> Pending<'_, bool> {
        Box::pin(async move { Ok(self.run.advance().await) })
    }

    fn view<'a>(&'a mut self, what: &'a str) -> Pending<'a, Reply> {
        ready(self.show(what))
    }
}
