//! Damping that depends on the place, as polynomials in q and v: van der Pol's, Rayleigh's and their kin.

use super::library::Library;

/// The powers of q and of v, in words too, and the cost. A force that is even in v loses no energy.
const POWERS: [(u8, u8, &str, f64); 7] = [
    (2, 1, "Q² V", 1.2),
    (0, 3, "V³", 1.25),
    (1, 1, "Q V", 1.35),
    (4, 1, "Q⁴ V", 1.6),
    (2, 3, "Q² V³", 1.7),
    (0, 2, "V²", 1.6),
    (1, 2, "Q V²", 1.7),
];

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    for i in scene.singles().into_iter().filter(|_| scene.dof() <= 4) {
        let (offset, name) = (library.offset(i), scene.named(&[i]));
        for (q, v, words, cost) in POWERS.into_iter().filter(|power| {
            power.0 == 0
                || !scene.axes[i].is_angle
                || scene.axes[i].range.1 - scene.axes[i].range.0 < 4.0 && scene.axes[i].mean.abs() < 1.0
        }) {
            let words: String =
                words.split('V').map(|part| part.replace('Q', &name)).collect::<Vec<_>>().join(&format!("{name}′"));
            let place = if q == 0 { String::new() } else { format!("*{offset}^{q}") };
            library.force(
                &format!("a {} {words}", if v % 2 == 1 { "damping" } else { "force" }),
                "mu",
                cost,
                &[i],
                |_| format!("-#{place}*q{i}'^{v}"),
            );
        }
        if scene.dof() > 1 {
            library
                .force(&format!("a negative damping of {name}"), "c", 1.2, &[i], |_| format!("#*q{i}'"))
                .is_positive = true;
        }
        if scene.axes[i].is_angle {
            library.force(&format!("a damping cos({name}) {name}′"), "mu", 1.4, &[i], |_| {
                format!("-#*cos{offset}*q{i}'")
            });
        }
    }
}
