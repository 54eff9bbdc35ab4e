//! What a part of a page can show, and which models stand behind its sliders.

use serde::Serialize;
use serde_json::{Value, json};

use super::checks::{RUNS, SIDE_BY_SIDE};
use super::document::{FigureKind, Files, Part, Publication, Slider, damaged};
use crate::error::{Error, Result, rounded, to_digits};
use crate::experiment::sweep::{Effort, Results, Sweep};
use crate::experiment::{Experiment, Report, SystemSpec};
use crate::fit::{Statement, Verdict};
use crate::symmetry::Space;
use crate::systems::{Form, Formula};
use crate::view::answer::{Discoveries, Equation, equations};
use crate::view::fields::Field;
use crate::view::sweep::Dimension;

/// A field that can have a slider.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Dial {
    /// In the experiment.
    pub path: String,
    /// Its plain name.
    pub label: String,
    /// The names of its swept values. Empty where the system runs anew.
    pub steps: Vec<String>,
    /// Where it runs anew: its stored value.
    pub value: f64,
    /// And the ends that are offered.
    pub range: [f64; 2],
}

/// A model that runs in the reader's browser.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "LiveRun"))]
pub struct Live {
    /// What it runs.
    pub experiment: Experiment,
    /// Its place among the part's runs, once it is there. A fit's system never is.
    pub run: Option<usize>,
    /// Its place in the sweep's results.
    pub point: Option<usize>,
    /// Its step on each of the sliders, where those have steps.
    pub steps: Vec<usize>,
    /// About how long its whole run takes.
    pub effort: Effort,
}

impl Live {
    fn of(experiment: &Experiment, run: Option<usize>) -> Result<Self> {
        Ok(Self {
            experiment: experiment.clone(),
            run,
            point: None,
            steps: Vec::new(),
            effort: Effort::of(experiment)?,
        })
    }
}

/// Of one part.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Outline {
    /// The figures that readers can get.
    pub offered: Vec<FigureKind>,
    /// Those that they could get with the recording.
    pub withheld: Vec<FigureKind>,
    /// The sliders that it can have.
    pub dials: Vec<Dial>,
    /// Those with the same steps stand side by side.
    pub live: Vec<Live>,
    /// Of the true system, if that is a formula.
    pub equations: Vec<Equation>,
    /// Its parameters.
    pub parameters: Vec<(String, f64)>,
    /// The law and the symmetries that were found.
    pub discoveries: Option<Discoveries>,
    /// The name of the file that it was fitted to.
    pub file: Option<String>,
    /// The coordinates of its paths.
    pub space: Space,
    /// The definition, if it is a sweep.
    pub sweep: Option<Sweep>,
    /// Of each run that its numbers are from.
    pub efforts: Vec<Effort>,
}

impl Publication {
    /// One for each part. This checks every report, and that figures and sliders suit their results.
    pub fn outlines(&self) -> Result<Vec<Outline>> {
        let of = |(i, part)| Outline::of(part, &self.files, &format!("parts[{i}]"));
        self.document.parts.iter().enumerate().map(of).collect()
    }
}

/// Whether a fit's system holds a recorded drive.
pub(super) fn is_driven(system: &Value) -> bool {
    ["/system/inputs", "/system/driven_as/inputs"].iter().any(|path| system.pointer(path).is_some())
}

