//! Where a search begins: each kinetic energy, about each likely origin.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::candidate::Candidate;
use crate::fit::terms::{Axis, Library, Rest};

/// For each coordinate its origin, or none for zero.
fn origins(library: &Library) -> Vec<Vec<Option<f64>>> {
    let scene = &library.scene;
    let mean = |axis: &Axis| {
        let from_zero = if axis.is_angle { axis.mean - PI * (axis.mean / PI).round() } else { axis.mean };
        (!axis.winds() && from_zero.abs() > 0.15 * axis.spread).then_some(axis.mean)
    };
    let mut all = vec![vec![None; scene.dof()], scene.axes.iter().map(mean).collect()];
    if let [vector] = &scene.vectors()[..] {
        for beside_uniform in [false, true] {
            let mut own = all[1].clone();
            let near = |(&i, centre): (&usize, f64)| (centre.abs() > 0.02 * scene.axes[i].spread).then_some(centre);
            vector.iter().zip(scene.focus(vector, beside_uniform)).for_each(|pair| own[*pair.0] = near(pair));
            all.push(own);
        }
    }
    let mut distinct: Vec<Vec<Option<f64>>> = Vec::new();
    for own in all {
        let is_near = |other: &Vec<Option<f64>>| {
            let apart = |i: usize| (own[i].unwrap_or(0.0) - other[i].unwrap_or(0.0)).abs() / scene.axes[i].spread;
            (0..own.len()).all(|i| apart(i) < 0.05)
        };
        if !distinct.iter().any(is_near) {
            distinct.push(own);
        }
    }
    distinct
}

pub fn seeds(library: &Library) -> Vec<Candidate> {
    let (scene, mut all) = (&library.scene, Vec::new());
    let is_open = |&c: &usize| match library.constants[c].rest {
        Rest::At(simple) => library.constants[c].start != simple,
        Rest::Exponent => library.constants[c].start.fract() != 0.0,
        Rest::None | Rest::Gauge => false,
    };
    let loose: BTreeSet<usize> = (0..library.constants.len()).filter(is_open).collect();
    for origins in origins(library) {
        for frame in library.frames.iter().rev().cycle().skip(library.frames.len() - 1).take(library.frames.len()) {
            let values = library.constants.iter().map(|constant| constant.start).collect();
            let mut seed =
                Candidate { terms: frame.iter().copied().collect(), loose: loose.clone(), held: None, values };
            for (i, origin) in origins.iter().enumerate().filter_map(|(i, origin)| Some((i, (*origin)?))) {
                seed.values[i] = origin;
                seed.loose.insert(i);
            }
            // Coupled parts show their masses. They start as if each had the same energy.
            let is_coupled = frame.len() > scene.parts.len();
            let gauge = library.masses().position(|mass| !library.can_move(mass)).unwrap_or(0);
            let ratios: Vec<f64> =
                scene.parts.iter().map(|part| (scene.speed(&scene.parts[gauge]) / scene.speed(part)).powi(2)).collect();
            let is_tied = scene.parts.len() > 1 && *frame == library.frames[0];
            if is_coupled || is_tied {
                all.extend((!is_coupled).then(|| seed.clone()));
                for (mass, ratio) in library.masses().zip(ratios).filter(|pair| library.can_move(pair.0)) {
                    seed.values[mass] = ratio.clamp(1e-12, 1e12);
                    seed.loose.insert(mass);
                }
            }
            all.push(seed);
        }
    }
    all
}
