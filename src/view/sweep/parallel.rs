//! Parallel coordinates: each run is a line through its fields' values to its figure.

use serde_json::{Value, json};

use super::chart::{alone, failure_key};
use super::dimension::Dimension;
use super::run::{FIGURES, Run};
use super::scale::Scale;
use crate::plot::{Axis, Ink, Kind, Mark, Panel, Shape, Tick};
use crate::view::chart::{Chart, Column, Pick, through};
use crate::view::words::{counted, number};

const MOST_LINES: f64 = 500.0;
/// About the pixels of a letter, with room to spare.
const LETTER: f64 = 7.5;

/// The place of a value between the least and the greatest of some, from 0 to 1.
fn share_among(values: impl Iterator<Item = f64>, log: bool) -> impl Fn(f64) -> f64 {
    let scaled = move |value: f64| if log { value.ln() } else { value };
    let (low, high) = values.map(scaled).fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    move |value| if high > low { (scaled(value) - low) / (high - low) } else { 0.5 }
}

/// For a figure that is `width` pixels wide.
pub fn parallel(runs: &[&Run], figure: usize, fields: &[Dimension], width: f64) -> Chart {
    let (scored, scores): (Vec<&Run>, Vec<f64>) =
        runs.iter().filter_map(|&run| Some((run, run.scores[figure]?))).unzip();
    let (scale, last) = (Scale::new(figure, &scores), fields.len() as f64);
    let height = share_among(scores.iter().map(|&score| scale.place(score)), scale.axis.log);
    let share_on = |field: &'_ Dimension| {
        let places: Vec<f64> = field.levels.iter().map(|level| level.at).chain(field.at.iter().copied()).collect();
        share_among(places.into_iter(), field.axis.log)
    };
    let shares: Vec<_> = fields.iter().map(share_on).collect();
    let line = |(run, &score): (&&Run, &f64)| {
        let heights = fields.iter().zip(&shares).map(|(field, share)| share(field.at[run.point]));
        Pick::new(run, heights.chain([height(scale.place(score))]).enumerate().map(|(i, y)| [i as f64, y]).collect())
    };
    // Steps of the golden ratio thin the runs evenly, and never in step with a grid.
    let kept = |&i: &usize| (i as f64 * 0.618_033_988_749_895).fract() < MOST_LINES / scored.len() as f64;
    let drawn: Vec<usize> = (0..scored.len()).filter(kept).collect();
    let picks: Vec<Pick> = drawn.iter().map(|&i| line((&scored[i], &scores[i]))).collect();
    let end = |pick: &Pick| pick.places[fields.len()];

    let opacity = Some((8.0 / (picks.len() as f64).sqrt()).clamp(0.25, 0.9));
    let stroke = |pick: &Pick| Mark { shade: Some(end(pick)[1]), opacity, size: Some(1.2), ..Mark::default() };
    let mut marks: Vec<Mark> =
        picks.iter().map(|pick| through(Kind::Line, pick.places.clone(), &stroke(pick))).collect();
    let rule = Mark { ink: Ink::Muted, size: Some(1.0), ..Mark::default() };
    marks.extend((0..=fields.len()).map(|i| through(Kind::Line, [[i as f64, 0.0], [i as f64, 1.0]], &rule)));
    let failed = drawn.iter().zip(&picks).filter(|(i, _)| scored[**i].has_failed()).map(|(_, pick)| end(pick));
    marks.push(through(Kind::Points, failed, &Mark { shape: Some(Shape::Cross), ..Mark::default() }));

    // A name must end before the next axis.
    let letters = if width > 0.0 { ((width / (last + 1.0) / LETTER) as usize).max(4) } else { usize::MAX };
    let mut labels: Vec<([f64; 2], String)> = Vec::new();
    for (i, (field, share)) in fields.iter().zip(&shares).enumerate() {
        for level in field.levels.iter().step_by(field.levels.len().div_ceil(8)) {
            let long = !field.numeric && level.label.chars().count() > letters;
            let text = if long { format!("{:.1$}…", level.label, letters - 1) } else { level.label.clone() };
            labels.push(([i as f64, share(level.at)], text));
        }
    }
    let middle = |low: f64, high: f64| if scale.axis.log { (low * high).sqrt() } else { low.midpoint(high) };
    let numbers = scale.ends.into_iter().flat_map(|[low, high]| [low, middle(low, high), high]);
    labels.extend(numbers.map(|score| ([last, height(score)], number(score, 2))));
    let shelves = scale.axis.top.iter().chain(&scale.axis.bottom);
    labels.extend(shelves.map(|shelf| ([last, height(shelf.at)], shelf.label.clone())));
    let (places, text): (Vec<_>, Vec<_>) = labels.into_iter().unzip();
    marks.push(through(Kind::Text, places, &Mark { text, ..Mark::default() }));
    marks.extend(failure_key(&scored));

    let names: Vec<&str> = fields.iter().map(|field| field.name.as_str()).chain([FIGURES[figure].1]).collect();
    let axis = |ticks, min, max| Axis { ticks: Some(ticks), min: Some(min), max: Some(max), ..Axis::default() };
    let ticks = names.iter().enumerate().map(|(i, &name)| Tick { at: i as f64, label: name.into() }).collect();
    let (x, y) = (axis(ticks, -0.04 * (last + 1.0), 1.12 * (last + 1.0) - 1.0), axis(Vec::new(), -0.05, 1.05));
    let all = counted(scored.len(), "run");
    let thinned = (picks.len() < scored.len()).then(|| format!(" {} of {all} are drawn, evenly picked.", picks.len()));
    let footnote = format!("One line for each run, coloured by its last axis.{}", thinned.unwrap_or_default());
    let range = scale.ends.map(|[low, high]| format!(", which goes from {} to {}", number(low, 2), number(high, 2)));
    Chart {
        figure: alone(Panel { x, y, marks, ..Panel::default() }, 1.3, footnote),
        words: format!("{all} over {}{}. The table lists each.", names.join(", "), range.unwrap_or_default()),
        data: vec![("Runs".into(), columns(&scored, figure, fields))],
        picks,
        reach: 24.0,
    }
}

fn columns(runs: &[&Run], figure: usize, fields: &[Dimension]) -> Vec<Column> {
    let column = |name: &str, cell: &dyn Fn(&Run) -> Value| (name.into(), runs.iter().map(|run| cell(run)).collect());
    let of_field = |field: &Dimension| match field.numeric {
        true => column(&field.name, &|run| field.at[run.point].into()),
        false => field.column(runs.iter().map(|run| field.level[run.point])),
    };
    let results =
        [column(FIGURES[figure].1, &|run| run.scores[figure].into()), column("outcome", &|run| json!(run.outcome))];
    fields.iter().map(of_field).chain(results).collect()
}