impl Outline {
    fn of(part: &Part, files: &Files, path: &str) -> Result<Self> {
        let reports = part.runs.iter().map(|run| run.read()).collect::<Result<Vec<_>>>()?;
        let results = part.results(files)?;
        let all: Vec<&Report> = match &results {
            Some(results) => results.points.iter().map(|row| &row.report).collect(),
            None => reports.iter().collect(),
        };
        let first = all.first().ok_or_else(|| Error::field(path, "no run of it has finished; run it first"))?;
        let file = first.experiment.data_file().map(|own| own.file.clone());
        let is_shared = part.shares_recording && part.recording.is_some();
        let (mut live, mut dials) = match (&results, &file) {
            (Some(results), None) => swept(part, results, path)?,
            (Some(_), Some(_)) => Default::default(),
            (None, Some(_)) => (fitted(part, first)?, Vec::new()),
            (None, None) => (side_by_side(&reports, path)?, Vec::new()),
        };
        if results.is_none() && live.iter().all(|own| own.experiment.model.form == Form::Exact) {
            dials = common_parameters(&live);
        }

        let is_fit = results.is_none() && file.is_some();
        let typed = match &first.experiment.system {
            SystemSpec::Formula(formula) if all.iter().all(|own| own.experiment.system == first.experiment.system) => {
                Some(formula)
            }
            _ => None,
        };
        let telling = |own: &&Report| own.assessment.as_ref().map(|own| own.law.is_some());
        let found = reports.iter().max_by_key(telling).filter(|_| results.is_none());
        let found = found.filter(|own| own.assessment.is_some() || own.symmetries.is_some());
        let mut offered = Vec::from_iter((typed.is_some() || found.is_some()).then_some(FigureKind::Law));
        offered.extend(results.iter().flat_map(|_| [FigureKind::Sweep, FigureKind::Table]));
        offered.extend(part.charts.iter().filter(|kind| is_fit && kind.is_measured()));
        offered.extend(of_paths(&live).into_iter().filter(|&kind| !is_fit || kind != FigureKind::Charges));
        offered.extend((!is_fit && !live.is_empty()).then_some(FigureKind::Numbers));
        let is_drive_withheld = !is_shared && part.system.as_ref().is_some_and(is_driven);
        let (withheld, offered): (Vec<_>, Vec<_>) = offered
            .into_iter()
            .partition(|kind| !is_shared && kind.is_measured() || is_drive_withheld && kind.is_live());

        let space = live.first().map_or(&first.experiment, |own| &own.experiment).rollout_system()?.space();
        let is_space_known = file.is_none() || !live.is_empty();
        let is_wanted = |kind: &FigureKind| kind.is_live() || *kind == FigureKind::Numbers;
        if !part.figures.iter().any(|own| offered.contains(&own.kind) && is_wanted(&own.kind)) {
            live.clear();
        }
        for (i, slider) in part.sliders.iter().enumerate().filter(|_| !live.is_empty()) {
            check_slider(slider, &dials).map_err(|message| Error::field(format!("{path}.sliders[{i}]"), message))?;
        }
        let written = |formula: &Formula| {
            let statement = Statement { forces: formula.forces.clone(), ..Statement::new(formula.lagrangian.clone()) };
            equations(&[formula.coordinates.clone(), formula.inputs.keys().cloned().collect()], &statement)
        };
        Ok(Self {
            offered,
            withheld,
            dials,
            live,
            equations: typed.map_or(Vec::new(), written),
            parameters: typed.iter().flat_map(|formula| formula.parameters.clone()).collect(),
            discoveries: found.map(|report| for_readers(report, is_space_known.then_some(&space))),
            file,
            space,
            sweep: results.as_ref().map(|own| own.sweep.clone()),
            efforts: all.iter().filter_map(|own| Effort::of(&own.experiment).ok()).collect(),
        })
    }
}

/// Without its advice, which is for the author, and without the drift of a path that readers may not be looking at.
fn for_readers(report: &Report, space: Option<&Space>) -> Discoveries {
    let mut report = report.clone();
    report.symmetries.iter_mut().flatten().for_each(|own| own.drift = None);
    report.assessment.iter_mut().for_each(|own| own.advice = None);
    // Where a network's system is withheld with its drive, only its forces name coordinates.
    let forced = report.assessment.iter().flat_map(|own| &own.network).flat_map(|own| own.forces.keys().cloned());
    Discoveries::in_coordinates(&report, space.map_or_else(|| forced.collect(), |own| own.names.clone()))
}

fn check_slider(slider: &Slider, dials: &[Dial]) -> std::result::Result<(), String> {
    let known: Vec<&str> = dials.iter().map(|dial| dial.path.as_str()).collect();
    match (dials.iter().find(|dial| dial.path == slider.path), slider.range) {
        (None, _) if known.is_empty() => Err("this result has no slider; sweep the parameter".into()),
        (None, _) => Err(format!("this result has no such slider; give one of {}", known.join(", "))),
        (Some(Dial { steps, value, label, .. }), Some([low, high]))
            if steps.is_empty() && !(low..=high).contains(value) =>
        {
            Err(format!("{label} is {}; give ends to either side of that", rounded(*value, 6)))
        }
        _ => Ok(()),
    }
}

fn of_paths(live: &[Live]) -> Vec<FigureKind> {
    let Some(first) = live.first() else { return Vec::new() };
    let is_learned = live.iter().any(|own| own.experiment.model.form != Form::Exact);
    let is_trained = is_learned && live.iter().any(|own| own.experiment.model.goal.is_none());
    let space = first.experiment.system.space();
    let all = [
        (FigureKind::Paths, true),
        (FigureKind::Space, space.dof() >= 3 && space.ring.is_none()),
        (FigureKind::Charges, true),
        (FigureKind::Distances, is_learned),
        (FigureKind::Loss, is_trained),
    ];
    all.into_iter().filter(|own| own.1).map(|own| own.0).collect()
}

