//! The charts of what was learned from a file: the prediction, the force and the charges.

use serde_json::json;

use super::charts::{Clock, Fit, against, axis, coordinate, fixed, grid, labelled, line, per_time_squared};
use crate::experiment::Report;
use crate::fit::{Drift, ForceCurve, Points, Reading};
use crate::plot::{Axis, Dash, Figure, Ink, Kind, Mark, Panel};
use crate::statistics::range;
use crate::view::chart::Chart;
use crate::view::fields::Field;
use crate::view::words::number;

/// The most coordinates of a prediction that are drawn.
const SHOWN: usize = 3;

fn look(report: &Report) -> Mark {
    let symmetry = &report.experiment.model.symmetry;
    let (ink, words) = match Field::at("model.symmetry").names_of(&json!(symmetry)) {
        _ if symmetry.is_empty() => (Ink::Free, "without symmetry".into()),
        names => (Ink::Symmetric, format!("with {names}")),
    };
    Mark { ink, label: format!("Network {words}"), ..Mark::default() }
}

fn name(report: &Report) -> String {
    format!("{}, seed {}", look(report).label, report.experiment.training.seed)
}

fn measured(size: f64) -> Mark {
    Mark { kind: Kind::Points, ink: Ink::Truth, size: Some(size), label: "Measured".into(), ..Mark::default() }
}

/// The first seed's line, on the band that all seeds span.
fn over_seeds(x: &[f64], lines: &[&[f64]], look: &Mark) -> Vec<Mark> {
    let span = |k: usize| {
        let values: Option<Vec<f64>> = lines.iter().map(|line| line.get(k).copied()).collect();
        values.map_or((f64::NAN, f64::NAN), |values| range(&values))
    };
    let (low, high): (Vec<f64>, Vec<f64>) = (0..x.len()).map(span).unzip();
    let (low, high, label) = (low.into(), high.into(), format!("Range of {} seeds", lines.len()));
    let band = Mark { kind: Kind::Band, x: x.to_vec().into(), low, high, label, loose: true, ..look.clone() };
    (lines.len() > 1).then_some(band).into_iter().chain([line(x, lines[0], look)]).collect()
}

fn in_pairs(panels: Vec<Panel>, aspect: f64) -> Figure {
    Figure { panels, columns: Some(2), aspect: Some(aspect), ..Figure::default() }
}

pub fn prediction(reading: &Reading, fits: &[Fit], free: &[Fit], run: usize) -> Chart {
    let (clock, (first, findings)) = (Clock::new(reading, run), fits[0]);
    let rival = free.iter().find(|fit| fit.0.experiment.training.seed == first.experiment.training.seed);
    let dashed = |report| Mark { dash: Dash::Dashed, size: Some(1.2), ..look(report) };
    let (mut panels, mut data) = (Vec::new(), Vec::new());
    for (i, parts) in reading.runs[run].iter().enumerate() {
        data.push(clock.series("Measured", &coordinate(reading, i), &parts.held_out));
    }
    for (i, parts) in reading.runs[run].iter().enumerate().take(SHOWN) {
        let mut marks =
            vec![clock.mark(&parts.held_out, &measured(if parts.held_out.t.len() > 500 { 1.8 } else { 2.8 }))];
        let other = rival.and_then(|fit| Some((fit.0, fit.1.runs[0].coordinates.get(i)?)));
        marks.extend(other.map(|(report, points)| clock.mark(points, &Mark { loose: true, ..dashed(report) })));
        if let Some(own) = findings.runs[0].coordinates.get(i) {
            let lines: Vec<&[f64]> =
                fits.iter().filter_map(|fit| Some(&fit.1.runs[0].coordinates.get(i)?.y[..])).collect();
            marks.extend(over_seeds(
                &clock.drawn(&own.t),
                &lines,
                &Mark { size: Some(1.2), loose: true, ..look(first) },
            ));
        }
        panels.push(Panel {
            x: clock.axis(),
            y: axis(&coordinate(reading, i)),
            pad: Some(0.1),
            marks,
            ..Panel::default()
        });
    }
    let (all, of_body) = (&reading.inspection.coordinates, reading.inspection.bodies.iter().flatten().next());
    let unit = all.iter().find(|own| Some(&own.name) == of_body).unwrap_or(&all[0]).unit.as_deref();
    let mut marks = Vec::from_iter(rival.map(|fit| clock.mark(&fit.1.runs[0].error, &dashed(fit.0))));
    for (seed, (_, findings)) in fits.iter().enumerate() {
        let faint = Mark { size: Some(1.0), opacity: Some(if seed > 0 { 0.3 } else { 1.0 }), ..look(first) };
        marks.push(clock.mark(&findings.runs[0].error, &faint));
    }
    let y = Axis { log: true, ..axis(&labelled("Distance from the measurement", unit)) };
    panels.push(Panel { x: clock.axis(), y, marks, ..Panel::default() });
    for (report, findings) in fits.iter().chain(free) {
        let (name, lines) = (name(report), findings.runs[0].coordinates.iter().enumerate());
        data.extend(lines.map(|(i, points)| clock.series(&name, &coordinate(reading, i), points)));
        data.push(clock.series(&name, &labelled("distance from the measurement", unit), &findings.runs[0].error));
    }
    let tell = |(report, _): &Fit| {
        let [rms, share] = [report.holdout_rms, report.holdout_error].map(|error| error.unwrap_or(f64::NAN));
        format!("{}: an RMS error of {}, or {}% of the signal.", name(report), number(rms, 2), number(100.0 * share, 2))
    };
    let words = [&fits[0]].into_iter().chain(rival).map(tell).collect::<Vec<_>>().join(" ");
    Chart { figure: in_pairs(panels, 2.1), words, data, ..Chart::default() }
}

