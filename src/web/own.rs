//! A visitor's own file or formula. A worker keeps the table that it last read, so that a large file is read once.

use std::cell::RefCell;
use std::sync::Arc;

use js_sys::{ArrayBuffer, Function, Uint8Array};
use serde_json::{Map, Value, json};
use wasm_bindgen::prelude::*;

use super::message::{Reply, Request};
use crate::data::inspection::{self, Inspection};
use crate::data::recording::Layout;
use crate::data::robust::{peaks, probes};
use crate::data::table::{Table, check_size};
use crate::error::{Error, Result};
use crate::experiment::measured::{Measurements, drifts};
use crate::experiment::sweep::digest;
use crate::experiment::{Experiment, Run};
use crate::json::parse_at;
use crate::systems::formula::presets;
use crate::systems::{DataFile, Form, Formula, System};

/// Bytes of a file that are copied at a time.
const CHUNK: usize = 4 << 20;
/// The most runs, coordinates and points of a curve that are drawn.
const RUNS: usize = 12;
const COORDINATES: usize = 6;
const POINTS: usize = 1500;

#[wasm_bindgen]
extern "C" {
    type Blob;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Blob) -> f64;
    #[wasm_bindgen(method)]
    fn slice(this: &Blob, start: usize, end: usize) -> Blob;

    type FileReaderSync;
    #[wasm_bindgen(constructor)]
    fn new() -> FileReaderSync;
    #[wasm_bindgen(method, catch, js_name = readAsArrayBuffer)]
    fn read(this: &FileReaderSync, blob: &Blob) -> std::result::Result<ArrayBuffer, JsValue>;
}

/// A table, and what it last gave with these choices.
struct Shelf {
    table: Table,
    last: Option<(DataFile, Arc<Measurements>)>,
}

thread_local! {
    static SHELF: RefCell<Option<Shelf>> = const { RefCell::new(None) };
}

impl Shelf {
    fn measurements(&mut self, choices: &DataFile) -> Result<Arc<Measurements>> {
        let last = self.last.take().filter(|(last, _)| last == choices).map(|(_, measurements)| measurements);
        let measurements = last.map_or_else(|| Measurements::new(&self.table, choices).map(Arc::new), Ok)?;
        Ok(self.last.insert((choices.clone(), measurements)).1.clone())
    }
}

/// `{ data }`, a `Blob` or a `Uint8Array`, becomes this worker's table.
pub fn read_table(request: &Request) -> Result<Reply> {
    SHELF.set(None);
    let bytes = match request.get("data").dyn_ref::<Blob>() {
        Some(blob) => read_blob(blob)?,
        None => request.bytes("data").ok_or_else(|| Error::field("data", "give a file as a Blob or a Uint8Array"))?,
    };
    let tell = request.get("tell").dyn_into::<Function>().ok();
    let mut progress = |share: f64| tell.iter().for_each(|tell| _ = tell.call1(&JsValue::NULL, &share.into()));
    let table = Table::read(&bytes, &mut progress)?;
    let reply =
        Reply::default().with("format", &table.format).with("rows", table.rows()).with("digest", digest(&bytes));
    SHELF.set(Some(Shelf { table, last: None }));
    Ok(reply)
}

/// Copies in pieces, so that the file is in memory only once.
fn read_blob(blob: &Blob) -> Result<Vec<u8>> {
    check_size(blob.size() as u64)?;
    let (mut bytes, reader) = (vec![0; blob.size() as usize], FileReaderSync::new());
    for (start, chunk) in (0..).step_by(CHUNK).zip(bytes.chunks_mut(CHUNK)) {
        let piece = reader.read(&blob.slice(start, start + chunk.len())).map(|buffer| Uint8Array::new(&buffer));
        let piece = piece.ok().filter(|piece| piece.length() as usize == chunk.len());
        piece
            .ok_or_else(|| Error::File("the file has changed or cannot be read; open it again".into()))?
            .copy_to(chunk);
    }
    Ok(bytes)
}

/// Gives an experiment on a file the request's `data`, or else this worker's table.
pub fn with_table(experiment: Experiment, request: &Request) -> Result<Experiment> {
    let Some(choices) = experiment.data_file() else { return Ok(experiment) };
    if request.has("data") {
        read_table(request)?;
    }
    match SHELF.with_borrow_mut(|shelf| shelf.as_mut().map(|shelf| shelf.measurements(choices))) {
        Some(measurements) => experiment.with_measurements(measurements?),
        None => Ok(experiment),
    }
}

fn problem(error: &Error) -> Value {
    match error {
        Error::Field { path, message } => json!({"path": path, "message": message}),
        error => json!({"message": error.to_string()}),
    }
}

fn curve(t: &[f64], y: &[f64], rows: impl Iterator<Item = usize>) -> Reply {
    let (t, y): (Vec<f64>, Vec<f64>) = rows.map(|row| (t[row], y[row])).unzip();
    Reply::default().numbers("t", &t).numbers("y", &y)
}

