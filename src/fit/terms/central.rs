//! Potentials of a distance, from the origin or between bodies: power laws, plain or softened, and springs.

use super::library::{Library, Rest, Written};
use super::scene::{pairs, sum};
use crate::numeric::norm;

/// One distance, and what multiplies its potential.
struct Distance {
    /// The distance is this to the power `1 / degree`.
    text: String,
    degree: u8,
    weight: String,
}

pub fn add(library: &mut Library) {
    let scene = library.scene.clone();
    let of_square = |text: String, weight: String| Distance { text, degree: 2, weight };
    let vectors = scene.vectors();
    for vector in vectors.iter().filter(|_| vectors.len() <= 2) {
        let (square, focus) = (sum(vector, |&i| format!("{}^2", library.offset(i))), scene.focus(vector, true));
        let size =
            scene.typical(|q| norm(&vector.iter().zip(&focus).map(|(&i, centre)| q[i] - centre).collect::<Vec<_>>()));
        let place = format!("about a centre, on {}", scene.named(vector));
        shapes(library, &place, &[of_square(square, "1".into())], size.min(5.0 * scene.size(vector)), 0.0);
    }
    for i in scene.singles().into_iter().filter(|&i| !scene.axes[i].is_angle && scene.dof() <= 3) {
        let (axis, place) = (&scene.axes[i], format!("in {}", scene.named(&[i])));
        if axis.range.0 > 0.0 {
            shapes(
                library,
                &place,
                &[Distance { text: format!("q{i}"), degree: 1, weight: "1".into() }],
                axis.mean,
                0.1,
            );
        }
        let distance = Distance { text: format!("abs{}", library.offset(i)), degree: 1, weight: "1".into() };
        shapes(library, &format!("{place} about a centre"), &[distance], axis.spread, 0.3);
    }
    let alike =
        |[a, b]: &[Vec<usize>; 2]| a.len() == b.len() && !scene.axes[a[0]].is_angle && !scene.axes[b[0]].is_angle;
    let links: Vec<[Vec<usize>; 2]> = pairs(&scene.parts).into_iter().filter(alike).collect();
    let square = |[a, b]: &[Vec<usize>; 2]| sum(a.iter().zip(b), |(i, j)| format!("(q{i} - q{j})^2"));
    let size = |[a, b]: &[Vec<usize>; 2]| {
        scene.typical(|q| norm(&a.iter().zip(b).map(|(&i, &j)| q[i] - q[j]).collect::<Vec<_>>()))
    };
    let Some(first) = links.first() else { return };
    let by_masses = |link: &[Vec<usize>; 2]| format!("{}*{}", library.mass(link[0][0]), library.mass(link[1][0]));
    let weighted: Vec<Distance> = links.iter().map(|link| of_square(square(link), by_masses(link))).collect();
    let doubt = if first[0].len() > 1 { 0.0 } else { 0.2 };
    if links.len() > 1 {
        shapes(library, "between all bodies, by their masses", &weighted, size(first), doubt);
        let equal: Vec<Distance> = links.iter().map(|link| of_square(square(link), "1".into())).collect();
        shapes(library, "between all bodies", &equal, size(first), doubt + 0.02);
    }
    for (link, distance) in links.iter().zip(weighted).filter(|_| links.len() <= 3) {
        let place = format!("between {} and {}", scene.named(&link[0]), scene.named(&link[1]));
        shapes(library, &place, &[distance], size(link), doubt + 0.05 * (links.len() - 1) as f64);
    }
}

/// Adds each shape of potential, summed over the `distances`, which are about `size`.
fn shapes(library: &mut Library, place: &str, distances: &[Distance], size: f64, extra: f64) {
    // In a shape, R is the distance, S its square, and P the distance to the power n + 1, where n is the force's exponent.
    let add = |library: &mut Library, (words, stem, cost): (&str, &str, f64), shape: &str, exponent: Option<f64>| {
        let n = exponent.map_or(String::new(), |start| library.constant("n", start, Rest::Exponent, 1.0));
        let one = |Distance { text, degree, weight }: &Distance| {
            let [r, square, power] = ["1", "2", "(N + 1)"].map(|power| format!("{text}^({power}/{degree})"));
            let shape = shape.replace('R', &format!("({r})")).replace('S', &square).replace('P', &power);
            format!("-#*{weight}*{}", shape.replace('N', &n))
        };
        let term = library.lagrangian(&format!("{words} {place}"), stem, cost + extra, &sum(distances, one));
        term.reversed = Some((format!("{words} {place} that repels"), 0.25));
        term.as_gravity = Some("GM").filter(|_| exponent.is_some() && extra < 0.3);
    };
    let (is_line, is_signed) = (distances[0].degree == 1, distances[0].text.starts_with("abs"));
    for &exponent in
        if is_signed { &[0.0, 2.0, 1.6][..] } else { &[-2.0, -3.0, -4.0, 0.0, 2.0, -7.0, -13.0, -1.6, -2.6, 0.4, 2.4] }
    {
        add(library, ("a power law", "k", 1.0), "P/(N + 1)", Some(exponent));
    }
    for share in [0.3, 1.0].into_iter().filter(|_| !is_line || is_signed) {
        let core = library.scale("epsilon", share * size, Written::Positive);
        let softened = format!("(S + {core}^2)^((N + 1)/2)/(N + 1)");
        add(library, ("a softened power law", "k", 1.1), &softened, Some(-2.0));
        let [core, width] = ["epsilon", "s"].map(|stem| library.scale(stem, share * size, Written::Positive));
        add(library, ("a softened logarithm", "k", 1.3), &format!("ln(S + {core}^2)/2"), None);
        add(library, ("a Gaussian well", "D", 1.3), &format!("(-exp(-S/(2*{width}^2)))"), None);
    }
    if is_signed {
        return;
    }
    add(library, ("a logarithm", "k", 1.2), "ln(R)", None);
    if !is_line {
        let [length, rest] = ["l", "l"].map(|stem| library.constant(stem, size, Rest::None, 2.0 * size));
        let [rate, screening] = [1.5, 0.7].map(|rate| library.scale("alpha", rate / size, Written::AsItIs));
        add(library, ("a spring with a length", "k", 1.2), &format!("(R - {length})^2/2"), None);
        add(library, ("a Morse potential", "D", 1.2), &format!("(1 - exp(-{rate}*(R - {rest})))^2"), None);
        add(library, ("a screened attraction", "k", 1.4), &format!("(-exp(-{screening}*R)/R)"), None);
    }
    if distances[0].weight != "1" && extra < 0.2 {
        add(library, ("a spring", "k", 1.0), "S/2", None);
        add(library, ("a potential r⁴", "b", 1.1), "(S)^2/4", None);
    }
}
