//! A fit's figures: the prediction with its band, the residuals, the potential, and friction against velocity.

use serde::Serialize;

use crate::experiment::Run;
use crate::fit::symmetries::{FoundSymmetry, SymmetryKind};
use crate::fit::{Course, Forecast, Measurements, Points, Profile, RUNS};
use crate::plot::{Axis, Figure, Ink, Kind, Mark, Panel, View, svg};
use crate::statistics::{range, rms};
use crate::view::chart::Chart;
use crate::view::file::charts::{Clock, against, axis, labelled, line};
use crate::view::words::number;

/// A band reaches so many standard deviations to each side.
const BAND: f64 = 2.0;
/// The most charges that are drawn.
const CHARGES: usize = 6;

/// Of one run. One without panels has nothing to show.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FitCharts"))]
pub struct Charts {
    /// The orbit of a body on the sky.
    pub sky: Chart,
    pub prediction: Chart,
    pub residuals: Chart,
    /// In their place, for samples in no order.
    pub accelerations: Chart,
    /// The charges of the symmetries that were found, along the measurements.
    pub found: Chart,
    pub potential: Chart,
    pub friction: Chart,
}

fn dots(points: &Points, label: &str, ink: Ink) -> Mark {
    let size = if points.t.len() > 500 { 1.6 } else { 2.4 };
    Mark { kind: Kind::Points, ink, size: Some(size), label: label.into(), ..Mark::default() }
}

fn add(chart: &mut Chart, panel: Panel, words: String, aspects: [f64; 2]) {
    chart.figure.panels.push(panel);
    let columns = chart.figure.panels.len().min(2);
    (chart.figure.columns, chart.figure.aspect) = (Some(columns), Some(aspects[columns - 1]));
    chart.words = format!("{} {words}", chart.words).trim_start().into();
}

impl Charts {
    /// Of a finished fit, for each of its first runs.
    pub fn of_runs(run: &Run) -> impl Iterator<Item = Self> {
        run.experiment().measurements.as_ref().zip(run.forecast()).into_iter().flat_map(|(data, forecast)| {
            let symmetries = run.report().symmetries.unwrap_or_default();
            (0..forecast.predictions.len().clamp(usize::from(data.is_unordered()), RUNS))
                .map(move |run| Self::of(data, forecast, &symmetries, run))
        })
    }

