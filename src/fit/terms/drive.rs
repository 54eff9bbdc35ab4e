//! Forces from outside: a constant, a recorded input, and a sinusoid that was not recorded.

use std::f64::consts::FRAC_PI_2;

use super::library::{Library, Rest, Written};
use super::scene::Scene;
use crate::fit::smoothing::Sample;
use crate::numeric::{dot, norm};
use crate::statistics::range;

/// The most frequencies that are tried.
const FREQUENCIES: usize = 4000;

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let is_one_run = scene.samples.iter().all(|sample| sample.run == scene.samples[0].run);
    for (i, axis) in scene.axes.iter().enumerate() {
        // Along a line that nothing drives, a constant force is written as uniform gravity.
        if axis.may_be_angle || !scene.inputs.is_empty() {
            let (words, stem) = if axis.may_be_angle { ("torque", "tau") } else { ("force", "F0") };
            library.force(&format!("a constant {words} on {}", axis.name), stem, 1.1, &[i], |_| "#".into());
        }
        for (k, input) in scene.inputs.iter().enumerate() {
            library.force(&format!("the input {input} on {}", axis.name), "g", 1.0, &[i], |_| format!("#*u{k}"));
        }
        let is_sought = is_one_run && scene.dof() <= 4 && scene.samples.len() > 30;
        let waves =
            if is_sought { strongest_waves(&scene, i, |sample| sample.t, 8.0 / scene.time_scale) } else { Vec::new() };
        for (frequency, phase, width) in waves {
            let frequency = library.constant("omega", frequency, Rest::None, width);
            let phase = library.scale("phi", phase, Written::Phase);
            library.force(&format!("a sinusoidal drive on {}", axis.name), "A", 1.3, &[i], |_| {
                format!("#*cos({frequency}*t + {phase})")
            });
        }
    }
}

/// The two waves cos(kx + φ) that explain most of a coordinate's acceleration beside a simple law, each as k, φ and the
/// width of its peak. It is a least-squares periodogram, so x may be uneven.
pub fn strongest_waves(
    scene: &Scene,
    coordinate: usize,
    x: impl Fn(&Sample) -> f64,
    most: f64,
) -> Vec<(f64, f64, f64)> {
    let column = |of: &dyn Fn(usize, &Sample) -> f64| {
        scene.samples.iter().enumerate().map(|(k, s)| of(k, s)).collect::<Vec<f64>>()
    };
    let (own, places) = (&scene.axes[coordinate], column(&|_, sample| x(sample)));
    let powers = (0..4).map(|power| column(&|_, sample| ((sample.q[coordinate] - own.mean) / own.spread).powi(power)));
    let states = (0..scene.dof())
        .flat_map(|i| [column(&|_, sample| sample.q[i] - scene.axes[i].mean), column(&|_, sample| sample.v[i])]);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let beyond = |basis: &[Vec<f64>], mut y: Vec<f64>| {
        for unit in basis {
            let along = dot(unit, &y);
            y.iter_mut().zip(unit).for_each(|(y, unit)| *y -= along * unit);
        }
        y
    };
    for y in powers.chain(states).chain((0..scene.inputs.len()).map(|u| column(&|k, _| scene.drives[k][u]))) {
        let (size, rest) = (norm(&y), beyond(&basis, y));
        let length = norm(&rest);
        basis.extend((length > 1e-6 * size).then(|| rest.iter().map(|x| x / length).collect()));
    }
    let (target, (low, high)) = (beyond(&basis, column(&|_, sample| sample.a[coordinate])), range(&places));
    let step = FRAC_PI_2 / (high - low);
    let turns: Vec<(f64, f64)> = places.iter().map(|x| libm::sincos(step * x)).collect();
    let (mut sines, mut cosines, mut fits) = (vec![0.0; places.len()], vec![1.0; places.len()], Vec::new());
    for _ in 0..FREQUENCIES.min((most / step) as usize) {
        for ((sin, cos), (by_sin, by_cos)) in sines.iter_mut().zip(&mut cosines).zip(&turns) {
            (*sin, *cos) = (*sin * by_cos + *cos * by_sin, *cos * by_cos - *sin * by_sin);
        }
        let mut normal = [dot(&cosines, &cosines), dot(&cosines, &sines), dot(&sines, &sines)];
        for (c, s) in basis.iter().map(|unit| (dot(unit, &cosines), dot(unit, &sines))) {
            normal = [normal[0] - c * c, normal[1] - c * s, normal[2] - s * s];
        }
        let ([cc, cs, ss], c, s, ridge) =
            (normal, dot(&target, &cosines), dot(&target, &sines), 1e-4 * places.len() as f64);
        let [a, b] =
            [(ss + ridge) * c - cs * s, (cc + ridge) * s - cs * c].map(|x| x / ((cc + ridge) * (ss + ridge) - cs * cs));
        fits.push((a * c + b * s, libm::atan2(-b, a)));
    }
    let mut peaks: Vec<usize> =
        (2..fits.len().max(1) - 1).filter(|&k| fits[k].0 > fits[k - 1].0.max(fits[k + 1].0)).collect();
    peaks.sort_by(|&a, &b| fits[b].0.total_cmp(&fits[a].0));
    peaks.into_iter().take(2).map(|k| ((k + 1) as f64 * step, fits[k].1, step)).collect()
}
