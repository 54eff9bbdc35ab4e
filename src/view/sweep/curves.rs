//! A figure against one field: the median over seeds, the range, and every run.

use super::chart::{alone, failure_key, spread_columns};
use super::dimension::Dimension;
use super::run::{FIGURES, Run, grouped, score_name, spread};
use super::scale::Scale;
use crate::experiment::study::Figure;
use crate::plot::{Ink, Kind, Mark, Panel, Shape};
use crate::view::chart::{Chart, Column, Pick, through};

/// Past these numbers single runs are not drawn, series are not all named, and medians get no bars of their own.
const MOST_DOTS: usize = 1500;
const MOST_LABELS: usize = 8;
const MOST_BARS: usize = 24;
const SHAPES: [Shape; 6] = [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::Ring, Shape::Star];

/// The colour, the shape and the label of a series.
pub fn look(ink: Ink, shape: Shape, label: &str) -> Mark {
    Mark { ink, shape: Some(shape), label: label.into(), ..Mark::default() }
}

/// Of the series at one `level` of a field, among those that are `present`.
fn look_of(by: &Dimension, level: usize, present: &[usize]) -> Mark {
    let (own, count) = (&by.levels[level], by.levels.len());
    let size = |level: usize| by.levels[level].value.as_array().map_or(0, Vec::len);
    let is_largest = present.iter().all(|&other| size(other) <= size(level));
    match own.value.as_array().filter(|_| by.path == "model.symmetry").map(Vec::as_slice) {
        Some([]) => return look(Ink::Free, Shape::Square, &own.label),
        Some(_) if is_largest && present.iter().filter(|&&other| size(other) == size(level)).count() == 1 => {
            return look(Ink::Symmetric, Shape::Circle, &own.label);
        }
        Some([only]) if only == "rotation" => return look(Ink::Rotation, Shape::Diamond, &own.label),
        Some([only]) if only == "translation" => return look(Ink::Translation, Shape::Triangle, &own.label),
        _ => {}
    }
    let label = if by.numeric { format!("{} {}", by.name, own.label) } else { own.label.clone() };
    let label = if level.is_multiple_of(count.div_ceil(MOST_LABELS)) { &label } else { "" };
    let shade = (by.numeric && count > 3).then(|| level as f64 / (count - 1) as f64);
    Mark { shade, hue: shade.is_none().then_some(level), ..look(Ink::Text, SHAPES[level % SHAPES.len()], label) }
}

/// One series of a panel.
pub struct Series {
    pub marks: Vec<Mark>,
    pub picks: Vec<Pick>,
    pub columns: Vec<Column>,
    pub words: String,
}

