//! The supplement's section on few and noisy data, from a sweep over systems, noises, samples, symmetry and seeds.

use serde::Serialize;
use serde_json::json;

use super::chart::failure_key;
use super::curves::{Series, look, scale_of};
use super::dimension::Dimension;
use super::explorer::Explorer;
use super::findings::{self, Case, factor_name};
use super::run::{Run, T_VALID, grouped, outcomes};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::experiment::study::Contest;
use crate::experiment::sweep::Results;
use crate::plot::{Axis, Dash, Figure, Ink, Kind, Mark, Panel, Shape};
use crate::view::chart::{Chart, Pick, through};
use crate::view::fields::Field;
use crate::view::words::{count, counted, number, numeral};

/// Every figure and every "yes" or "no" of the section.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Answer {
    /// A headline, and what backs it.
    pub worth: [String; 2],
    /// How the gain on equal data depends on the noise and on the system.
    pub gain: String,
    /// Where the symmetric network is not ahead: a headline, and what backs it.
    pub exceptions: [String; 2],
    /// Each system's name in an experiment, its name in words, and its chart.
    pub charts: Vec<(String, String, Chart)>,
    /// The sizes of the sets that head the table of factors.
    pub sizes: Vec<String>,
    /// Each case, with its factor and that factor's range for each size.
    pub factors: Vec<(String, Vec<[String; 2]>)>,
    /// The counts of runs, failures and seeds.
    pub counts: String,
}

/// A run with its experiment.
type Entry<'a> = (&'a Run, &'a Experiment);

/// One for each system and noise. Only the sizes at which both networks have a result are kept.
fn cases<'a>(entries: &[Entry<'a>]) -> Vec<(Case, Vec<Entry<'a>>)> {
    let first = |name: &str| entries.iter().position(|(_, other)| other.system.name() == name);
    let groups = grouped(entries.iter().copied(), |(_, own)| (first(own.system.name()), own.training.noise.to_bits()));
    let case = |own: Vec<Entry<'a>>| {
        let mut contest = Contest::default();
        for (size, alike) in grouped(own.iter(), |(_, experiment)| experiment.training.samples) {
            let [free, symmetric]: [Vec<f64>; 2] = [true, false].map(|free| {
                let side = alike.iter().filter(|(_, experiment)| experiment.model.symmetry.is_empty() == free);
                side.filter_map(|(run, _)| run.scores[T_VALID]).collect()
            });
            if let Some(size) = size.filter(|_| !free.is_empty() && !symmetric.is_empty()) {
                contest.sizes.push(size.into());
                contest.free.push(free);
                contest.symmetric.push(symmetric);
            }
        }
        let system = Field::at("system.name").name_of(&own[0].1.system.name().into());
        (Case { system, noise: own[0].1.training.noise, contest }, own)
    };
    groups.into_values().map(case).filter(|(case, _)| !case.contest.sizes.is_empty()).collect()
}

