//! Potentials of sines and cosines, and their products.

use super::library::{Library, Written};
use super::scene::{near_pairs, ordered_pairs, sum};
use super::waves::strongest_waves;

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let (d, name): (Vec<String>, _) =
        ((0..scene.dof()).map(|i| library.offset(i)).collect(), |i: usize| scene.named(&[i]));
    let angles = scene.those(|axis| axis.may_be_angle);
    // In `shape`, A and B stand for two coordinates.
    let wave = |library: &mut Library, shape: &str, cost: f64, [i, j]: [usize; 2]| {
        let words = shape
            .replace('*', " ")
            .replace("^2", "²")
            .replace('A', "\0")
            .replace('B', &name(j))
            .replace('\0', &name(i));
        let doubt = if scene.axes[i].is_angle { 0.0 } else { 0.1 };
        let text = format!("#*{}", shape.replace('A', &d[i]).replace('B', &d[j]));
        library.lagrangian(&format!("a potential {words}"), "w", cost + doubt, &text);
    };
    for &i in &angles {
        wave(library, "cos(A)", 0.95, [i, i]);
        // Links that are coupled most likely hang.
        let (gravity, parts) = (library.last(), scene.parts.len());
        library.frames.iter_mut().filter(|frame| frame.len() > parts).for_each(|frame| frame.push(gravity));
        let shapes = [("sin(A)", 1.1), ("sin(A)^2", 1.15), ("sin(A)*cos(A)", 1.3), ("cos(3*A)", 1.5)];
        shapes.into_iter().filter(|_| angles.len() <= 4).for_each(|(shape, cost)| wave(library, shape, cost, [i, i]));
    }
    for pair in near_pairs(&angles) {
        let shapes = [
            ("cos(A - B)", 1.1),
            ("cos(A + B)", 1.1),
            ("sin(A + B)", 1.2),
            ("cos(A)*cos(B)", 1.2),
            ("sin(A)*sin(B)", 1.2),
        ];
        let more = [("sin(A - B)", 1.3), ("sin(A)*cos(B)", 1.3), ("cos(A)*sin(B)", 1.3), ("(sin(A) - sin(B))^2", 1.2)];
        shapes
            .into_iter()
            .chain(more)
            .take(if angles.len() <= 3 { 9 } else { 1 })
            .for_each(|(shape, cost)| wave(library, shape, cost, pair));
    }
    if angles.len() > 1 {
        library.lagrangian(
            "equal gravity on all angles",
            "w",
            1.05,
            &format!("#*{}", sum(&angles, |&i| format!("cos{}", d[i]))),
        );
    }
    for [r, turn] in ordered_pairs(&scene.singles())
        .into_iter()
        .filter(|&[r, turn]| !scene.axes[r].is_angle && angles.contains(&turn))
    {
        for (function, cost) in [("cos", 1.0), ("sin", 1.15)] {
            let words = format!("a potential {} {function}({})", name(r), name(turn));
            library.lagrangian(&words, "g", cost, &format!("#*q{r}*{function}{}", d[turn]));
        }
    }
    // A lattice, whose wavelength may be from four times the range to a small part of it.
    for i in scene.those(|axis| !axis.is_angle).into_iter().filter(|_| scene.dof() <= 2) {
        let (axis, mut waves) = (&scene.axes[i], vec![1.0, 2.0]);
        waves.extend(
            strongest_waves(&scene, i, |sample| sample.q[i], 200.0 / axis.spread)
                .first()
                .map(|wave| wave.0 * axis.spread),
        );
        for wave in waves {
            let number = library.scale("kappa", wave / axis.spread, Written::Positive);
            library.lagrangian(
                &format!("a periodic potential in {}", name(i)),
                "w",
                1.3,
                &format!("#*cos({number}*{})", d[i]),
            );
        }
    }
}
