//! A visitor's file, and how it is read. A worker keeps the table that it last read, so that a large file is read once.

use std::cell::RefCell;
use std::sync::Arc;

use js_sys::{ArrayBuffer, Function, Uint8Array};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_wasm_bindgen::preserve;
use wasm_bindgen::prelude::*;

use super::message::{Bytes, Json, OfExperiment, Problem};
use crate::error::{Error, Result};
use crate::experiment::sweep::digest;
use crate::experiment::{Experiment, ModelSettings};
use crate::fit::inspection::{ColumnSummary, Inspection};
use crate::fit::{self, Measurements, Reading};
use crate::recording::table::{DataFile, Table, check_size};
use crate::symmetry::Symmetry;
use crate::view::chart::Chart;
use crate::view::file;

/// Bytes of a file that are copied at a time.
const CHUNK: usize = 4 << 20;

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

/// A file of measurements.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[cfg_attr(feature = "types", ts(type = "Blob | Uint8Array"))]
pub(super) struct Data(#[serde(with = "preserve")] JsValue);

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct TableFile {
    pub data: Data,
    /// Hears the share that is read. The worker's script adds it.
    #[serde(default, with = "preserve")]
    #[cfg_attr(feature = "types", ts(skip))]
    pub tell: JsValue,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct ReadTable {
    rows: usize,
    /// Stands for its bytes.
    pub digest: String,
}

/// Makes the file this worker's table.
pub(super) fn read(TableFile { data, tell }: TableFile) -> Result<ReadTable> {
    SHELF.set(None);
    let bytes = bytes_of(data)?;
    let tell = tell.dyn_into::<Function>().ok();
    let mut progress = |share: f64| tell.iter().for_each(|tell| _ = tell.call1(&JsValue::NULL, &share.into()));
    let table = Table::read(&bytes, &mut progress)?;
    let reply = ReadTable { rows: table.rows(), digest: digest(&bytes) };
    SHELF.set(Some(Shelf { table, last: None }));
    Ok(reply)
}

/// A second table, which is not kept.
pub(super) fn table_of(data: Data) -> Result<Table> {
    Table::read(&bytes_of(data)?, &mut |_| {})
}

fn bytes_of(Data(data): Data) -> Result<Vec<u8>> {
    match data.dyn_ref::<Blob>() {
        Some(blob) => read_blob(blob),
        None => Bytes(data).to_vec("data"),
    }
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

/// Gives an experiment on a file this `file`, or else this worker's table.
pub(super) fn with_table(experiment: Experiment, file: Option<TableFile>) -> Result<Experiment> {
    let Some(choices) = experiment.data_file() else { return Ok(experiment) };
    if let Some(file) = file {
        read(file)?;
    }
    match SHELF.with_borrow_mut(|shelf| shelf.as_mut().map(|shelf| shelf.measurements(choices))) {
        Some(measurements) => experiment.with_measurements(measurements?),
        None => Ok(experiment),
    }
}

/// A table that can be learned from.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Readable {
    inspection: Inspection,
    admitted: Vec<Symmetry>,
    /// The experiment's, with what the data suggest for the choices that it leaves open.
    model: ModelSettings,
    holdout: f64,
    /// What a formula calls the coordinates, and the inputs.
    names: [Vec<String>; 2],
    /// One for each chart of a run.
    spans: Vec<file::Span>,
    is_mended: bool,
}

/// How a table is read. It has either `read` or a `problem`.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Preview {
    columns: Vec<ColumnSummary>,
    /// The first cells of each column.
    #[cfg_attr(feature = "types", ts(type = "(number | string | null)[][]"))]
    head: Vec<Vec<Value>>,
    /// The tables of a workbook or an archive.
    sheets: Vec<String>,
    /// The one that is chosen, or else offered.
    sheet: Option<String>,
    /// The one that these columns are of, in words, and its number of rows.
    format: (String, usize),
    read: Option<Readable>,
    problem: Option<Problem>,
    /// One for each of the first runs. With a problem, one of the bare columns, if there are any.
    charts: Vec<Chart>,
}

/// Of this worker's table.
fn look(experiment: &Experiment) -> Result<(fit::Preview, Option<Arc<Measurements>>)> {
    let missing = || Error::field("system.file", "no file is open; open one");
    let choices = experiment.data_file().ok_or_else(missing)?;
    SHELF.with_borrow_mut(|shelf| {
        let shelf = shelf.as_mut().ok_or_else(missing)?;
        let measured = shelf.measurements(choices);
        Ok((fit::Preview::new(&shelf.table, choices, measured.as_deref())?, measured.ok()))
    })
}

/// None if the table cannot be fitted.
pub(super) fn reading(experiment: &Experiment) -> Result<Option<Reading>> {
    Ok(look(experiment)?.0.reading)
}

pub(super) fn preview(request: OfExperiment) -> Result<Json<Preview>> {
    let experiment = request.experiment.experiment()?;
    let (fit::Preview { columns, head, sheets, sheet, format, reading, problem }, measured) = look(&experiment)?;
    let raw = problem.iter().filter(|problem| !problem.raw.is_empty()).map(|problem| file::raw(&problem.raw));
    let runs = reading.iter().flat_map(|reading| (0..reading.runs.len()).map(|run| file::measured(reading, run)));
    let samples = reading.iter().filter(|reading| !reading.samples.is_empty()).map(file::samples);
    let charts = raw.chain(runs).chain(samples).collect();
    let read = reading.zip(measured).map(|(reading, measured)| {
        let spans = (0..reading.runs.len()).map(|run| file::Span::of(&reading, run)).collect();
        let Reading { inspection, admitted, is_mended, .. } = reading;
        let (mut model, holdout) = (experiment.model.clone(), experiment.data_file().map_or(0.0, |file| file.holdout));
        model.symmetry.retain(|symmetry| admitted.contains(symmetry));
        model.decide(&measured);
        Readable { inspection, admitted, model, holdout, names: measured.formula_names(), spans, is_mended }
    });
    let problem = problem.map(|fit::Problem { path, message, .. }| Problem { path, message });
    Ok(Json(Preview { columns, head, sheets, sheet, format, read, problem, charts }))
}