pub fn force(reading: &Reading, fits: &[Fit]) -> Chart {
    let (law, look) = (&fits[0].1.law, look(fits[0].0));
    let (mut panels, mut data, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    let notes = Vec::from_iter((law.curves.len() > 1).then(|| "From rest, the others at their means".to_owned()));
    for (i, curve) in law.curves.iter().enumerate() {
        let (x, index) = (&curve.x, curve.coordinate.unwrap_or(0));
        let along = curve.coordinate.map_or("r", |index| &reading.learned[index].name);
        let across = labelled(along, reading.learned[index].unit.as_deref());
        let alike: Vec<(&Report, &ForceCurve)> =
            fits.iter().filter_map(|fit| Some((fit.0, fit.1.law.curves.get(i)?))).collect();
        let of_seeds = |part: fn(&ForceCurve) -> &[f64]| {
            let lines = alike.iter().filter(|(_, own)| own.x.len() == x.len()).map(|(_, own)| part(own));
            over_seeds(x, &lines.collect::<Vec<_>>(), &look)
        };
        let [pull, depth] = [("Acceleration", 1), ("Potential per unit mass", 2)]
            .map(|(name, power)| labelled(name, per_time_squared(reading, index, power).as_deref()));
        let column =
            |label: &str| if law.curves.len() > 1 { format!("{label} along {along}") } else { label.to_owned() };

        let (at, accelerations): (Vec<f64>, Vec<f64>) = curve.measured.iter().copied().unzip();
        let dots = Mark { opacity: Some(0.45), ..measured(2.8) };
        let mut marks = Vec::from_iter((!at.is_empty()).then(|| line(&at, &accelerations, &dots)));
        marks.extend(of_seeds(|curve| &curve.acceleration));
        data.push(against("Measured", [&across, &column(&pull)], [&at, &accelerations]));
        for (report, own) in &alike {
            let parts =
                [(&pull, &own.acceleration), (&depth, &own.potential)].into_iter().filter(|part| !part.1.is_empty());
            data.extend(parts.map(|(label, y)| against(&name(report), [&across, &column(label)], [&own.x, y])));
        }
        if let Some(power) = law.power_law {
            let y: Vec<f64> = x.iter().map(|&r| -power.strength * libm::pow(r, power.exponent)).collect();
            let label = format!("Power law r^{{{}}}", fixed(power.exponent, 0));
            marks.push(line(x, &y, &Mark { dash: Dash::Dotted, size: Some(1.2), label, ..Mark::default() }));
            data.push(against("Power law", [&across, &column(&pull)], [x, &y]));
        }
        let panel =
            |y: &str, marks| Panel { x: axis(&across), y: axis(y), marks, notes: notes.clone(), ..Panel::default() };
        panels.push(panel(&pull, marks));
        panels.extend((!curve.potential.is_empty()).then(|| panel(&depth, of_seeds(|curve| &curve.potential))));
        let end = |k: usize| format!("{} at {}", number(curve.acceleration[k], 3), number(x[k], 3));
        ends.extend(x.len().checked_sub(1).map(|last| format!("from {} to {}", end(0), end(last))));
    }
    let power = law.power_law.map(|power| {
        let (exponent, misfit) = (fixed(power.exponent, 0), number(100.0 * power.misfit, 2));
        format!(" The best power law has the exponent {exponent}, and is off by {misfit}% RMS.")
    });
    let words = format!("The acceleration goes {}.{}", ends.join("; "), power.unwrap_or_default());
    Chart { figure: in_pairs(panels, 1.8), words, data, ..Chart::default() }
}

pub fn charges(reading: &Reading, (report, findings): Fit, run: usize) -> Chart {
    let (clock, start) = (Clock::new(reading, run), reading.inspection.runs[run].free().from);
    let (mut panels, mut data, mut words) = (Vec::new(), Vec::new(), Vec::new());
    for Drift { symbol, t, values } in &findings.runs[0].drifts {
        let stamps: Vec<f64> = t.iter().map(|since| start + since / reading.clock).collect();
        let (label, drift) = (format!("δ{symbol}_{{NN}}"), Points { t: stamps, y: values.clone() });
        let thin = Mark { ink: look(report).ink, size: Some(1.0), ..Mark::default() };
        let marks = vec![clock.mark(&drift, &thin)];
        data.push(clock.series(&name(report), &label, &drift));
        words.push(format!("{label} reaches {}.", number(range(values).1, 2)));
        panels.push(Panel { x: clock.axis(), y: axis(&label), marks, ..Panel::default() });
    }
    Chart { figure: grid(panels), words: words.join(" "), data, ..Chart::default() }
}
