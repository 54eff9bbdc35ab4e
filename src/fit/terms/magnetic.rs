//! Terms that are linear in the velocities: a magnetic field, a rotating frame, a spinning top.

use super::library::Library;
use super::scene::{ordered_pairs, pairs, sum};

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let (d, name): (Vec<String>, _) =
        ((0..scene.dof()).map(|i| library.offset(i)).collect(), |i: usize| scene.named(&[i]));
    let curl = |[i, j]: [usize; 2]| format!("q{i}*q{j}' - q{j}*q{i}'");
    let vectors = scene.vectors();
    for [i, j] in vectors.iter().take(4).flat_map(|vector| pairs(vector)) {
        let field = format!("magnetic field across {}", scene.named(&[i, j]));
        library.lagrangian(&format!("a {field}"), "B", 1.0, &format!("#*({})/2", curl([i, j])));
        if vectors.len() == 1 {
            let (square, turn) = (format!("({}^2 + {}^2)", d[i], d[j]), format!("({}*q{j}' - {}*q{i}')", d[i], d[j]));
            library.lagrangian(&format!("a {field} that grows outwards"), "B", 1.4, &format!("#*{square}*{turn}/4"));
            for [i, j] in [[i, j], [j, i]] {
                library.lagrangian(
                    &format!("a {field} that grows with {}", name(i)),
                    "B",
                    1.4,
                    &format!("#*{}^2*q{j}'/2", d[i]),
                );
            }
        }
    }
    if vectors.len() > 1 {
        let all = sum(&vectors, |body| curl([body[0], body[1]]));
        library.lagrangian("a magnetic field on every body", "B", 1.0, &format!("#*{all}/2"));
    }
    for [i, turn] in ordered_pairs(&scene.singles()).into_iter().filter(|&[_, turn]| scene.axes[turn].is_angle) {
        let about = format!("about the axis of {}, with {}", name(turn), name(i));
        if scene.axes[i].is_angle {
            library.lagrangian(&format!("a spin {about}"), "s", 1.2, &format!("#*cos{}*q{turn}'", d[i]));
            library.lagrangian(&format!("a magnetic field {about}"), "B", 1.3, &format!("#*sin{}^2*q{turn}'/2", d[i]));
        } else {
            library.lagrangian(&format!("a magnetic field {about}"), "B", 1.2, &format!("#*q{i}^2*q{turn}'/2"));
        }
    }
}