fn side_by_side(reports: &[Report], path: &str) -> Result<Vec<Live>> {
    let space = |report: &Report| Ok(report.experiment.rollout_system()?.space());
    let spaces = reports.iter().map(space).collect::<Result<Vec<_>>>()?;
    if reports.iter().any(|own| own.experiment.data_file().is_some()) || spaces.iter().any(|own| *own != spaces[0]) {
        return Err(Error::field(path, "its runs have different coordinates; publish each as a result of its own"));
    }
    reports.iter().enumerate().map(|(run, own)| Live::of(&own.experiment, Some(run))).collect()
}

/// A poor fit's model is no result, and is not simulated.
fn fitted(part: &Part, report: &Report) -> Result<Vec<Live>> {
    let is_result = report.assessment.as_ref().is_some_and(|own| own.verdict != Verdict::Poor);
    let Some(system) = part.system.clone().filter(|_| is_result) else { return Ok(Vec::new()) };
    let experiment = Experiment::from_value(system).map_err(damaged)?;
    if experiment.model.form != Form::Exact || experiment.data_file().is_some() {
        return Err(damaged("a fit's system is not its model"));
    }
    Ok(vec![Live::of(&experiment, None)?])
}

/// The first point at each setting of the sliders and of the symmetry, with all other fields at their first values.
fn swept(part: &Part, results: &Results, path: &str) -> Result<(Vec<Live>, Vec<Dial>)> {
    if results.sweep.is_random() {
        return Ok(Default::default());
    }
    let values: Vec<Vec<Value>> = results.points.iter().map(|row| row.values.clone()).collect();
    let (sides, fields): (Vec<_>, Vec<_>) =
        Dimension::all(&results.sweep, &values).into_iter().partition(|own| own.path == "model.symmetry");
    let moved: Vec<&Dimension> =
        part.sliders.iter().filter_map(|own| fields.iter().find(|field| field.path == own.path)).collect();
    let (mut live, mut seen) = (Vec::new(), Vec::new());
    for (point, row) in results.points.iter().enumerate() {
        let is_held =
            fields.iter().all(|field| field.level[point] == 0 || moved.iter().any(|own| own.path == field.path));
        let side = sides.first().map_or(0, |own| own.level[point]);
        let steps: Vec<usize> = moved.iter().map(|field| field.level[point]).collect();
        if !is_held
            || side >= SIDE_BY_SIDE
            || row.report.experiment.data_file().is_some()
            || seen.contains(&(side, steps.clone()))
        {
            continue;
        }
        if live.len() == RUNS {
            let message =
                format!("these sliders need more than {RUNS} models; take one of them out, or sweep fewer values");
            return Err(Error::field(format!("{path}.sliders"), message));
        }
        seen.push((side, steps.clone()));
        let run = part.runs.iter().position(|run| run.point == Some(point));
        live.push(Live { point: Some(point), steps, ..Live::of(&row.report.experiment, run)? });
    }
    let dial = |field: &Dimension| Dial {
        path: field.path.clone(),
        label: field.name.clone(),
        steps: field.levels.iter().map(|level| level.label.clone()).collect(),
        value: 0.0,
        range: [0.0; 2],
    };
    Ok((live, fields.iter().map(dial).collect()))
}

/// A slider moves all runs that stand side by side, so they must begin at one value.
fn common_parameters(live: &[Live]) -> Vec<Dial> {
    let mut each = live.iter().map(|own| parameters(&own.experiment.system));
    let mut common = each.next().unwrap_or_default();
    each.for_each(|others| common.retain(|dial| others.contains(dial)));
    common
}

/// A system's real parameters, each with room for half its value to either side.
fn parameters(system: &SystemSpec) -> Vec<Dial> {
    let written = json!(system);
    let (prefix, fields) = match system {
        SystemSpec::Formula(_) => ("system.parameters", &written["parameters"]),
        SystemSpec::LearnedSystem(_) => return Vec::new(),
        _ => ("system", &written),
    };
    let dial = |(name, value): (&String, &Value)| {
        let (path, value) = (format!("{prefix}.{name}"), value.as_f64().filter(|_| value.is_f64())?);
        let reach = if value == 0.0 { 1.0 } else { 0.5 * value.abs() };
        let range = [value - reach, value + reach].map(|end| to_digits(end, 2));
        let label = if prefix == "system" { Field::at(&path).short } else { name.clone() };
        Some(Dial { path, label, steps: Vec::new(), value, range })
    };
    fields.as_object().into_iter().flatten().filter_map(dial).collect()
}