    fn of(data: &Measurements, forecast: &Forecast, symmetries: &[FoundSymmetry], run: usize) -> Self {
        let ends = data.recording.runs.get(run).map_or([0.0; 2], |own| range(&own.t).into());
        let clock = Clock::over(ends, data.recording.time_unit.as_deref());
        let name = if forecast.predictor().network().is_some() { "Network" } else { "Law" };
        let model = Mark { ink: Ink::Symmetric, size: Some(1.5), label: name.into(), ..Mark::default() };
        let (mut prediction, mut residuals) = (Chart::default(), Chart::default());
        let courses = if data.is_unordered() { Vec::new() } else { forecast.courses(run) };
        for (Course { measured, predicted, deviations, residuals: [before, after] }, own) in
            courses.iter().zip(&data.recording.coordinates)
        {
            let label = labelled(&own.name, own.unit.as_deref());
            let band = |centres: &[f64]| {
                let [low, high] = [-BAND, BAND].map(|side| {
                    centres
                        .iter()
                        .zip(deviations.iter().flatten())
                        .map(|(y, own)| y + side * own)
                        .collect::<Vec<_>>()
                        .into()
                });
                let (x, label) = (clock.drawn(&predicted.t).into(), format!("Expected: ±{BAND} deviations"));
                deviations.is_some().then_some(Mark {
                    kind: Kind::Band,
                    x,
                    low,
                    high,
                    label,
                    loose: true,
                    ..model.clone()
                })
            };
            if !measured.t.is_empty() {
                let drawn = [
                    clock.mark(measured, &dots(measured, "Held out", Ink::Truth)),
                    clock.mark(predicted, &Mark { loose: true, ..model.clone() }),
                ];
                let marks = band(&predicted.y).into_iter().chain(drawn).collect();
                let words =
                    format!("{}: the prediction is off by {} RMS.", own.name, number(rms(after.y.iter().copied()), 2));
                add(
                    &mut prediction,
                    Panel { x: clock.axis(), y: axis(&label), pad: Some(0.08), marks, ..Panel::default() },
                    words,
                    [3.4, 2.0],
                );
                prediction
                    .data
                    .extend([clock.series("Held out", &label, measured), clock.series(name, &label, predicted)]);
                let spread = deviations.iter().map(|all| {
                    clock.series("Standard deviation", &label, &Points { t: predicted.t.clone(), y: all.clone() })
                });
                prediction.data.extend(spread);
            }
            let label = labelled(&format!("Residual of {}", own.name), own.unit.as_deref());
            let parts = [("Training", before, Ink::Muted), ("Held out", after, Ink::Truth)]
                .into_iter()
                .filter(|part| !part.1.t.is_empty());
            let points = parts.clone().map(|(part, points, ink)| clock.mark(points, &dots(points, part, ink)));
            let marks: Vec<Mark> =
                band(&vec![0.0; predicted.t.len()]).filter(|_| !after.t.is_empty()).into_iter().chain(points).collect();
            let sizes: Vec<String> = parts
                .clone()
                .map(|(part, points, _)| format!("{} RMS ({part})", number(rms(points.y.iter().copied()), 2)))
                .collect();
            residuals.data.extend(parts.map(|(part, points, _)| clock.series(part, &label, points)));
            if !marks.is_empty() {
                let words = format!("{}: {}.", own.name, sizes.join(", "));
                add(
                    &mut residuals,
                    Panel { x: clock.axis(), y: axis(&label), marks, ..Panel::default() },
                    words,
                    [3.4, 2.0],
                );
            }
        }
        let profiles = |all: Vec<Profile>, is_friction: bool| {
            let mut chart = Chart::default();
            for Profile { coordinate, curve, measured } in &all {
                let own = &data.motion.coordinates[coordinate.unwrap_or(0)];
                let (across, up) = match (is_friction, coordinate) {
                    (true, _) => {
                        let unit = own
                            .unit
                            .as_ref()
                            .zip(data.recording.rate_unit())
                            .map(|(unit, rate)| format!("{unit}/{rate}"));
                        (labelled(&format!("{}′", own.name), unit.as_deref()), format!("Friction on {}", own.name))
                    }
                    (_, Some(_)) => (labelled(&own.name, own.unit.as_deref()), "Potential".into()),
                    (_, None) => (labelled("r", own.unit.as_deref()), "Potential per unit mass".into()),
                };
                let faint = Mark { opacity: Some(0.4), ..dots(measured, "From smoothed accelerations", Ink::Truth) };
                let marks = (!measured.t.is_empty())
                    .then(|| line(&measured.t, &measured.y, &faint))
                    .into_iter()
                    .chain([line(&curve.t, &curve.y, &Mark { size: Some(2.2), ..model.clone() })]);
                let ([low, high], [least, most]) =
                    [&curve.t, &curve.y].map(|all| <[f64; 2]>::from(range(all)).map(|x| number(x, 3))).into();
                let words = format!("{up} is from {least} to {most}, for {across} from {low} to {high}.");
                chart.data.push(against(name, [&across, &up], [&curve.t, &curve.y]));
                chart.data.extend(
                    (!measured.t.is_empty()).then(|| against("Measured", [&across, &up], [&measured.t, &measured.y])),
                );
                add(
                    &mut chart,
                    Panel { x: axis(&across), y: axis(&up), marks: marks.collect(), ..Panel::default() },
                    words,
                    [3.4, 1.9],
                );
            }
            chart
        };
        Self {
            sky: super::sky::chart(data, forecast, run, &clock),
            prediction,
            residuals,
            accelerations: if data.is_unordered() { accelerations(data, forecast, &model) } else { Chart::default() },
            found: if data.is_unordered() { Chart::default() } else { charges(forecast, symmetries, run, &clock) },
            potential: profiles(forecast.potentials(run), false),
            friction: profiles(forecast.frictions(run), true),
        }
    }
}

