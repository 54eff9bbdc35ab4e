//! A visitor's file, and how it is read. A worker keeps the table that it last read, so that a large file is read once.

use std::cell::RefCell;
use std::sync::Arc;

use js_sys::{ArrayBuffer, Function, Uint8Array};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use serde_wasm_bindgen::preserve;
use wasm_bindgen::prelude::*;

use super::message::{Bytes, Floats, Json, OfExperiment, Problem};
use crate::data::inspection::{self, ColumnSummary, Inspection};
use crate::data::recording::{Coordinate, Layout};
use crate::data::robust::{peaks, probes};
use crate::data::table::{Table, check_size};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::experiment::measured::Measurements;
use crate::experiment::sweep::digest;
use crate::symmetry::Symmetry;
use crate::systems::{DataFile, Form};

/// Bytes of a file that are copied at a time.
const CHUNK: usize = 4 << 20;
/// The most runs, coordinates and points of a curve that are drawn.
pub(super) const RUNS: usize = 12;
pub(super) const COORDINATES: usize = 6;
pub(super) const POINTS: usize = 1500;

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
    /// The kind of file, in words.
    format: String,
    rows: usize,
    /// Stands for its bytes.
    digest: String,
}

/// Makes the file this worker's table.
pub(super) fn read(TableFile { data: Data(data), tell }: TableFile) -> Result<ReadTable> {
    SHELF.set(None);
    let bytes = match data.dyn_ref::<Blob>() {
        Some(blob) => read_blob(blob)?,
        None => Bytes(data).to_vec("data")?,
    };
    let tell = tell.dyn_into::<Function>().ok();
    let mut progress = |share: f64| tell.iter().for_each(|tell| _ = tell.call1(&JsValue::NULL, &share.into()));
    let table = Table::read(&bytes, &mut progress)?;
    let reply = ReadTable { format: table.format.clone(), rows: table.rows(), digest: digest(&bytes) };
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

/// Some rows of a column.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Line {
    t: Floats,
    y: Floats,
}

impl Line {
    pub fn new(t: &[f64], y: &[f64], rows: impl Iterator<Item = usize>) -> Self {
        let (t, y): (Vec<f64>, Vec<f64>) = rows.map(|row| (t[row], y[row])).unzip();
        Self { t: t[..].into(), y: y[..].into() }
    }

    /// With the peaks of all its rows.
    pub fn thinned(t: &[f64], y: &[f64]) -> Self {
        Self::new(t, y, peaks(y, POINTS))
    }
}

/// A coordinate in one run.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct MeasuredCoordinate {
    training: Line,
    held_out: Line,
    wild: Line,
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct FileUnits {
    time: Option<String>,
    /// The unit of time in rates.
    rate: Option<String>,
    /// So many of the second are one of the first.
    clock: f64,
}

/// The experiment's choices, with what the data suggest for those that it leaves open.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Decided {
    symmetry: Vec<Symmetry>,
    form: Form,
    drag: bool,
}

/// A table that can be learned from.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Readable {
    inspection: Json<Inspection>,
    units: FileUnits,
    admitted: Vec<Symmetry>,
    model: Decided,
    holdout: f64,
    /// What the network sees: the file's coordinates, or angles about a pivot.
    learned: Json<Vec<Coordinate>>,
    /// `[run][coordinate]`.
    runs: Vec<Vec<MeasuredCoordinate>>,
}

/// How a table is read. It has either `read`, or a `problem` and `raw`.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Preview {
    columns: Json<Vec<ColumnSummary>>,
    /// The first cells of each column.
    #[cfg_attr(feature = "types", ts(type = "(number | string | null)[][]"))]
    head: Json<Vec<Vec<Value>>>,
    read: Option<Readable>,
    problem: Option<Problem>,
    /// The coordinates by name, against the row's number.
    raw: Vec<(String, Line)>,
}

/// Of this worker's table.
pub(super) fn preview(request: OfExperiment) -> Result<Preview> {
    let (experiment, written) = (request.experiment.experiment()?, request.experiment.parse::<Value>("experiment")?);
    let missing = || Error::field("system.file", "no file is open; open one");
    let choices = experiment.data_file().ok_or_else(missing)?;
    SHELF.with_borrow_mut(|shelf| {
        let shelf = shelf.as_mut().ok_or_else(missing)?;
        let (layout, data) = (Layout::guess(&shelf.table, choices)?, shelf.measurements(choices));
        let table = &shelf.table;
        let head = table.columns.iter().map(|column| {
            let label = |x: f64| column.labels.get(x as usize).filter(|_| x.is_finite());
            column.values.iter().take(3).map(|&x| label(x).map_or(json!(x), |label| json!(label))).collect()
        });
        let (columns, head) = (Json(inspection::columns(table, &layout)), Json(head.collect()));
        let data = match data {
            Ok(data) => data,
            Err(error) => {
                let rows: Vec<f64> = (1..=table.rows()).map(|row| row as f64).collect();
                let drawn = layout.coordinates().into_iter().take(COORDINATES).map(|i| &table.columns[i]);
                let raw = drawn.map(|column| (column.name.clone(), Line::thinned(&rows, &column.values))).collect();
                return Ok(Preview { columns, head, read: None, problem: Some(error.into()), raw });
            }
        };
        let (recording, admitted, model) = (&data.recording, data.space.admitted(), &experiment.model);
        let inspection = Inspection::new(table, &layout, recording, &data.motion);
        let is_open = |field: &str| written["model"][field].is_null();
        let kept = model.symmetry.iter().copied().filter(|symmetry| admitted.contains(symmetry));
        let symmetry = if is_open("symmetry") { data.suggested_symmetry() } else { kept.collect() };
        let read = Readable {
            model: Decided {
                symmetry,
                form: model.form,
                drag: if is_open("drag") { inspection.decays } else { model.drag },
            },
            inspection: Json(inspection),
            units: FileUnits {
                time: recording.time_unit.clone(),
                rate: recording.rate_unit().map(Into::into),
                clock: recording.clock,
            },
            admitted,
            holdout: choices.holdout,
            learned: Json(data.motion.coordinates.clone()),
            runs: measured_runs(&data).collect(),
        };
        Ok(Preview { columns, head, read: Some(read), problem: None, raw: Vec::new() })
    })
}

fn measured_runs(data: &Measurements) -> impl Iterator<Item = Vec<MeasuredCoordinate>> {
    data.recording.runs.iter().zip(&data.motion.splits).take(RUNS).map(|(run, split)| {
        let parts = |y: &Vec<f64>| {
            let mut tame = y.clone();
            split.wild.iter().for_each(|&row| tame[row] = f64::NAN);
            let ((t_seen, t_unseen), (seen, unseen)) = (run.t.split_at(split.cut), tame.split_at(split.cut));
            let wild = Line::new(&run.t, y, probes(0..split.wild.len(), POINTS).map(|k| split.wild[k]));
            MeasuredCoordinate {
                training: Line::thinned(t_seen, seen),
                held_out: Line::thinned(t_unseen, unseen),
                wild,
            }
        };
        run.q.iter().take(COORDINATES).map(parts).collect()
    })
}
