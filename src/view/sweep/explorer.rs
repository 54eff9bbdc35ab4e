//! A sweep's results as they arrive, and what a visitor's choices make of them.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::curves::curves;
use super::dimension::Dimension;
use super::heat::heat_map;
use super::parallel::parallel;
use super::run::{FIGURES, HOLDOUT_ERROR, Run, T_VALID, outcomes, warnings};
use super::table::{Paging, Table};
use crate::experiment::sweep::Sweep;
use crate::view::chart::Chart;
use crate::view::fields::Field;

const KINDS: [(&str, &str); 3] = [("curves", "Curves"), ("heat", "Heat map"), ("parallel", "Parallel")];
/// So many of the first figures are always in the table.
const IN_TABLE: usize = 3;
/// A field with more levels than this is not offered as series unless asked for.
const FEW: usize = 12;
/// And one with more than this starts pooled, and offers only so many.
const MANY: usize = 200;

/// How the results are looked at.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "SweepLook"))]
pub struct Look {
    /// The visitor's choices: `kind`, `figure`, `x`, `by`, and a level for any other field, with −1 for all of them.
    #[cfg_attr(feature = "types", ts(type = "Record<string, unknown>"))]
    pub choices: Map<String, Value>,
    /// Of the table.
    pub paging: Paging,
    /// Of the figure, in pixels.
    pub width: f64,
}

/// One of the visitor's choices, as this sweep allows it.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "SweepControl"))]
pub struct Control {
    /// Its key in the choices.
    pub name: String,
    /// Its label.
    pub label: String,
    /// Each value with its name.
    pub options: Vec<(Value, String)>,
    /// The one in effect.
    pub value: Value,
}

/// All that is shown of a sweep.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "ShownSweep"))]
pub struct Shown {
    /// How many runs have finished, and how.
    pub outcomes: String,
    /// What they warn of.
    pub warnings: Vec<String>,
    /// Those of the chart.
    pub controls: Vec<Control>,
    /// None where nothing varies or nothing has finished.
    pub chart: Option<Chart>,
    /// The runs.
    pub table: Table,
}

/// A sweep with those of its points that have finished.
pub struct Explorer {
    fields: Vec<Field>,
    dimensions: Vec<Dimension>,
    points: Vec<Vec<Value>>,
    runs: Vec<Option<Run>>,
    total: usize,
}

/// The first of the `options` that is `wanted`, or else the `usual` one; and its control.
fn choose(look: &Look, name: &str, label: &str, options: Vec<(Value, String)>, usual: usize) -> (usize, Control) {
    let chosen = options.iter().position(|(value, _)| look.choices.get(name) == Some(value)).unwrap_or(usual);
    (chosen, Control { name: name.into(), label: label.into(), value: options[chosen].0.clone(), options })
}

fn named<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<(Value, String)> {
    pairs.into_iter().map(|(value, name)| (value.into(), name.into())).collect()
}

impl Explorer {
    /// `points` has the values of each known point, finished or not, of `total` in all.
    pub fn new(sweep: &Sweep, mut points: Vec<Vec<Value>>, total: usize) -> Self {
        let fields: Vec<Field> = sweep.paths().into_iter().map(Field::at).collect();
        points.iter_mut().for_each(|values| values.resize(fields.len(), Value::Null));
        let runs = points.iter().map(|_| None).collect();
        Self { fields, dimensions: Dimension::all(sweep, &points), points, runs, total }
    }

    /// Takes the report of the point with this index.
    pub fn add(&mut self, point: usize, report: &Value) {
        if let Some(run) = self.runs.get_mut(point) {
            *run = Some(Run::new(point, report));
        }
    }