/// `{ experiment }` → how this worker's table is read. A question or a refusal comes with the columns, as `problem`.
pub fn preview(request: &Request) -> Result<Reply> {
    let experiment = request.experiment()?;
    let missing = || Error::field("system.file", "no file is open; open one");
    let choices = experiment.data_file().ok_or_else(missing)?;
    SHELF.with_borrow_mut(|shelf| {
        let shelf = shelf.as_mut().ok_or_else(missing)?;
        let (layout, read) = (Layout::guess(&shelf.table, choices)?, shelf.measurements(choices));
        let table = &shelf.table;
        let cell = |i: usize, x: f64| table.columns[i].labels.get(x as usize).filter(|_| x.is_finite()).map_or(json!(x), |label| json!(label));
        let head = |i: usize| table.columns[i].values.iter().take(3).map(|&x| cell(i, x)).collect::<Vec<_>>();
        let heads: Vec<_> = (0..table.columns.len()).map(head).collect();
        let reply = Reply::default().json("columns", &inspection::columns(table, &layout)).json("head", &heads);
        Ok(match read {
            Ok(data) => {
                let inspection = Inspection::new(table, &layout, &data.recording, &data.motion);
                let units = json!({"time": data.recording.time_unit, "rate": data.recording.rate_unit(), "clock": data.recording.clock});
                let symmetries = json!({"admitted": data.space.admitted(), "suggested": data.suggested_symmetry()});
                let reply = reply.json("inspection", &inspection).json("units", &units).json("symmetries", &symmetries);
                reply.json("learned", &data.motion.coordinates).list("runs", measured_runs(&data))
            }
            Err(error) => {
                let numbers: Vec<f64> = (1..=table.rows()).map(|row| row as f64).collect();
                let against_rows = |&i: &usize| {
                    let y = &table.columns[i].values;
                    curve(&numbers, y, peaks(y, POINTS)).with("name", &table.columns[i].name)
                };
                let raw: Vec<Reply> = layout.coordinates().iter().take(COORDINATES).map(against_rows).collect();
                reply.json("problem", &problem(&error)).list("raw", raw)
            }
        })
    })
}

/// Each run's coordinates, in three parts: for training, held out, and wild.
fn measured_runs(data: &Measurements) -> impl Iterator<Item = Reply> {
    data.recording.runs.iter().zip(&data.motion.splits).take(RUNS).map(|(run, split)| {
        let parts = |y: &Vec<f64>| {
            let mut tame = y.clone();
            split.wild.iter().for_each(|&row| tame[row] = f64::NAN);
            let ((t_seen, t_unseen), (seen, unseen)) = (run.t.split_at(split.cut), tame.split_at(split.cut));
            let wild = probes(0..split.wild.len(), POINTS).map(|k| split.wild[k]);
            let reply = Reply::default().with("training", curve(t_seen, seen, peaks(seen, POINTS)));
            reply.with("held_out", curve(t_unseen, unseen, peaks(unseen, POINTS))).with("wild", curve(&run.t, y, wild))
        };
        Reply::default().list("coordinates", run.q.iter().take(COORDINATES).map(parts))
    })
}

/// Adds `findings` to the result of a run on a file.
pub fn with_findings(reply: Reply, run: &Run) -> Reply {
    let parts = (run.forecast(), run.model(), &run.experiment().measurements);
    let (Some(forecast), Some(model), Some(data)) = parts else { return reply };
    let of_run = |index: usize| {
        let (track, split) = (&forecast.predictions[index].track, &data.motion.splits[index]);
        // Every seed's prediction is thinned to the same times.
        let stride = (data.recording.runs[index].t.len() - split.cut).div_ceil(2 * POINTS).max(1);
        let thinned = |y: &Vec<f64>| curve(&track.t, y, (0..y.len()).step_by(stride));
        let (t, errors): (Vec<f64>, Vec<f64>) = forecast.errors(index).unzip();
        let reply = Reply::default().list("coordinates", track.q.iter().take(COORDINATES).map(thinned));
        reply
            .with("error", curve(&t, &errors, peaks(&errors, POINTS)))
            .json("drifts", &drifts(&model, &data.motion, index))
    };
    let runs = (0..forecast.predictions.len().min(RUNS)).map(of_run);
    reply.with("findings", Reply::default().json("law", &forecast.law()).list("runs", runs))
}

/// `{ system }` → the formula's `mistake` or other `problem`, or else what symmetries it has and which forms hold it.
pub fn check_formula(request: &Request) -> Result<Reply> {
    let mut system: Value = request.json("system")?;
    system.as_object_mut().map(|fields| fields.shift_remove("name"));
    let mut formula: Formula = match parse_at("system", system) {
        Ok(formula) => formula,
        Err(error) => return Ok(Reply::default().json("problem", &problem(&error))),
    };
    if let Err(error) = formula.resolve() {
        let in_text = matches!(&error, Error::Field { path, .. } if path == "system.lagrangian");
        let mistake = formula.mistake().filter(|_| in_text);
        return Ok(Reply::default().json("problem", &problem(&error)).json("mistake", &mistake));
    }
    let entry = |(symmetry, verdict)| json!({"name": symmetry, "verdict": verdict, "warning": formula.lacks(symmetry)});
    let symmetries: Vec<Value> = formula.verdicts().into_iter().map(entry).collect();
    let exceeded: Map<_, _> =
        Form::ALL.iter().map(|&form| (form.name().into(), json!(formula.exceeds(form)))).collect();
    let reply = Reply::default().json("symmetries", &symmetries).json("start", &formula.start());
    Ok(reply.json("form", &formula.simplest_form()).json("exceeded", &exceeded))
}

/// The formulas to start from.
pub fn formula_presets() -> Reply {
    Reply::default().json("presets", &presets())
}