/// One panel for each level of noise.
fn chart(cases: &[(Case, Vec<Entry>)], samples: &Dimension) -> Chart {
    let all: Vec<&Run> = cases.iter().flat_map(|(_, entries)| entries).map(|entry| entry.0).collect();
    let (scale, system, Experiment { model, training, rollout, .. }) =
        (scale_of(&all, T_VALID), &cases[0].0.system, cases[0].1[0].1);
    let (mut panels, mut picks, mut data) = (Vec::new(), Vec::new(), Vec::new());
    let mut words = format!("{system}: median (range) by samples.");
    for (panel, (Case { noise, contest, .. }, entries)) in cases.iter().enumerate() {
        let (title, mut marks) = (format!("σ = {}", numeral(*noise)), Vec::new());
        words += &format!(" {title}.");
        for look in
            [look(Ink::Free, Shape::Square, "No symmetry"), look(Ink::Symmetric, Shape::Circle, "Symmetry built in")]
        {
            let side = entries.iter().filter(|(_, own)| own.model.symmetry.is_empty() == (look.ink == Ink::Free));
            let series =
                Series::new(&side.map(|entry| entry.0).collect::<Vec<_>>(), T_VALID, samples, &scale, &look, true);
            marks.extend(series.marks);
            picks.extend(series.picks.into_iter().map(|pick| Pick { panel, ..pick }));
            data.push((format!("{}, {title}", look.label), series.columns));
            words += &format!(" {}", series.words);
        }
        let ends = [contest.sizes[0] / 1.3, contest.sizes[contest.sizes.len() - 1] * 1.3].map(|x| [x, rollout.t_end]);
        let ceiling = Mark {
            ink: Ink::Muted,
            dash: Dash::Dotted,
            size: Some(1.0),
            label: "End of the run".into(),
            ..Mark::default()
        };
        marks.push(through(Kind::Line, ends, &ceiling));
        marks.extend(failure_key(&all));
        let x = Axis { label: "Samples".into(), log: true, ..Axis::default() };
        panels.push(Panel { title, x, y: scale.axis.clone(), pad: Some(0.05), marks, ..Panel::default() });
    }
    let [method, precision] =
        [json!(training.method), json!(rollout.precision)].map(|x| x.to_string().replace('"', ""));
    let (form, width, dt) = (model.form.name(), model.width, number(rollout.dt, 2));
    let footnote = format!("{system}. The {method} method, {form} form, width {width}; RK4 in {precision}, dt = {dt}.");
    let (aspect, tallest) = (Some(1.4), Some(280.0));
    Chart {
        figure: Figure { panels, aspect, tallest, shared: true, footnote, ..Figure::default() },
        words,
        data,
        picks,
        reach: 20.0,
    }
}

/// A case's row of the table.
fn factors(Case { system, noise, contest }: &Case, sizes: &[f64]) -> (String, Vec<[String; 2]>) {
    let cell = |size: &f64| {
        let Some(index) = contest.sizes.iter().position(|own| own == size) else {
            return ["–".into(), String::new()];
        };
        let (factor, [low, high]) = (factor_name(contest.factor(index)), contest.range(index).map(factor_name));
        let range = if low == high { low } else { format!("{low} to {high}") };
        [factor.clone(), if range == factor { String::new() } else { range }]
    };
    (format!("{system}, σ\u{a0}=\u{a0}{}", numeral(*noise)), sizes.iter().map(cell).collect())
}

impl Answer {
    /// From the sweep's results.
    pub fn new(results: &Results) -> Result<Self> {
        let rows = &results.points;
        let explorer =
            Explorer::new(&results.sweep, rows.iter().map(|row| row.values.clone()).collect(), results.total);
        let runs: Vec<Run> = rows.iter().enumerate().map(|(i, row)| Run::new(i, &json!(row.report))).collect();
        let entries: Vec<Entry> = runs.iter().zip(rows).map(|(run, row)| (run, &row.report.experiment)).collect();
        let entered = cases(&entries);
        let all: Vec<&Case> = entered.iter().map(|(case, _)| case).collect();
        let mut sizes: Vec<f64> = all.iter().flat_map(|case| case.contest.sizes.clone()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let (Some(samples), &[first, second, ..]) = (explorer.dimension("training.samples"), &sizes[..]) else {
            return Err(Error::File("the answer needs both networks on two sizes of set; run its whole sweep".into()));
        };
        // Against the largest set there is no larger one to try.
        sizes.pop();
        let charts = entered.chunk_by(|a, b| a.0.system == b.0.system).map(|own| {
            (own[0].1[0].1.system.name().into(), own[0].0.system.clone(), explorer.with_names(chart(own, samples)))
        });
        let seeds = counted(grouped(&entries, |(_, own)| own.training.seed).len(), "seed");
        let held = entries.iter().filter(|(run, own)| run.reported[T_VALID] >= Some(own.rollout.t_end * (1.0 - 1e-9)));
        let (ended, held) = (outcomes(&runs.iter().collect::<Vec<_>>(), results.total), counted(held.count(), "run"));
        Ok(Self {
            worth: findings::worth(&all, [first, second]),
            gain: findings::gain(&all),
            exceptions: findings::exceptions(&all),
            charts: charts.collect(),
            factors: all.iter().map(|case| factors(case, &sizes)).collect(),
            sizes: sizes.into_iter().map(count).collect(),
            counts: format!(
                "{ended} Medians are over {seeds}. {held} stayed on the orbit to the end, which understates their score."
            ),
        })
    }
}