    /// What the page shows.
    pub fn show(&self, look: &Look) -> Shown {
        let runs: Vec<&Run> = self.runs.iter().flatten().collect();
        let applies = |&i: &usize| i == T_VALID || runs.iter().any(|run| run.reported[i].is_some());
        let mut figures: Vec<usize> = (0..FIGURES.len()).filter(applies).collect();
        let usual = figures.iter().position(|&i| i == HOLDOUT_ERROR).unwrap_or(0);
        let (chosen, control) = choose(look, "figure", "Figure", named(figures.iter().map(|&i| FIGURES[i])), usual);
        let (figure, mut controls) = (figures[chosen], vec![control]);
        let chart =
            (!runs.is_empty() && !self.dimensions.is_empty()).then(|| self.chart(&runs, figure, look, &mut controls));
        figures.retain(|&i| i == figure || i < IN_TABLE);
        let table = Table::new(&runs, &self.fields, &self.points, &figures, &look.paging);
        Shown { outcomes: outcomes(&runs, self.total), warnings: warnings(&runs), controls, chart, table }
    }

    fn chart(&self, runs: &[&Run], figure: usize, look: &Look, controls: &mut Vec<Control>) -> Chart {
        let all = &self.dimensions;
        let paths = |some: &[&Dimension]| named(some.iter().map(|one| (one.path.as_str(), one.name.as_str())));
        let mut others: Vec<&Dimension> = all.iter().collect();
        let (x, across) =
            choose(look, "x", "Across", paths(&others), all.iter().position(|one| one.numeric).unwrap_or(0));
        let x = others.remove(x);
        if others.is_empty() {
            return self.with_names(curves(runs, figure, x, None));
        }
        let is_few = |one: &&Dimension| one.levels.len() <= FEW && !one.binned;
        let binned = all.iter().filter(|one| one.binned).count();
        let usual = if binned > 1 { 2 } else { usize::from(!others.iter().any(is_few)) };
        let (kind, control) = choose(look, "kind", "Show", named(KINDS), usual);
        controls.insert(0, control);
        let (label, usual) = match KINDS[kind].0 {
            "parallel" => return self.with_names(parallel(runs, figure, all, look.width)),
            "heat" => ("Up", others.iter().position(|one| one.numeric)),
            _ => {
                let symmetry = others.iter().position(|one| is_few(one) && one.path == "model.symmetry");
                ("One curve for each", symmetry.or_else(|| others.iter().position(is_few)))
            }
        };
        let (by, control) = choose(look, "by", label, paths(&others), usual.unwrap_or(0));
        let by = others.remove(by);
        controls.extend([across, control]);

        let (mut slice, mut held) = (runs.to_vec(), String::new());
        for field in others {
            let levels = field.levels.iter().take(MANY).enumerate().map(|(i, level)| (i.into(), level.label.clone()));
            let options: Vec<(Value, String)> = levels.chain([((-1).into(), "All, pooled".into())]).collect();
            let pooled = options.len() - 1;
            let usual = if binned > 0 || field.levels.len() > MANY { pooled } else { 0 };
            let (level, control) = choose(look, &field.path, &field.name, options, usual);
            slice.retain(|run| level == pooled || field.level[run.point] == level);
            let value = if level == pooled { "all values pooled" } else { &field.levels[level].label };
            held += &format!("{}: {value}. ", field.name);
            controls.push(control);
        }
        let mut chart = match KINDS[kind].0 {
            "heat" => heat_map(&slice, figure, [x, by]),
            _ => curves(&slice, figure, x, Some(by)),
        };
        chart.figure.footnote.insert_str(0, &held);
        self.with_names(chart)
    }

    /// Names each run that can be picked by its settings.
    pub(super) fn with_names(&self, mut chart: Chart) -> Chart {
        for pick in &mut chart.picks {
            let settings = self.fields.iter().zip(&self.points[pick.point]);
            let names: Vec<String> =
                settings.map(|(field, x)| format!("{}: {}", field.short, field.name_of(x))).collect();
            pick.name = names.join(" · ");
        }
        chart
    }

    pub(super) fn dimension(&self, path: &str) -> Option<&Dimension> {
        self.dimensions.iter().find(|one| one.path == path)
    }
}