impl Series {
    /// With `dots`, every run is drawn.
    pub fn new(runs: &[&Run], figure: usize, x: &Dimension, scale: &Scale, look: &Mark, dots: bool) -> Self {
        let levels = grouped(runs.iter().copied(), |run| x.level[run.point]);
        let medians: Vec<(usize, Figure, &Run)> = levels
            .iter()
            .filter_map(|(&level, alike)| spread(alike, figure).map(|(spread, typical)| (level, spread, typical)))
            .collect();
        let (few, plain) = (medians.len() <= MOST_BARS, Mark { label: String::new(), ..look.clone() });
        let of_median = |&(level, spread, _): &(usize, Figure, &Run)| [x.levels[level].at, scale.place(spread.median)];
        let of_run = |run: &&Run| [x.at[run.point], scale.place(run.scores[figure].unwrap_or(f64::NAN))];
        let ends =
            |end: fn(&Figure) -> f64| medians.iter().map(|one| scale.place(end(&one.1))).collect::<Vec<_>>().into();
        let (failed, completed): (Vec<&Run>, Vec<&Run>) = runs.iter().partition(|run| run.has_failed());
        let (failed, completed) = (&failed[..failed.len().min(MOST_DOTS)], if dots { &completed[..] } else { &[] });

        let (kind, opacity) = if few { (Kind::Bars, 0.7) } else { (Kind::Band, 0.12) };
        let (low, high) = (ends(|one| one.min), ends(|one| one.max));
        let range = Mark { low, high, size: Some(1.0), opacity: Some(opacity), ..plain.clone() };
        let faint = Mark { size: Some(1.8), opacity: Some(0.5), ..plain.clone() };
        let mut marks = vec![through(kind, medians.iter().map(of_median), &range)];
        marks.push(through(Kind::Points, completed.iter().map(of_run), &faint));
        // Where every run failed there are only crosses. A line to them would pass numbers that no run gave.
        let stands = |spread: &Figure| spread.failed < spread.seeds;
        if x.numeric {
            let is_joined = |spread: &Figure| spread.median.is_finite() && stands(spread);
            let places = medians.iter().map(|one| if is_joined(&one.1) { of_median(one) } else { [f64::NAN; 2] });
            let line = Mark { shape: None, size: Some(2.0), ..(if few { &plain } else { look }).clone() };
            marks.push(through(Kind::Line, places, &line));
        }
        if few || !x.numeric {
            let places = medians.iter().filter(|one| stands(&one.1)).map(of_median);
            marks.push(through(Kind::Points, places, &Mark { size: Some(4.0), ..look.clone() }));
        }
        let cross = Mark { shape: Some(Shape::Cross), size: Some(5.5), ..plain };
        marks.push(through(Kind::Points, failed.iter().map(of_run), &cross));

        let typical = medians.iter().map(|one| Pick::new(one.2, vec![of_median(one)]));
        let picks =
            typical.chain(completed.iter().chain(failed).map(|run| Pick::new(run, vec![of_run(run)]))).collect();
        let spreads: Vec<Figure> = medians.iter().map(|one| one.1).collect();
        let columns = [x.column(medians.iter().map(|one| one.0))].into_iter().chain(spread_columns(figure, &spreads));
        let told: Vec<String> = medians.iter().take(12).map(|one| in_words(&x.levels[one.0].label, &one.1)).collect();
        let label = if look.label.is_empty() { String::new() } else { format!("{}. ", look.label) };
        Self { marks, picks, columns: columns.collect(), words: format!("{label}{}.", told.join("; ")) }
    }
}

fn in_words(label: &str, &Figure { median, min, max, seeds, failed }: &Figure) -> String {
    let [median, min, max] = [median, min, max].map(|score| score_name(score, 2));
    let failed = if failed > 0 { format!(", {failed} of {seeds} failed") } else { String::new() };
    format!("{label}: {median} ({min} to {max}{failed})")
}

/// The scale of a figure over these runs. A failed run that lacks it ranks last.
pub fn scale_of(runs: &[&Run], figure: usize) -> Scale {
    let scores = runs.iter().filter_map(|run| run.scores[figure].or(run.has_failed().then_some(f64::INFINITY)));
    Scale::new(figure, &scores.collect::<Vec<_>>())
}

/// `by` gives one series for each of its levels.
pub fn curves(runs: &[&Run], figure: usize, x: &Dimension, by: Option<&Dimension>) -> Chart {
    let scale = scale_of(runs, figure);
    let groups = grouped(runs.iter().copied(), |run| by.map_or(0, |by| by.level[run.point]));
    let present: Vec<usize> = groups.keys().copied().collect();
    let whole_range = [0, x.levels.len() - 1].map(|level| [x.levels[level].at, f64::NAN]);
    let mut marks = vec![through(Kind::Points, whole_range, &Mark::default())];
    let (mut picks, mut data, mut words) = (Vec::new(), Vec::new(), Vec::new());
    for (&level, alike) in &groups {
        let look = by.map_or_else(|| look(Ink::Text, Shape::Circle, ""), |by| look_of(by, level, &present));
        let series = Series::new(alike, figure, x, &scale, &look, runs.len() <= MOST_DOTS);
        marks.extend(series.marks);
        picks.extend(series.picks);
        data.push((
            by.map_or("All runs".into(), |by| format!("{}: {}", by.name, by.levels[level].label)),
            series.columns,
        ));
        words.push(series.words);
    }
    marks.extend(failure_key(runs));
    words.truncate(MOST_LABELS);
    let shelf =
        if scale.axis.top.is_some() { " A failed run has no such figure, and is drawn above the scale." } else { "" };
    let panel = Panel { x: x.axis.clone(), y: scale.axis, pad: Some(0.06), marks, ..Panel::default() };
    Chart {
        figure: alone(panel, 1.5, format!("Medians, with bars from the least to the greatest run.{shelf}")),
        words: format!("{} by {}: median (range). {}", FIGURES[figure].1, x.name, words.join(" ")),
        data,
        picks,
        reach: 24.0,
    }
}