/// Each axis spans the size of the charge's terms. One that followed the points would show nothing but their noise.
fn charges(forecast: &Forecast, all: &[FoundSymmetry], run: usize, clock: &Clock) -> Chart {
    let mut chart = Chart::default();
    for (index, own) in all.iter().enumerate().take(CHARGES) {
        let Some((parts, size)) = own.evaluated.as_ref().map(|charge| forecast.charge(charge, run)) else { continue };
        let values: Vec<f64> = parts.iter().flat_map(|part| part.y.clone()).collect();
        let (mean, (low, high)) = (values.iter().sum::<f64>() / values.len() as f64, range(&values));
        if !(mean + size).is_finite() || size == 0.0 {
            continue;
        }
        let name = if own.kind == SymmetryKind::Rotation { "Angular momentum" } else { "Momentum" };
        let label = if all.len() > 1 { format!("{}. {name}", index + 1) } else { name.into() };
        let parts = [("Training", Ink::Muted), ("Held out", Ink::Truth)]
            .into_iter()
            .zip(&parts)
            .filter(|own| !own.1.t.is_empty());
        let marks = parts.clone().map(|((part, ink), points)| clock.mark(points, &dots(points, part, ink))).collect();
        chart.data.extend(parts.map(|((part, _), points)| clock.series(part, &label, points)));
        let words = format!("{label}: {} on average, from {} to {}.", number(mean, 3), number(low, 3), number(high, 3));
        let y = Axis { min: Some(low.min(mean - 0.5 * size)), max: Some(high.max(mean + 0.5 * size)), ..axis(&label) };
        add(&mut chart, Panel { x: clock.axis(), y, marks, ..Panel::default() }, words, [3.4, 2.0]);
    }
    chart
}

/// The model's acceleration against that of each held-out sample.
fn accelerations(data: &Measurements, forecast: &Forecast, model: &Mark) -> Chart {
    let mut chart = Chart::default();
    for (points, own) in
        forecast.accelerations().iter().zip(&data.motion.coordinates).filter(|pair| !pair.0.t.is_empty())
    {
        let (Points { t: given, y: learned }, name) = (points, &own.name);
        let (across, up, ends) =
            (format!("Given acceleration of {name}"), "The model's", <[f64; 2]>::from(range(given)));
        let equal = Mark { label: "Equal".into(), size: Some(1.0), ..model.clone() };
        let marks = vec![line(given, learned, &dots(points, "Held out", Ink::Truth)), line(&ends, &ends, &equal)];
        let words = format!("{name}: off by {} RMS.", number(rms(given.iter().zip(learned).map(|(a, b)| a - b)), 2));
        chart.data.push(against(name, [&across, up], [given, learned]));
        add(&mut chart, Panel { x: axis(&across), y: axis(up), marks, ..Panel::default() }, words, [2.6, 1.6]);
    }
    chart
}

/// All figures of a finished run's first run on one sheet.
pub fn sheet(run: &Run) -> Figure {
    let panels = Charts::of_runs(run)
        .take(1)
        .flat_map(|all| {
            [
                ("The orbit on the sky", all.sky),
                ("The prediction", all.prediction),
                ("The residuals", all.residuals),
                ("The accelerations", all.accelerations),
                ("The charges", all.found),
                ("The potential", all.potential),
                ("Friction", all.friction),
            ]
        })
        .flat_map(|(title, chart)| {
            let titled =
                move |panel: Panel| if panel.title.is_empty() { Panel { title: title.into(), ..panel } } else { panel };
            chart.figure.panels.into_iter().map(titled)
        });
    let footnote = run
        .report()
        .assessment
        .map(|own| format!("Verdict: {}. {}", own.verdict.name(), own.verdict_reason))
        .unwrap_or_default();
    Figure { panels: panels.collect(), aspect: Some(1.8), footnote, ..Figure::default() }
}

/// That sheet as a file, 1,000 pixels wide.
pub fn sheet_svg(run: &Run) -> String {
    svg(&sheet(run), &View { width: 1000.0, ..View::default() })
}
