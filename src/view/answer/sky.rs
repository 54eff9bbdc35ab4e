//! An orbit on the sky, and its radial velocity against the time.

use crate::fit::{Beside, Forecast, Measurements};
use crate::plot::{Figure, Ink, Kind, Mark, Panel, Shape};
use crate::view::chart::Chart;
use crate::view::file::charts::{Clock, against, axis, labelled, line};

/// The place on the sky that a law's coordinates count from, if it has one.
fn centre(forecast: &Forecast) -> Option<[f64; 2]> {
    let law = forecast.predictor().law()?;
    let lagrangian = law.expressions().swap_remove(0).1;
    let of = |axis: usize| {
        let constant = lagrangian.origins().find(|own| own.1 == axis)?.0;
        law.formula().parameters.get(&lagrangian.constants()[constant]).copied()
    };
    Some([of(0)?, of(1)?])
}

/// Empty unless the run was seen on the sky.
pub fn chart(data: &Measurements, forecast: &Forecast, run: usize, clock: &Clock) -> Chart {
    let all = forecast.on_sky(run).unwrap_or_default();
    let [x, y, radial @ ..] = &all[..] else { return Chart::default() };
    let fitted = Mark { ink: Ink::Symmetric, size: Some(1.5), label: "Fitted orbit".into(), ..Mark::default() };
    let measured =
        Mark { kind: Kind::Points, ink: Ink::Truth, size: Some(2.4), label: "Measured".into(), ..Mark::default() };
    let [across, up] =
        [0, 1].map(|i| labelled(&data.recording.coordinates[i].name, data.recording.coordinates[i].unit.as_deref()));
    let places = &data.recording.runs[run].q;
    let [seen_x, seen_y] = [0, 1]
        .map(|i| crate::statistics::probes(0..places[i].len(), 1000).map(|row| places[i][row]).collect::<Vec<_>>());
    let mut marks = vec![line(&x.fitted.y, &y.fitted.y, &fitted), line(&seen_x, &seen_y, &measured)];
    let cross = Mark {
        kind: Kind::Points,
        shape: Some(Shape::Cross),
        size: Some(4.0),
        label: "Centre".into(),
        ..Mark::default()
    };
    marks.extend(centre(forecast).map(|[x, y]| line(&[x], &[y / data.recording.scale(1)], &cross)));
    let mut panels = vec![Panel {
        title: "On the sky".into(),
        x: axis(&across),
        y: axis(&up),
        equal: true,
        pad: Some(0.08),
        marks,
        ..Panel::default()
    }];
    let mut series = vec![
        against("Measured", [&across, &up], [&seen_x, &seen_y]),
        against("Fitted orbit", [&across, &up], [&x.fitted.y, &y.fitted.y]),
    ];
    let mut words = format!("The fitted orbit through {} places on the sky.", places[0].len());
    for (own @ Beside { measured: points, deviations, .. }, channel) in radial.iter().zip(data.original.radial()) {
        let channel = &data.original.channels()[channel];
        let label = labelled(&channel.name, channel.unit.as_deref());
        let [low, high] = [-1.0, 1.0]
            .map(|side| points.y.iter().zip(deviations).map(|(y, own)| y + side * own).collect::<Vec<_>>().into());
        let bars = (!deviations.is_empty()).then(|| Mark {
            kind: Kind::Bars,
            low,
            high,
            label: String::new(),
            size: Some(1.0),
            ..clock.mark(points, &measured)
        });
        let marks = [clock.mark(&own.fitted, &fitted), clock.mark(points, &measured)].into_iter().chain(bars).collect();
        panels.push(Panel {
            title: "Along the line of sight".into(),
            x: clock.axis(),
            y: axis(&label),
            marks,
            ..Panel::default()
        });
        series.extend([clock.series("Measured", &label, points), clock.series("Fitted orbit", &label, &own.fitted)]);
        words += &format!(" Its velocity along the line of sight, beside {} measured ones.", points.t.len());
    }
    Chart {
        figure: Figure {
            columns: Some(panels.len()),
            aspect: Some(1.35),
            tallest: Some(420.0),
            panels,
            ..Figure::default()
        },
        words,
        data: series,
        ..Chart::default()
    }
}
