//! Potentials of exponentials along one coordinate, or between two.

use super::library::{Library, Written};
use super::scene::{near_pairs, sum};

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let (d, name): (Vec<String>, _) =
        ((0..scene.dof()).map(|i| library.offset(i)).collect(), |i: usize| scene.named(&[i]));
    let lengths = scene.those(|axis| !axis.is_angle);
    let lines: Vec<usize> = scene.singles().into_iter().filter(|i| lengths.contains(i)).collect();
    let along = lengths
        .iter()
        .filter(|_| scene.dof() <= 3)
        .map(|&i| (format!("in {}", name(i)), vec![d[i].clone()], scene.axes[i].spread));
    let stretch = |&[i, j]: &[usize; 2]| format!("({} - {})", d[j], d[i]);
    let between = near_pairs(&lines)
        .into_iter()
        .map(|link @ [i, j]| (format!("between {} and {}", name(i), name(j)), vec![stretch(&link)], scene.size(&link)));
    let chain = (lines.len() > 2).then(|| {
        ("between all neighbours".into(), lines.array_windows().map(stretch).collect(), scene.axes[lines[0]].spread)
    });
    for (place, distances, size) in along.chain(between).chain(chain) {
        let shapes = [
            ("a Morse potential", "D", 1.1, "(1 - exp(-A*X))^2"),
            ("an exponential wall", "D", 1.2, "exp(-A*X)"),
            ("a Toda potential", "D", 1.3, "(exp(-A*X) + A*X)"),
            ("a potential cosh", "D", 1.5, "cosh(A*X)"),
        ];
        for (words, stem, cost, shape) in shapes {
            let is_even = shape.starts_with("cosh");
            for rate in [0.6, -0.6].into_iter().take(if is_even { 1 } else { 2 }) {
                let rate =
                    library.scale("alpha", rate / size, if is_even { Written::Positive } else { Written::AsItIs });
                let text = sum(&distances, |x| shape.replace('A', &rate).replace('X', x));
                library.lagrangian(&format!("{words} {place}"), stem, cost, &format!("-#*{text}"));
            }
        }
    }
}
